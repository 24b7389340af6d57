//! `near` and `hall` over `F_q[T]`.

use crate::support::*;
use nearpoints::{FunctionField, Integer, Method};

#[test]
fn forms_agree_with_the_direct_loop() {
    let forms = [
        "x^3 + y^3 + z^3",
        "x^3*y + y^3*z + z^3*x",
        "y^2*z - x^3 - T*x*z^2",
        "x*y*z",
        "x^2 + T*y^2 + (T^2 + 1)*z^2",
        "x + T*y - z",
        "x^3 + y^3 + z^3 + T*w^3",
    ];
    let mut found = 0;
    for seed in rounds(28) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let form = forms[seed as usize % forms.len()];
        let (size, degree) = [(2, 4), (3, 2), (4, 2), (5, 1), (9, 1)][seed as usize % 5];
        let degree = degree - u32::from(form.contains('w'));
        let bound = rng.bool().then(|| rng.u32(0..=degree + 1));
        let make = || {
            bound.into_iter().fold(
                FunctionField::near(form, None, size, degree).unwrap(),
                FunctionField::value_degree,
            )
        };
        found += assert_equal(
            &make().tuned(random_lattice(&mut rng)),
            &make().tuned(Method::Direct),
        );
    }
    assert!(found > 5000, "{found}");
}

#[test]
fn hall_agrees_with_the_direct_loop() {
    let mut found = 0;
    for (seed, (size, degree, bound)) in (0..).zip([
        (5, 8, None),
        (7, 6, None),
        (7, 6, Some(6)),
        (25, 2, Some(3)),
        (11, 4, Some(4)),
        (5, 4, Some(7)),
        (5, 6, Some(2)),
    ]) {
        let make = || {
            bound.into_iter().fold(
                FunctionField::hall(size, degree).unwrap(),
                FunctionField::value_degree,
            )
        };
        let tuning = random_lattice(&mut fastrand::Rng::with_seed(seed));
        found += assert_equal(&make().tuned(tuning), &make().tuned(Method::Direct));
    }
    assert!(found > 5000, "{found}");
    assert!(FunctionField::hall(9, 2).is_err() && FunctionField::hall(6, 2).is_err());
}

/// Over a prime field, a polynomial is its digits; they are spread out so that nothing carries.
#[test]
fn the_direct_loops_agree_with_the_definitions() {
    let spread = |n: u32, p: u32| {
        (0..4)
            .map(|i| Integer::from(n / p.pow(i) % p) << (16 * i as usize))
            .sum::<Integer>()
    };
    let reduced = |n: Integer, p: u32| -> u32 {
        (0..9)
            .map(|i| (&n >> (16 * i as usize)) % 65536u32 % p * p.pow(i))
            .sum()
    };
    let rows = |search: FunctionField| {
        let row = |r: &nearpoints::Record| {
            (
                r.point
                    .iter()
                    .map(|c| u32::try_from(c).unwrap())
                    .collect::<Vec<_>>(),
                value(r).parse::<u32>().unwrap(),
            )
        };
        let mut rows: Vec<_> = records(&search.tuned(Method::Direct))
            .iter()
            .map(row)
            .collect();
        rows.sort();
        rows
    };
    let pairs = (25..50).flat_map(|x| (125..250).map(move |y| (x, y)));
    let pairs = pairs.map(|(x, y)| {
        (
            vec![x, y],
            reduced(spread(x, 5).pow(3) + spread(y, 5).pow(2) * 4, 5),
        )
    });
    let expected: Vec<_> = pairs
        .filter(|(_, value)| (1..625).contains(value))
        .collect();
    assert!(
        expected.len() > 50 && expected == rows(FunctionField::hall(5, 2).unwrap().value_degree(3))
    );

    let triples = (1..729u32).map(|i| vec![i / 81, i / 9 % 9, i % 9]);
    let monic =
        triples.filter(|point| [1, 3, 4, 5].contains(point.iter().rfind(|&&c| c != 0).unwrap()));
    let valued = monic.map(|point| {
        let [x, y, z] = [0, 1, 2].map(|c| spread(point[c], 3));
        (
            point,
            reduced(
                x.pow(2) * &y + spread(3, 3) * y.pow(2) * &z + z.pow(3) * 2,
                3,
            ),
        )
    });
    let expected: Vec<_> = valued
        .filter(|(_, value)| (1..27).contains(value))
        .collect();
    let search = FunctionField::near("x^2*y + T*y^2*z - z^3", None, 3, 1).unwrap();
    assert!(expected.len() > 20 && expected == rows(search.value_degree(2)));
}
