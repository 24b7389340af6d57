//! Dual lattices on p-adic discs, spans, and proofs that a curve has no point.

use crate::support::*;
use dashu::base::{Abs, Gcd};
use fastrand::Rng;
use nearpoints::{
    Description, Heights, InputError, Integer, Method, Plan, Points, Run, Schedule, Search, Stage,
    Stop,
};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const PRIMES: [u32; 6] = [2, 3, 5, 7, 13, 31];

fn search(equations: &[String], count: usize, heights: Heights) -> Points {
    let names = Vec::from_iter((0..count).map(|own| format!("x{own}")));
    Points::new(equations, Some(&names), heights).unwrap()
}

/// Its coefficients are often divisible by `prime`, so that the reduction is bad.
fn random_form(count: usize, degree: usize, prime: u32, rng: &mut Rng) -> String {
    let terms = (0..rng.usize(2..7)).map(|_| {
        let factors = String::from_iter((0..degree).map(|_| format!("*x{}", rng.usize(..count))));
        format!(
            "({})*{prime}^{}{factors}",
            rng.i32(-3..4) | 1,
            [0, 0, 0, 0, 1, 2][rng.usize(..6)]
        )
    });
    format!("({})", Vec::from_iter(terms).join(" + "))
}

fn listed(search: &Points) -> Vec<Vec<Integer>> {
    records(search).into_iter().map(|own| own.point).collect()
}

fn primitive(point: Vec<Integer>) -> Vec<Integer> {
    let nonzero = || point.iter().filter(|own| !own.is_zero());
    let last = nonzero().next_back().unwrap();
    let divisor = nonzero().fold(last.clone(), |a, b| a.gcd(b).into()) * last.signum();
    point.iter().map(|own| own / &divisor).collect()
}

fn height_of(point: &[Integer]) -> Integer {
    point.iter().map(|own| own.clone().abs()).max().unwrap()
}

/// The search whose greatest height is that of the point.
fn assert_found(equations: &[String], point: Vec<Integer>, prime: u32, embedding: Option<u32>) {
    let point = primitive(point);
    let heights = Heights::new(1.into(), height_of(&point)).unwrap();
    let rng = &mut Rng::with_seed(u64::try_from(height_of(&point) % 1_000_003).unwrap());
    let own = search(equations, point.len(), heights)
        .tuned(random_lattice(rng))
        .prime(prime)
        .unwrap();
    let found = listed(
        &embedding
            .into_iter()
            .try_fold(own, Points::embedding)
            .unwrap(),
    );
    let times = found.iter().filter(|own| **own == point).count();
    assert_eq!(
        times, 1,
        "{point:?} at {prime}, {embedding:?} on {:?}",
        equations[0]
    );
}

#[test]
fn each_prime_and_embedding_agrees_with_the_direct_loop() {
    let (mut found, mut refused) = (0, 0);
    for seed in rounds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (count, top) = [(2, 300), (3, 40), (3, 25), (4, 10), (5, 5)][rng.usize(..5)];
        let prime = PRIMES[rng.usize(..if count > 3 { 4 } else { 6 })];
        let degree = if count > 3 { 2 } else { rng.usize(2..7) };
        let forms = Vec::from_iter((0..count.max(3) - 2).map(|_| {
            let powers =
                String::from_iter((0..count).map(|own| {
                    format!(" + ({})*x{own}^{degree}", rng.i32(4..30) * [1, -1][own % 2])
                }));
            random_form(count, degree, prime, rng)
                + if count > 3 || rng.bool() { &powers } else { "" }
        }));
        let heights = Heights::new(rng.i32(1..4).into(), top.into()).unwrap();
        let names = Vec::from_iter((0..count).map(|own| format!("x{own}")));
        let Ok(reference) = Points::new(&forms, Some(&names), heights) else {
            refused += 1;
            continue;
        };
        let expected = records(&reference.tuned(Method::Direct));
        let own = search(&forms, count, heights).prime(prime).unwrap();
        let own = own
            .embedding(rng.u32(1..=if count > 3 { 2 } else { 4 }))
            .unwrap();
        assert_records(&own.tuned(random_lattice(rng)), &expected);
        assert_records(&search(&forms, count, heights), &expected);
        found += expected.len();
    }
    assert!(found > 1000 && refused < found / 100, "{found} {refused}");
}

/// Two independent linear forms that vanish at a point of the plane.
fn lines_through(point: &[Integer]) -> [String; 2] {
    [0, 1].map(|own| format!("(({})*x{own} - ({})*x2)", point[2], point[own]))
}

#[test]
fn planted_points_are_found_on_singular_points_and_next_to_them() {
    for seed in rounds(48) {
        let rng = &mut Rng::with_seed(seed);
        let prime = PRIMES[seed as usize % 6];
        let point = Vec::from_iter(
            (0..3).map(|_| Integer::from(rng.i32(1500..2000) * [1, -1][rng.usize(..2)])),
        );
        let [u, v] = lines_through(&point);
        let (a, b, near) = (
            rng.i32(1..9),
            rng.i32(1..9),
            format!("{prime}^{}", rng.u32(3..12)),
        );
        let form = match seed / 6 % 4 {
            0 => format!("{u}*(x0^3 + {a}*x1*x2^2) + {v}*(x1^3 - {b}*x2^3 + x0^2*x2)"),
            1 => format!("{u}*{v}*(x0^2 + {a}*x2^2) + {u}^3*x1 + {b}*{v}^3*x2"),
            2 => format!("{u}^2*(x0^2 + {a}*x1*x2) + {v}^3*(x1 + {b}*x2)"),
            // A smooth point that is a node modulo a high power of the prime.
            _ => format!("{u}*{v}*(x0^2 + {a}*x2^2) + {u}^3*x1 + {b}*{v}^3*x2 + {near}*{u}*x1^3"),
        };
        assert_found(
            &[form],
            point,
            prime,
            [None, Some(1), Some(2), Some(3), Some(5)][rng.usize(..5)],
        );
    }
}

/// Quadrics through a tall point, so that the search goes many levels deep in every lane width.
#[test]
fn planted_points_are_found_at_each_prime_and_embedding_in_space() {
    let shapes = [
        (4, 1, 16),
        (4, 2, 14),
        (4, 3, 11),
        (5, 1, 24),
        (5, 2, 16),
        (5, 3, 12),
        (6, 2, 18),
        (8, 1, 36),
        (9, 2, 10),
    ];
    for seed in rounds(54) {
        let rng = &mut Rng::with_seed(seed);
        let ((count, embedding, bits), prime) =
            (shapes[seed as usize % 9], PRIMES[seed as usize / 9 % 6]);
        let prime = if count > 5 { prime.min(5) } else { prime };
        let point =
            Vec::from_iter((0..count).map(|_| {
                Integer::from(((1i64 << bits) - rng.i64(0..200)) * [1, -1][rng.usize(..2)])
            }));
        let quadric = |_| {
            let terms = (1..count).map(|own| {
                let line = Vec::from_iter((0..count).map(|c| format!("({})*x{c}", rng.i32(-3..4))));
                format!(
                    "(({})*x{own} - ({})*x0)*({})",
                    point[0],
                    point[own],
                    line.join("+")
                )
            });
            Vec::from_iter(terms).join(" + ")
        };
        let forms = Vec::from_iter((2..count).map(quadric));
        let heights = Heights::new(1.into(), height_of(&point)).unwrap();
        let own = search(&forms, count, heights).prime(prime).unwrap();
        if own.plan(&own.stages(Schedule::Whole)[0]).is_ok() {
            assert_found(&forms, point, prime, Some(embedding));
        } else {
            // Modulo this prime the quadrics share a whole hyperplane, and `auto` takes another.
            assert!(count > 5 && &point[0] % i64::from(prime) == 0);
            assert!(listed(&search(&forms, count, heights)).contains(&primitive(point)));
        }
    }
}

#[test]
fn multiple_components_cost_what_the_reduced_curve_costs() {
    let cubic = "(x0^3 + 9*x1^3 + 73*x2^3)";
    let quadric = "(x0^2 + 2*x1^2 - 5*x2^2 + x3^2)";
    let other = "(x0*x1 + x2*x3 - x3^2)";
    let pairs = [
        (
            vec![format!("{cubic} + x3^3"), format!("{cubic} - x3^3")],
            vec![cubic.into(), "x3".into()],
        ),
        (
            vec![
                quadric.into(),
                format!("{quadric}*(x0^2 + x1*x2) + {other}^2"),
            ],
            vec![quadric.into(), other.into()],
        ),
        (
            vec![
                "x0*x2 - x1^2".into(),
                "x2*(x1*x3 - x2^2) - x3*(x0*x3 - x1*x2)".into(),
            ],
            normal_curve(4),
        ),
    ];
    for (multiple, reduced) in pairs {
        let [own, expected] =
            [multiple, reduced].map(|forms| search(&forms, 4, Heights::up_to(30_000)));
        assert_records(&own, &records(&expected));
        let stages = own.stages(Schedule::Whole);
        let plan = own.plan(stages.last().unwrap()).unwrap();
        assert!(plan.cost_before(plan.units()) < 2.0);
    }
}

#[test]
fn a_cancelled_run_gives_up_its_planning() {
    struct Cancelling<'a>(Points, &'a AtomicBool, AtomicBool);
    impl Search for Cancelling<'_> {
        fn description(&self) -> Description {
            self.0.description()
        }
        fn stages(&self, schedule: Schedule) -> Vec<Stage> {
            self.0.stages(schedule)
        }
        fn plan(&self, stage: &Stage) -> Result<Box<dyn Plan + '_>, InputError> {
            self.1.store(true, Relaxed);
            let plan = self.0.plan(stage);
            self.2.fetch_or(plan.is_ok(), Relaxed);
            plan
        }
    }
    let forms = ["x0^4 + x1^4 - 17*x2^4".to_owned()];
    let own = || search(&forms, 3, Heights::up_to(100_000));
    let lattice = || own().tuned(Method::Lattice);
    for points in [
        own().prime(3).unwrap(),
        lattice(),
        lattice().embedding(2).unwrap(),
    ] {
        let cancel = AtomicBool::new(false);
        let cancelling = Cancelling(points, &cancel, AtomicBool::new(false));
        let (found, summary) = Run::new(&cancelling).cancel(&cancel).sorted().unwrap();
        assert!(found.is_empty() && !cancelling.2.load(Relaxed));
        assert_eq!(summary.stop, Some(Stop::Cancelled));
    }
}

/// The minors that define the rational normal curve in so many coordinates.
fn normal_curve(count: usize) -> Vec<String> {
    let pairs = (1..count).flat_map(|j| (1..j).map(move |i| (i, j)));
    pairs
        .map(|(i, j)| format!("x{}*x{j} - x{i}*x{}", i - 1, j - 1))
        .collect()
}

#[test]
fn normal_curves_have_exactly_their_parametrised_points() {
    let cases = [
        (5, 40, 2),
        (7, 21, 3),
        (12, 11, 5),
        (12, 9, 13),
        (20, 7, 7),
        (40, 3, 2),
    ];
    for (count, top, prime) in cases {
        let pairs =
            (-top..=top).flat_map(|a: i32| (0..=top).map(move |b| [a, b].map(Integer::from)));
        let point = |[a, b]: [Integer; 2]| {
            primitive(
                (0..count)
                    .map(|own| a.pow(own) * b.pow(count - 1 - own))
                    .collect(),
            )
        };
        let mut expected = Vec::from_iter(
            pairs
                .filter(|[a, b]| !(a.is_zero() && b.is_zero()))
                .map(point),
        );
        expected.sort();
        expected.dedup();
        let heights = Heights::new(1.into(), Integer::from(top).pow(count - 1)).unwrap();
        let mut found = listed(
            &search(&normal_curve(count), count, heights)
                .prime(prime)
                .unwrap(),
        );
        found.sort();
        assert_eq!(found, expected, "in {count} coordinates");
    }
}

#[test]
fn heights_go_to_1e37_and_no_further() {
    let [a, b] = [0u8, 7].map(|less| Integer::from(10).pow(37) - less);
    let form = [format!("({a}*x0 - {b}*x1)*(x0 - 2^60*x1)*x0")];
    for prime in PRIMES {
        assert_found(&form, vec![b.clone(), a.clone()], prime, None);
    }
    let beyond = search(&form, 2, Heights::new(1.into(), a + 1).unwrap());
    let refusal = beyond
        .plan(&beyond.stages(Schedule::Upward)[0])
        .err()
        .unwrap();
    assert!(refusal.to_string().contains("limit of 1e37"), "{refusal}");
}

#[test]
fn spans_and_mixed_systems_agree_with_the_direct_loop() {
    let mut found = 0;
    for seed in rounds(60) {
        let rng = &mut Rng::with_seed(seed);
        let line = format!(
            "({}*x0 + ({})*x1 + {}*x3)",
            rng.i32(0..3),
            rng.i32(-3..4),
            rng.i32(1..4)
        );
        let conic = format!("(x0^2 + x1^2 - {}*x2^2)", [1, 2, 5][rng.usize(..3)]);
        let forms = match seed % 4 {
            0 => vec![line, random_form(4, 3, 2, rng) + " + x2^3"],
            1 => vec![
                format!("{conic} + 2*{line}^2"),
                format!("3*{conic} - {line}^2"),
            ],
            2 => vec![
                conic,
                format!("{line}*x0"),
                format!("{line}*(x1 - x2)"),
                format!("{line}*x3"),
            ],
            _ => vec![format!("{line}^2"), format!("{conic} + x3*{line}")],
        };
        let heights = Heights::new(rng.i32(1..6).into(), 17.into()).unwrap();
        let own = || {
            search(&forms, 4, heights)
                .exclude(["x0 - x2", "x1"][seed as usize / 4 % 2])
                .unwrap()
        };
        found += assert_equal(&own(), &own().tuned(Method::Direct));
    }
    assert!(found > 500, "{found}");
}

#[test]
fn an_excluded_component_costs_nothing() {
    let forms = [
        "(x0 - x1)*(x0^3 + 9*x1^3 + 73*x2^3)",
        "(x0 - x1)*x3",
        "x3*(x0 + x3)",
    ]
    .map(String::from);
    let own = search(&forms, 4, Heights::up_to(10_000))
        .exclude("(x0 - x1)*(x0 + 7*x2)")
        .unwrap();
    let cubic = search(
        &["x0^3 + 9*x1^3 + 73*x2^3".into()],
        3,
        Heights::up_to(10_000),
    );
    let found = listed(&own.prime(5).unwrap());
    assert_eq!(
        Vec::from_iter(found.iter().map(|own| own[..3].to_vec())),
        listed(&cubic)
    );
}

#[test]
fn a_curve_without_p_adic_points_is_reported() {
    let cases: [(&[&str], usize, Option<u32>); 5] = [
        (&["x0^3 + 2*x1^3 + 4*x2^3"], 3, Some(2)),
        (&["x0^3 + 19*x1^3 + 361*x2^3"], 3, Some(19)),
        (
            &["x0^2 + x1^2 - 3*x2^2", "x0*x1 - x3^2 + x2*x3"],
            4,
            Some(2),
        ),
        // Selmer's cubic has points everywhere locally, and two conjugate lines meet in one.
        (&["3*x0^3 + 4*x1^3 + 5*x2^3"], 3, None),
        (&["x0^2 + x0*x1 + x1^2"], 3, None),
    ];
    for (forms, count, prime) in cases {
        let own = search(
            &Vec::from_iter(forms.iter().map(|&own| own.into())),
            count,
            Heights::up_to(1000),
        );
        let note = prime.map(|own| {
            format!("the curve is insoluble at {own}, so it has no point of any height")
        });
        assert_eq!(own.description().notes, Vec::from_iter(note), "{forms:?}");
        assert_eq!(own.stages(Schedule::Whole).is_empty(), prime.is_some());
    }
}

#[test]
fn a_branch_off_the_variety_costs_nothing() {
    // Modulo 3, two of the equations make a line that the others cut down to one point.
    for last in [["3*x0 + x2", "3*x1 + x3"], ["x0 + 3*x2", "x1 + 3*x3"]] {
        let forms = ["x0*x2", "x0*x3", last[0], last[1]].map(String::from);
        let found = listed(
            &search(&forms, 4, Heights::up_to(10u128.pow(12)))
                .prime(3)
                .unwrap(),
        );
        assert_eq!(
            found,
            listed(&search(&forms, 4, Heights::up_to(4)).tuned(Method::Direct))
        );
        assert_eq!(found.len(), 1);
    }
}

#[test]
fn a_region_of_too_many_terms_is_refused() {
    let mut forms = Vec::from_iter((1..8).map(|own| format!("x{own}^2 - x0^2")));
    forms.push("(x1*x2*x3*x4*x5*x6*x7)^12 - x8^84".into());
    let own = search(&forms, 9, Heights::up_to(100)).prime(2).unwrap();
    let refusal = own.plan(&own.stages(Schedule::Whole)[0]).err().unwrap();
    assert!(
        refusal.to_string().contains("do not resolve into branches"),
        "{refusal}"
    );
}

#[test]
fn a_line_with_only_singular_points_modulo_2_is_resolved() {
    let form = ["x0*x1*x2*(x1 + 7*x2)".to_owned()];
    let own = || search(&form, 3, Heights::up_to(25));
    assert!(assert_equal(&own().prime(2).unwrap(), &own().tuned(Method::Direct)) > 2000);
}

#[test]
fn a_point_of_high_contact_does_not_flood_the_lanes() {
    let own = search(&["x0^20 + x1^20 - x2^20".into()], 3, Heights::up_to(10_000));
    assert_eq!(
        listed(&own.prime(3).unwrap().embedding(1).unwrap()).len(),
        4
    );
}
