//! `cubes`.

use crate::{forms::near, support::*};
use nearpoints::{Bound, Cubes, Heights, Method, Search};

fn cubes(greatest: i64, heights: Heights) -> Cubes {
    Cubes::new(1.into(), greatest.into(), heights).unwrap()
}

/// A loop that shares nothing with the library.
#[test]
fn both_methods_agree_with_the_definition() {
    let mut found = 0;
    for seed in rounds(40) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let coefficients = match seed % 4 {
            0 => [1, 1, 1],
            _ => [(); 3].map(|()| [1, 1, -1, 2, -2, 3, 8, 27][rng.usize(..8)]),
        };
        let (top, greatest) = (rng.i64(10..45), rng.i64(1..3000));
        let least = if rng.bool() { 1 } else { greatest / 2 + 1 };
        let arc = rng.bool().then(|| [rng.i64(0..6), rng.i64(6..20)]);
        let is_result = |&point: &Point| {
            let terms = [0, 1, 2].map(|c| coefficients[c] * point[c].pow(3));
            let [x, _, z] = point.map(i64::abs);
            let is_fine = |&(i, j): &(usize, usize)| {
                terms[i] + terms[j] != 0
                    && (coefficients[i].abs() != coefficients[j].abs()
                        || point[i].abs() >= point[j].abs())
            };
            (least..=greatest).contains(&terms.iter().sum())
                && [(0, 1), (0, 2), (1, 2)].iter().all(is_fine)
                && arc.is_none_or(|[a, b]| a * x <= 10 * z && 10 * z <= b * x)
        };
        let both_signs = all_points(top).flat_map(|point| [point, point.map(|c| -c)]);
        let expected = sorted(both_signs.filter(is_result).collect());
        for tuning in [Method::Direct.into(), random_lattice(&mut rng)] {
            let mut search = Cubes::new(least.into(), greatest.into(), Heights::up_to(top as u128))
                .and_then(|search| search.coefficients(coefficients.map(Into::into)))
                .unwrap();
            if let Some([start, end]) = arc {
                let tenths = |n: i64| fraction(n.into(), 10);
                search = search.arc(tenths(start), tenths(end)).unwrap();
            }
            let search = search.tuned(tuning);
            assert_same(&points(&search), &expected, &search.description().title);
        }
        found += expected.len();
    }
    assert!(found > 5000);
}

#[test]
fn the_lattice_agrees_with_the_direct_loop() {
    for seed in rounds(8) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let top = rng.u128(3000..30_000);
        let heights = Heights::between(top - 600_000 / top, top).unwrap();
        let greatest = rng.i64(100_000..3_000_000);
        let coefficients = [1, rng.i32(1..3), rng.i32(1..40)];
        let search = || {
            cubes(greatest, heights)
                .coefficients(coefficients.map(Into::into))
                .unwrap()
        };
        let expected = points(&search().tuned(Method::Direct));
        assert!(expected.len() > 20);
        for _ in 0..3 {
            let found = points(&search().tuned(random_lattice(&mut rng)));
            assert_same(&found, &expected, &search().description().title);
        }
    }
}

#[test]
fn near_finds_six_copies_of_each_triple() {
    let heights = Heights::between(100, 3_000_000).unwrap();
    let whole = near("x^3 + y^3 + z^3", &Bound::MaxValue(1000.into()), heights);
    let whole = records(&whole.exclude("(x + y)*(y + z)*(z + x)").unwrap());
    let mut folded: Vec<Point> = (whole.iter())
        .map(|record| {
            let sign = if value(record).starts_with('-') {
                -1
            } else {
                1
            };
            let mut point = coordinates(&record.point).map(|c| c * sign);
            point.sort_by_key(|c| -c.abs());
            point
        })
        .collect();
    folded = sorted(folded);
    let copies = |&[x, y, z]: &Point| vec![[x, y, z]; if y == z { 3 } else { 6 }];
    let expected: Vec<Point> = points(&cubes(1000, heights))
        .iter()
        .flat_map(copies)
        .collect();
    assert!(expected.len() > 30_000);
    assert_same(&folded, &expected, "near against cubes");
}

/// Found by Beck, Pine, Tarrant and Yarbrough (30), Huisman (74), Booker (33, 795), and Booker
/// and Sutherland (42, 165, 906).
#[test]
fn narrow_arcs_recover_the_records() {
    let known: [(i64, Point); 7] = [
        (30, [2220422932, -2218888517, -283059965]),
        (74, [-284650292555885, 283450105697727, 66229832190556]),
        (33, [8866128975287528, -8778405442862239, -2736111468807040]),
        (
            795,
            [-14219049725358227, 14197965759741571, 2337348783323923],
        ),
        (
            42,
            [-80538738812075974, 80435758145817515, 12602123297335631],
        ),
        (
            906,
            [-74924259395610397, 72054089679353378, 35961979615356503],
        ),
        (
            165,
            [-385495523231271884, 383344975542639445, 98422560467622814],
        ),
    ];
    for (k, point) in known {
        let top = 2 * height(point) as u128;
        let slope = fraction(point[2].abs().into(), top / 2);
        let reach = fraction(1_000_000, top);
        let search = cubes(1000, Heights::between(top / 1000, top).unwrap());
        let found = records(&search.arc(&slope - &reach, slope + reach).unwrap());
        let row = found.iter().find(|r| coordinates(&r.point) == point);
        assert_eq!(row.map(value), Some(k.to_string()));
    }
}
