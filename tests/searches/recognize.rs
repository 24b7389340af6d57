//! `recognize`.

use crate::{
    points::{listed, search},
    support::*,
};
use nearpoints::{Heights, Integer, Method, Rational};

fn ratio(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Rational {
    Rational::from_parts_signed(numerator.into(), denominator.into())
}

#[test]
fn recognition_agrees_with_the_direct_loop() {
    // With the number of coordinates that the user gives, and the weight of the second.
    let cases = [
        ("x^2 + y^2 = z^2", 3, 1, 60),
        ("y^2*z = x^3 + x^2*z", 3, 1, 60),
        ("x^2 + y^2 = 1", 2, 1, 60),
        ("[0,0,1,-1,0]", 1, 2, 150),
        ("[1,-1,0,-79,289]", 2, 2, 100),
        ("x*z - y^2, y*w - z^2, x*w - y*z", 4, 1, 20),
        ("x^3 + y^3 + z^3 + w^3", 4, 1, 12),
    ];
    let mut found = 0;
    for seed in rounds(6 * cases.len() as u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (equations, given, weight, top) = cases[seed as usize % cases.len()];
        let make = || search(equations, Heights::up_to(top));
        let points = listed(&make());
        let point = &points[rng.usize(..points.len())];
        let scale = match point.last().unwrap() {
            _ if given == point.len() => point.iter().map(|c| c * c.signum()).max().unwrap(),
            last if last.is_zero() => continue,
            last => last.clone(),
        };
        let inverse = 10i64.pow(rng.u32(1..7));
        let centre: Vec<Rational> = (0..given)
            .map(|c| {
                ratio(point[c].clone(), scale.pow(if c == 1 { weight } else { 1 }))
                    + ratio(rng.i64(-9..10), 10 * inverse)
            })
            .collect();
        let around = || make().around(&centre, ratio(1, inverse)).unwrap();
        let expected = listed(&around().tuned(Method::Direct));
        for embedding in 1..=if given == 4 { 1 } else { 2 } {
            let search = around()
                .embedding(embedding)
                .unwrap()
                .tuned(random_lattice(&mut rng));
            assert!(listed(&search) == expected, "{equations}, seed {seed}");
        }
        found += expected.len();
    }
    assert!(found > 30, "{found}");
}

#[test]
fn a_tall_point_is_recognised_from_few_digits() {
    // Continued fractions would need 22 digits.
    let x = ratio(766_786_535_048_483_186i64, 10i64.pow(17));
    let found = |top: u128| {
        let search = search("y^2 = 24649 - x^4", Heights::up_to(top));
        listed(&(search.around(std::slice::from_ref(&x), ratio(1, 10i64.pow(17)))).unwrap())
    };
    let xs: Vec<[Integer; 2]> = (found(10u128.pow(12)).into_iter())
        .map(|point| [point[0].clone(), point[2].clone()])
        .collect();
    assert_eq!(
        xs,
        vec![[407_598_125_202i64, 53_156_661_805].map(Integer::from); 2]
    );
    assert!(found(407_598_125_201).is_empty());
}

#[test]
fn a_wide_window_has_the_points_of_the_whole_search() {
    for (equations, top, centre, embeddings) in [
        ("x^2 + y^2 = 1", 20_000, [6, 8], 2),
        ("y = x^2, z = x^3", 10_000_000, [7, 5], 1),
        ("y^2 = x^3 + x^2, z = x", 50_000, [0, 0], 1),
        ("[0,0,1,-7,6]", 2000, [20, 0], 2),
    ] {
        let make = || search(equations, Heights::up_to(top));
        let all = listed(&make());
        let given = all[0].len() - 1;
        let centre: Vec<Rational> = (0..given).map(|c| ratio(centre[c.min(1)], 10)).collect();
        let is_inside = |point: &&Vec<Integer>| {
            let is_close = |c: usize| {
                let weight = if c == 1 && equations.starts_with('[') {
                    2
                } else {
                    1
                };
                let offset = ratio(point[c].clone(), point[given].pow(weight)) - &centre[c];
                offset.sqr() <= ratio(1, 4)
            };
            !point[given].is_zero() && (0..given).all(is_close)
        };
        let expected: Vec<_> = all.iter().filter(is_inside).cloned().collect();
        assert!(expected.len() > 3, "{equations}");
        for embedding in 1..=embeddings {
            let search = make().around(&centre, ratio(1, 2)).unwrap();
            assert!(
                listed(&search.embedding(embedding).unwrap()) == expected,
                "{equations}"
            );
        }
    }
}

#[test]
fn flat_and_finite_varieties_are_no_obstacle() {
    for (equations, centre, inverse, top, count) in [
        ("y^4 = x^5", &[0, 0][..], 1_000_000_000, 10, 1),
        ("3*x = 1", &[3], 10, 18, 1),
    ] {
        let centre: Vec<Rational> = centre.iter().map(|&c| ratio(c, 10)).collect();
        let search = search(equations, Heights::up_to(10u128.pow(top)));
        let search = search.around(&centre, ratio(1, inverse)).unwrap();
        assert_eq!(
            listed(&search.tuned(Method::Lattice)).len(),
            count,
            "{equations}"
        );
    }
}
