//! `near` with a parametrised arc.

use crate::{forms::near, support::*};
use nearpoints::{Bound, Heights, Method, NearArc, Rational, Run, Search};

type Curve = fn(f64) -> [f64; 3];

/// Smooth, closed and retraced, with a flex, a cusp, a corner, singular ends, and a fixed point.
const ARCS: &[(&str, [&str; 2], Curve, [f64; 2])] = &[
    (
        "t, exp(t), 1",
        ["0", "1"],
        |t| [t, t.exp(), 1.0],
        [0.0, 1.0],
    ),
    (
        "cos(t), sin(t), 1",
        ["-2", "7"],
        |t| [t.cos(), t.sin(), 1.0],
        [-2.0, 7.0],
    ),
    (
        "t, sin(t), 1",
        ["-4", "4"],
        |t| [t, t.sin(), 1.0],
        [-4.0, 4.0],
    ),
    (
        "t^2, t^3, 1",
        ["-1", "3/2"],
        |t| [t * t, t * t * t, 1.0],
        [-1.0, 1.5],
    ),
    (
        "t, abs(t) + t^2, 1",
        ["-1/3", "1"],
        |t| [t, t.abs() + t * t, 1.0],
        [-1.0 / 3.0, 1.0],
    ),
    (
        "t, sqrt(1 - t^2), 1",
        ["-1", "1"],
        |t| [(3.0 * t).cos(), (3.0 * t).sin(), 1.0],
        [0.0, std::f64::consts::FRAC_PI_3],
    ),
    (
        "log(s), 1, atan(s) - 1",
        ["1/2", "e^2"],
        |s| [s.ln(), 1.0, s.atan() - 1.0],
        [0.5, 7.38905609893065],
    ),
    (
        "1e-30*t, 1e-30*pi, 1e-30*(1 - t)",
        ["0", "2"],
        |t| [t, std::f64::consts::PI, 1.0 - t],
        [0.0, 2.0],
    ),
    (
        "1, sqrt(2), 3",
        ["0", "1"],
        |_| [1.0, 2f64.sqrt(), 3.0],
        [0.0, 1.0],
    ),
];

fn arc(curve: &str, [start, end]: [&str; 2], distance: Rational, heights: Heights) -> NearArc {
    NearArc::new(curve, start, end, distance, heights).unwrap()
}

/// The least sine of the angle, by sampling and then zooming in on the best sample.
fn distance(point: Point, curve: Curve, [start, end]: [f64; 2]) -> f64 {
    let v = point.map(|c| c as f64);
    let norm = |a: [f64; 3]| a.iter().map(|c| c * c).sum::<f64>().sqrt();
    let sine = |t: f64| {
        let f = curve(t);
        let minor = |i: usize, j: usize| v[i] * f[j] - v[j] * f[i];
        norm([minor(1, 2), minor(2, 0), minor(0, 1)]) / norm(v) / norm(f)
    };
    let zoom = |mut centre: f64, mut step: f64| {
        for _ in 0..40 {
            let samples =
                [-1.0, -0.5, 0.0, 0.5, 1.0].map(|k| (centre + k * step).clamp(start, end));
            centre = samples
                .into_iter()
                .min_by(|a, b| sine(*a).total_cmp(&sine(*b)))
                .unwrap();
            step /= 2.0;
        }
        sine(centre)
    };
    let step = (end - start) / 300.0;
    let samples = (0..=300).map(|k| start + step * f64::from(k));
    (samples.filter(|&t| sine(t) < 0.06).map(|t| zoom(t, step))).fold(1.0, f64::min)
}

#[test]
fn both_methods_agree_with_the_definition() {
    for (seed, &(text, range, curve, ends)) in ARCS.iter().enumerate() {
        let (top, bound) = (11, 0.0123);
        let is_result =
            |&point: &Point| is_primitive(point) && distance(point, curve, ends) <= bound;
        let expected = sorted(all_points(top).filter(is_result).collect());
        let lattice = random_lattice(&mut fastrand::Rng::with_seed(seed as u64));
        for tuning in [Method::Direct.into(), lattice] {
            let search = arc(
                text,
                range,
                fraction(123, 10_000),
                Heights::up_to(top as u128),
            );
            let records = records(&search.tuned(tuning));
            let listed: Vec<_> = records.iter().map(|r| coordinates(&r.point)).collect();
            assert_same(&listed, &expected, text);
            for (record, point) in records.iter().zip(listed) {
                assert!((record.distance.unwrap() - distance(point, curve, ends)).abs() < 1e-7);
            }
        }
    }
}

#[test]
fn the_lattice_agrees_with_the_direct_loop() {
    let mut found = 0;
    for seed in rounds(2 * ARCS.len() as u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (text, range, ..) = ARCS[seed as usize % ARCS.len()];
        let top = rng.u128(100..600);
        let heights = Heights::between(top - 2000 / top, top).unwrap();
        let bound = fraction(rng.i128(1..100), 20 * top * top);
        let search = || arc(text, range, bound.clone(), heights);
        let expected = records(&search().tuned(Method::Direct));
        let lattice = records(&search().tuned(random_lattice(&mut rng)));
        assert!(lattice == expected, "{}", search().description().title);
        found += expected.len();
    }
    assert!(found > 500);
}

/// At this size the first-order distance of a form is the true one, to a relative 1e-13.
#[test]
fn an_algebraic_arc_agrees_with_its_form() {
    let (bound, heights) = (ten_to(-13) * fraction(7, 3), Heights::up_to(100_000));
    let expected = points(&near(
        "x^2 + y^2 - 3*z^2",
        &Bound::Distance(bound.clone()),
        heights,
    ));
    let circle = arc(
        "sqrt(3)*cos(t), sqrt(3)*sin(t), 1",
        ["0", "2*pi"],
        bound.clone(),
        heights,
    );
    assert_same(&points(&circle), &expected, "circle");

    let expected =
        points(&near("x^3 - 5*y*z^2", &Bound::Distance(bound.clone()), heights).positive());
    let inside = expected.into_iter().filter(|[x, _, z]| *x <= 3 * z);
    let cubic = arc("t, t^3/5, 1", ["0", "3"], bound, heights).positive();
    assert!(inside.clone().count() > 100);
    assert_same(&points(&cubic), &inside.collect::<Vec<_>>(), "cubic");
}

#[test]
fn only_the_rational_points_are_within_a_tiny_distance() {
    let heights = Heights::up_to(1_000_000);
    for curve in ["t, exp(t), 1", "t, 1 + sin(t), 1"] {
        assert_eq!(
            points(&arc(curve, ["-1", "1"], ten_to(-60), heights)),
            [[0, 1, 1]]
        );
    }
}

#[test]
fn a_distance_on_the_bound_is_never_guessed() {
    // (0, 3, 4) is at the distance 3/5 from the segment.
    let outcome = |bound: Rational| {
        let search = arc(
            "t, 0, 1",
            ["-1/3", "1"],
            bound,
            Heights::between(4, 4).unwrap(),
        );
        let (records, summary) = Run::new(&search).sorted().unwrap();
        let listed = records.iter().any(|r| coordinates(&r.point) == [0, 3, 4]);
        (listed, summary.is_complete())
    };
    assert_eq!(outcome(fraction(3, 5) + ten_to(-25)), (true, true));
    assert_eq!(outcome(fraction(3, 5) - ten_to(-25)), (false, true));
    assert_eq!(outcome(fraction(3, 5)), (false, false));
}

#[test]
fn a_tie_at_a_rational_end_is_a_result() {
    // (1, 5, 7) is at the distance 1/5 from (0, 1, 1).
    let listed = |bound| points(&arc("t, exp(t), 1", ["0", "1"], bound, Heights::up_to(7)));
    assert!(listed(fraction(1, 5)).contains(&[1, 5, 7]));
    assert!(!listed(fraction(1, 5) - ten_to(-30)).contains(&[1, 5, 7]));
    let everything = points(&arc("t, 1, 0", ["0", "1"], 1.into(), Heights::up_to(1)));
    assert_eq!(everything.len(), 13);
}

/// A tube cannot be shorter than the distance, so it cannot always be cut at an edge.
#[test]
fn wide_tubes_may_cross_the_edges_of_faces() {
    for (curve, bound) in [
        ("t, t^2/4, 1", fraction(1, 21)),
        ("t, exp(t), 1", fraction(3, 14)),
    ] {
        let search = || arc(curve, ["0", "2"], bound.clone(), Heights::up_to(24)).positive();
        let expected = points(&search().tuned(Method::Direct));
        assert_same(&points(&search().tuned(Method::Lattice)), &expected, curve);
    }
}

#[test]
fn an_arc_without_a_point_somewhere_is_refused() {
    for (curve, cause) in [
        (
            "t, 1/t, 1",
            "undefined or unbounded at or near the parameter 0",
        ),
        (
            "t, tan(t), 1",
            "undefined or unbounded at or near the parameter 1.570796327",
        ),
        ("t, sqrt(t), 1", "undefined"),
        ("t, t^2, t^3", "all three coordinates are 0"),
        ("t, exp(exp(100*t)), 1", "too large"),
        ("t, u, 1", "more than one variable"),
        ("t, 1", "3 coordinates"),
    ] {
        let error = NearArc::new(curve, "-1", "2", ten_to(-6), Heights::up_to(10)).unwrap_err();
        assert!(error.to_string().contains(cause), "{curve}: {error}");
    }
}

/// At a distance of about `10^-digits`.
fn thin_arc(curve: &str, range: [&str; 2], digits: i32, top: u128) -> NearArc {
    let distance = ten_to(-digits) * fraction(31, 29);
    arc(curve, range, distance, Heights::up_to(top))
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
            let search = thin_arc(curve, range, digits, top).embedding(embedding);
            found += assert_equal(
                &search.tuned(random_lattice(&mut rng)),
                &thin_arc(curve, range, digits, top),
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
            thin_arc(curve, range, digits, top)
        });
        found += assert_equal(
            &make().tuned(random_lattice(&mut rng)),
            &make().tuned(Method::Direct),
        );
    }
    assert!(found > 200, "{found}");
    // (t, t^2, t^3) for the t = a/b in 0..1 with b up to 100.
    assert_eq!(
        records(&thin_arc("t, t^2, t^3, 1", ["0", "1"], 40, 1_000_000)).len(),
        3045
    );
}
