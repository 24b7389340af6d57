//! `fermat`.

use crate::support::*;
use nearpoints::{Fermat, Heights, Method, Rational, Record, Search};

fn fermat(exponent: &str, merit: Rational, top: u128) -> Fermat {
    Fermat::new(exponent, merit, Heights::up_to(top)).unwrap()
}

fn size(record: &Record) -> f64 {
    value(record).parse::<f64>().unwrap().abs()
}

/// The table of Elkies, section 3.1, with the two rows that it lacks: one for 6 and one for 10.
#[test]
fn the_integer_exponents_give_the_papers_table() {
    #[rustfmt::skip]
    let table: [(u8, &[i64]); 14] = [
        (4, &[215, 16509, 49535, 99070, 158059, 311669]),
        (5, &[17, 34, 51, 72, 347, 2347, 16165, 298900]),
        (6, &[3588, 9066, 622148]),
        (7, &[441849, 883698]),
        (8, &[629838, 629886]),
        (9, &[10747, 25903]),
        (10, &[316, 477, 632, 948, 8999]),
        (11, &[]),
        (12, &[1922, 4472, 874456]),
        (13, &[811, 8239]),
        (15, &[588544]),
        (16, &[741333]),
        (19, &[86, 567, 51257]),
        (20, &[4709]),
    ];
    let expected: Vec<(String, i64)> = (table.iter())
        .flat_map(|(n, heights)| heights.iter().map(|&z| (n.to_string(), z)))
        .collect();
    let found = records(&fermat("4..20", 4.into(), 1_000_000));
    let row = |r: &Record| {
        (
            r.exponent.as_deref().unwrap().into(),
            coordinates(&r.point)[2],
        )
    };
    assert_eq!(found.iter().map(row).collect::<Vec<_>>(), expected);
    assert_eq!(
        value(&found[38]),
        "1270513479755190020180747806868630660169665548900692023062324800"
    );
}

/// Elkies, section 3.3. The paper's ratios lack the factor pi, and its 184.75 should be 184.72.
#[test]
fn the_exponent_pi_gives_the_papers_examples() {
    let found = records(&fermat("pi", 200.into(), 1_000_000));
    let rows: Vec<_> = (found.iter())
        .map(|r| {
            (
                coordinates(&r.point),
                (r.merit.unwrap() / std::f64::consts::PI * 100.0).round(),
            )
        })
        .collect();
    assert_eq!(
        rows,
        [([1198, 4628, 4649], 6679.0), ([2063, 8093, 8128], 18472.0)]
    );
    assert!(value(&found[0]).starts_with("0.04949"));
    assert!(value(&found[1]).starts_with("-0.019368"));
}

/// Elkies, section 3.3: the least `z^(11/4) |value|` is 0.365, and the least `|value|` 3.23e-16.
#[test]
fn the_exponent_one_quarter_gives_the_papers_examples() {
    let found = records(&fermat("1/4", fraction(1, 20), 1_000_000));
    let best = found
        .iter()
        .max_by(|a, b| a.merit.partial_cmp(&b.merit).unwrap())
        .unwrap();
    assert_eq!(coordinates(&best.point), [241, 691, 6759]);
    assert_eq!((250.0 / best.merit.unwrap()).floor(), 365.0);
    let least = found
        .iter()
        .min_by(|a, b| size(a).total_cmp(&size(b)))
        .unwrap();
    assert_eq!(coordinates(&least.point), [36109, 37792, 591093]);
    assert_eq!((size(least) * 1e18).ceil(), 323.0);
}

#[test]
fn exact_zeros_are_left_out_and_exact_bounds_kept() {
    let at = |exponent, z| {
        let search = Fermat::new(exponent, ten_to(-5), Heights::between(z, z).unwrap());
        points(&search.unwrap())
    };
    assert!(at("1/3", 28).contains(&[1, 8, 28]) && !at("1/3", 27).contains(&[1, 8, 27]));
    assert!(at("1/3", 55).contains(&[2, 16, 55]) && !at("1/3", 54).contains(&[2, 16, 54]));
    assert!(at("2/3", 126).contains(&[27, 64, 126]) && !at("2/3", 125).contains(&[27, 64, 125]));
    // 2^(1/2) + 2^(1/2) is 2/3 of 18^(1/2), so the merit is (1/2) / (18^3 / 3).
    let merit = fraction(3, 2 * 18 * 18 * 18);
    assert!(points(&fermat("0.5", merit.clone(), 18)).contains(&[2, 2, 18]));
    assert!(!points(&fermat("0.5", merit + ten_to(-80), 18)).contains(&[2, 2, 18]));
}

/// Floats decide every triple here but those within a hair of the bound, and there are none.
#[test]
fn both_methods_agree_with_the_definition() {
    let exponents = [
        ("2", 2.0),
        ("3", 3.0),
        ("7", 7.0),
        ("2.5", 2.5),
        ("1/3", 1.0 / 3.0),
        ("0.9", 0.9),
        ("sqrt(2)", 2f64.sqrt()),
        ("61", 61.0),
    ];
    for (seed, (text, n)) in exponents.into_iter().enumerate() {
        let (top, merit) = (90, 1.003e-3);
        let is_result = |&[x, y, z]: &Point| {
            let residual = || 1.0 - (x as f64 / z as f64).powf(n) - (y as f64 / z as f64).powf(n);
            let size = || residual().abs() * (z as f64).powi(3) * merit / n;
            0 < x && x <= y && y < z && residual().abs() > 1e-13 && size() <= 1.0
        };
        let expected = sorted(all_points(top).filter(is_result).collect());
        assert!(expected.len() > 100);
        let lattice = random_lattice(&mut fastrand::Rng::with_seed(seed as u64));
        for tuning in [Method::Direct.into(), lattice] {
            let search = fermat(text, fraction(1003, 1_000_000), top as u128).tuned(tuning);
            assert_same(&points(&search), &expected, text);
        }
    }
}

#[test]
fn the_lattice_agrees_with_the_direct_loop() {
    let mut found = 0;
    for seed in rounds(24) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let exponent = match seed % 4 {
            0 => rng.u32(2..30).to_string(),
            1 => format!("{}/{}", 2 * rng.u32(1..20) + 1, 2 * rng.u32(1..12)),
            2 => format!("pi*{}/7", rng.u32(1..30)),
            _ => ["1/2", "1/5", "1.001", "0.999", "300", "200.5"][rng.usize(..6)].into(),
        };
        let top = rng.u128(1000..20_000);
        let heights = Heights::between(top - 900_000 / top, top).unwrap();
        let merit = fraction(1, rng.u128(2000..20_000));
        let search = || Fermat::new(&exponent, merit.clone(), heights).unwrap();
        let expected = records(&search().tuned(Method::Direct));
        let lattice = records(&search().tuned(random_lattice(&mut rng)));
        assert!(lattice == expected, "{}", search().description().title);
        found += expected.len();
    }
    assert!(found > 1000);
}

#[test]
fn impossible_exponents_are_refused() {
    for text in [
        "1", "1..5", "0", "-3", "5..4", "n", "2.5..4", "1e9", "1e-9", "log(-1)", "exp(0)",
    ] {
        assert!(
            Fermat::new(text, 4.into(), Heights::up_to(10)).is_err(),
            "{text}"
        );
    }
}
