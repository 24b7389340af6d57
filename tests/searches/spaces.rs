//! `near` beyond the real plane: more variables, several forms, moduli and embeddings.

use crate::{forms::AWKWARD, support::*};
use nearpoints::{Bound, Hall, Heights, Integer, Method, Near, NearArc, Record, Schedule, Search};

fn names(count: usize) -> Vec<String> {
    ["x", "y", "z", "w", "u", "v"].map(String::from)[..count].to_vec()
}

fn near(forms: &str, count: usize, bound: &Bound, heights: Heights) -> Near {
    Near::new(forms, Some(&names(count)), bound.clone(), heights).unwrap()
}

/// Exponents and coefficients.
fn random_form(count: usize, degree: usize, rng: &mut fastrand::Rng) -> Vec<(Vec<usize>, i128)> {
    let mut terms: Vec<_> = (0..count)
        .map(|c| {
            (
                vec![c; degree],
                rng.i128(1..4) * if c % 2 == 0 { 1 } else { -1 },
            )
        })
        .collect();
    for _ in 0..rng.usize(..6) {
        let mut factors: Vec<usize> = (0..degree).map(|_| rng.usize(..count)).collect();
        factors[0] = (factors[1] + 1) % count;
        terms.push((factors, rng.i128(-5..6)));
    }
    terms
}

fn spelled(terms: &[(Vec<usize>, i128)]) -> String {
    let term = |(factors, c): &(Vec<usize>, i128)| {
        factors
            .iter()
            .fold(format!("({c})"), |text, &f| text + "*" + &names(6)[f])
    };
    terms.iter().map(term).collect::<Vec<_>>().join(" + ")
}

/// With the height that the direct loop reaches quickly.
const SIZES: [(usize, u128); 4] = [(3, 40), (4, 20), (5, 7), (6, 3)];

#[test]
fn hypersurfaces_agree_with_the_direct_loop() {
    let awkward = [
        "x^3 + y^3 + z^3 + w^3",
        "x*y*z*w",
        "(x*y - z*w)^2",
        "x^2 + y^2 + z^2",
        "x + 2*y - 3*z",
        "x^2*w - y^2*z",
        "10^30*(x - y)^2 + z*w",
    ];
    let mut found = 0;
    for seed in rounds(30) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (form, (count, top)) = match awkward.get(seed as usize) {
            Some(form) => (form.to_string(), (4, 14)),
            None => {
                let size = SIZES[rng.usize(1..4)];
                (
                    spelled(&random_form(size.0, rng.usize(2..6), &mut rng)),
                    size,
                )
            }
        };
        let heights = Heights::between(rng.u128(0..top / 2), top).unwrap();
        let bounds = [
            Bound::MaxValue(rng.i32(1..9).into()),
            Bound::Merit(fraction(1, rng.u128(1..30))),
            Bound::Distance(fraction(rng.i128(0..2), 3000)),
        ];
        let (bound, is_positive) = (&bounds[seed as usize % 3], rng.u8(..4) == 0);
        let make = || {
            Some(near(&form, count, bound, heights))
                .map(|s| if is_positive { s.positive() } else { s })
                .unwrap()
        };
        found += assert_equal(
            &make().tuned(random_lattice(&mut rng)),
            &make().tuned(Method::Direct),
        );
    }
    assert!(found > 5000, "{found}");
}

#[test]
fn several_forms_agree_with_the_direct_loop() {
    let awkward = [
        "x*z - y^2, y*w - z^2, x*w - y*z",
        "x*y, z*w",
        "x^2 + y^2 - z^2, x*w - y^2 + z*y",
        "x - y, x^2 - y^2",
    ];
    let (mut found, mut on_arcs) = (0, 0);
    for seed in rounds(16) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (count, top) = if seed < 4 {
            (4, 8)
        } else {
            SIZES[seed as usize % 3]
        };
        let random: Vec<String> = (0..rng.usize(2..count.max(4)))
            .map(|_| spelled(&random_form(count, 2, &mut rng)))
            .collect();
        let forms = awkward
            .get(seed as usize)
            .map_or(random.join(","), |forms| forms.to_string());
        let bound = if rng.bool() {
            Bound::MaxValue(rng.i32(1..4).into())
        } else {
            Bound::Distance(fraction(1, 2000))
        };
        let make = || near(&forms, count, &bound, Heights::up_to(top));
        let direct = make().tuned(Method::Direct);
        found += assert_equal(&make().tuned(random_lattice(&mut rng)), &direct);
        if forms.split(',').count() + 2 >= count && count < 5 {
            // Arcs are for thin tubes, so they get the one height at which these are thinnest.
            let make = || near(&forms, count, &bound, Heights::between(top, top).unwrap());
            on_arcs += assert_equal(&make().embedding(1), &make().tuned(Method::Direct));
        }
    }
    assert!(found > 1000 && on_arcs > 100, "{found}, {on_arcs}");
}

#[test]
fn arcs_and_boxes_agree_beyond_the_direct_loop() {
    let forms = "x^2 + 5*y^2 - z^2, x^2 - 7*y^2 - w^2 + 2*x*z";
    let heights = Heights::between(2500, 9000).unwrap();
    let make = || near(forms, 4, &Bound::MaxValue(4.into()), heights);
    assert!(assert_equal(&make().embedding(1), &make().tuned(Method::Lattice)) > 20);
}

#[test]
fn an_isolated_irrational_zero_is_searched_to_a_great_height() {
    let search = |top| {
        near(
            "x^2 - 2*z^2, y^2 - 3*z^2",
            3,
            &Bound::MaxValue(1.into()),
            Heights::up_to(top),
        )
    };
    assert!(assert_equal(&search(10u128.pow(9)), &search(60).tuned(Method::Direct)) > 3);
}

fn random_modulus(rng: &mut fastrand::Rng) -> i128 {
    let prime_power = |rng: &mut fastrand::Rng| [2i128, 2, 3, 3, 5, 7, 13, 4099][rng.usize(..8)];
    (0..rng.usize(2..12)).fold(1, |modulus, _| {
        if modulus > 3000 {
            modulus
        } else {
            modulus * prime_power(rng)
        }
    })
}

#[test]
fn moduli_agree_with_the_direct_loop() {
    let mut found = 0;
    for seed in rounds(40) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (count, top) = [(3, 30), (3, 30), (4, 10), (5, 5)][seed as usize % 4];
        let form = match seed % 8 {
            0 => "x^3 + y^3 + z^3".into(),
            1 => AWKWARD
                .iter()
                .filter(|form| !form.contains('/'))
                .nth(seed as usize / 2 % 15)
                .unwrap()
                .to_string(),
            6 => [2, 3]
                .map(|degree| spelled(&random_form(count, degree, &mut rng)))
                .join(","),
            _ => spelled(&random_form(count, rng.usize(2..6), &mut rng)),
        };
        let modulus = if seed % 16 == 0 {
            3i128.pow(rng.u32(3..9))
        } else {
            random_modulus(&mut rng)
        };
        let bound = if rng.bool() {
            Bound::Nonzero
        } else {
            Bound::MaxValue((modulus * rng.i128(1..5)).into())
        };
        let heights = Heights::between(rng.u128(0..top / 2), top).unwrap();
        let make = || {
            near(&form, count, &bound, heights)
                .modulus(modulus.into())
                .unwrap()
        };
        for method in [Method::Lattice, Method::Auto] {
            found += assert_equal(
                &make().tuned(random_tuning(method, &mut rng)),
                &make().tuned(Method::Direct),
            );
        }
    }
    assert!(found > 5000, "{found}");
}

#[test]
fn the_direct_loop_agrees_with_the_definitions() {
    let mut found = 0;
    for seed in rounds(8) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (terms, modulus) = (random_form(4, 3, &mut rng), rng.i128(1..9));
        let mut expected = Vec::new();
        for index in 0..13i128.pow(4) {
            let point = [0, 1, 2, 3].map(|c| index / 13i128.pow(c) % 13 - 6);
            let value: i128 = terms
                .iter()
                .map(|(factors, c)| factors.iter().fold(*c, |p, &f| p * point[f]))
                .sum();
            let height = point.iter().map(|c| c.abs()).max().unwrap();
            // The merit 3 / (height |value|) is at least 1/40.
            if value != 0
                && value % modulus == 0
                && height * value.abs() <= 120
                && point.iter().rfind(|&&c| c != 0) > Some(&0)
            {
                expected.push((height, point.map(Integer::from).to_vec(), value.to_string()));
            }
        }
        expected.sort();
        let search = near(
            &spelled(&terms),
            4,
            &Bound::Merit(fraction(1, 40)),
            Heights::up_to(6),
        );
        let listed = records(
            &search
                .modulus(modulus.into())
                .unwrap()
                .tuned(Method::Direct),
        );
        let row = |r: &Record| {
            (
                i128::try_from(&r.height).unwrap(),
                r.point.clone(),
                value(r),
            )
        };
        assert!(listed.iter().map(row).eq(expected), "seed {seed}");
        found += listed.len();
    }
    assert!(found > 500, "{found}");
}

#[test]
fn a_planted_multiple_of_a_modulus_is_found() {
    let point = [12_347, -19_001, 20_000].map(Integer::from);
    for modulus in [
        Integer::ONE << 60,
        Integer::from(10).pow(20),
        Integer::from(3).pow(40),
    ] {
        // The last coefficient makes the value the modulus times the cube of x.
        let [x, y, z] = point.each_ref().map(|c| c.pow(3));
        let form = format!("{x}*(y^3 + z^3) + ({})*x^3", &modulus - y - z);
        let search = near(
            &form,
            3,
            &Bound::Nonzero,
            Heights::between(20_000, 20_000).unwrap(),
        );
        let found = records(&search.modulus(modulus).unwrap().primitive());
        assert!(found.iter().any(|record| record.point == point));
    }
}

#[test]
fn hall_with_a_modulus_agrees_with_the_direct_loop() {
    let mut found = 0;
    for seed in rounds(12) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (modulus, coefficients) = (random_modulus(&mut rng), [rng.i32(1..4), rng.i32(1..4)]);
        let heights = Heights::between(rng.u128(0..40), rng.u128(40..150)).unwrap();
        let make = || {
            Hall::new(heights)
                .unwrap()
                .coefficients(coefficients.map(Into::into))
                .unwrap()
                .modulus(modulus.into())
                .unwrap()
        };
        found += assert_equal(
            &make().any_value().tuned(random_lattice(&mut rng)),
            &make().any_value().tuned(Method::Direct),
        );
    }
    assert!(found > 200, "{found}");
    let search = || Hall::new(Heights::up_to(10u128.pow(12))).unwrap();
    let mut expected = records(&search());
    expected.retain(|record| value(record).parse::<i64>().unwrap() % 3 == 0);
    assert!(expected.len() > 4 && expected == records(&search().modulus(3.into()).unwrap()));
}

#[test]
fn the_veronese_method_agrees_with_the_plane_engine() {
    let mut found = 0;
    let forms = [
        "x^3 + y^3 + 2*z^3",
        "x^3*y + y^3*z + z^3*x",
        "y^2*z - x^3 - x^2*z",
        "x^2 + 3*y^2 - 5*z^2",
        "x^5 + y^5 - z^5",
    ];
    for seed in rounds(10) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (top, reference) = if seed % 2 == 0 {
            (60, Method::Direct)
        } else {
            (600, Method::Lattice)
        };
        let bound = if seed < 5 {
            Bound::Merit(1.into())
        } else {
            Bound::Distance(fraction(30, top * top * top))
        };
        let make = || {
            near(
                forms[seed as usize % 5],
                3,
                &bound,
                Heights::between(top / 2, top).unwrap(),
            )
        };
        found += assert_equal(
            &make().tuned(random_tuning(Method::Veronese, &mut rng)),
            &make().tuned(reference),
        );
    }
    assert!(found > 500, "{found}");
}

fn arc(curve: &str, range: [&str; 2], digits: i32, top: u128) -> NearArc {
    NearArc::new(
        curve,
        range[0],
        range[1],
        ten_to(-digits) * fraction(31, 29),
        Heights::up_to(top),
    )
    .unwrap()
}

#[test]
fn embedded_arcs_agree_with_the_plane_engine() {
    let mut found = 0;
    for (seed, (curve, range, digits, top)) in (0..).zip([
        ("t, exp(t), 1", ["0", "1"], 13, 3000),
        ("cos(t), sin(t), 1", ["-2", "7"], 10, 500),
        ("t, sqrt(1 - t^2) + t^3/7, 1", ["-1", "1"], 9, 300),
        ("t, 2^t, 1", ["-5", "5"], 30, 1000),
    ]) {
        let mut rng = fastrand::Rng::with_seed(seed);
        for embedding in 1..=3 {
            let search = arc(curve, range, digits, top).embedding(embedding);
            found += assert_equal(
                &search.tuned(random_lattice(&mut rng)),
                &arc(curve, range, digits, top),
            );
        }
    }
    assert!(found > 500, "{found}");
}

#[test]
fn arcs_in_space_agree_with_the_direct_loop() {
    let mut found = 0;
    for (seed, (curve, range, digits, top)) in (0..).zip([
        ("t, t^2, t^3, 1", ["-2", "3"], 2, 20),
        ("cos(t), sin(t), t/5, 1", ["-7", "7"], 2, 20),
        ("cos(t), sin(t), cos(2t), 1", ["0", "9"], 2, 9),
        ("sqrt(t), t, abs(t - 1/3), 1", ["0", "1"], 3, 20),
        ("t, 1 - t, 2, 3", ["0", "1"], 4, 20),
        ("t, exp(t), t^2, log(1 + t), 1", ["0", "2"], 2, 8),
        ("1, t, t^2, t^3, t^4, sin(t)", ["-1", "1"], 2, 4),
    ]) {
        let (mut rng, make) = (fastrand::Rng::with_seed(seed), || {
            arc(curve, range, digits, top)
        });
        found += assert_equal(
            &make().tuned(random_lattice(&mut rng)),
            &make().tuned(Method::Direct),
        );
    }
    assert!(found > 200, "{found}");
    // (t, t^2, t^3) for the t = a/b in 0..1 with b up to 100.
    assert_eq!(
        records(&arc("t, t^2, t^3, 1", ["0", "1"], 40, 1_000_000)).len(),
        3045
    );
}

#[test]
fn a_long_search_near_a_space_curve_has_short_units_at_every_height() {
    for power in 9..=14 {
        let top = 10u128.pow(power);
        let search = near(
            "x^2 + 5*y^2 - z^2, x^2 - 7*y^2 - w^2 + 2*x*z",
            4,
            &Bound::MaxValue(1.into()),
            Heights::between(top / 2, top).unwrap(),
        );
        let stage = search.stages(Schedule::Whole).pop().unwrap();
        let units = search.plan(&stage).unwrap().units() as f64;
        assert!(
            units > 1e-4 * (top as f64).powf(2.0 / 3.0),
            "{units} to {top}"
        );
    }
}
