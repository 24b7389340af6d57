//! `points`.

use crate::{forms::AWKWARD, support::*};
use nearpoints::{Batch, Heights, Integer, Method, Points, Run};

type Vector = Vec<Integer>;

pub fn search(equations: &str, heights: Heights) -> Points {
    Points::new(&[equations], None, heights).unwrap()
}

pub fn listed(search: &Points) -> Vec<Vector> {
    records(search)
        .into_iter()
        .map(|record| record.point)
        .collect()
}

pub fn vectors<const N: usize>(points: &[[i64; N]]) -> Vec<Vector> {
    points
        .iter()
        .map(|point| point.map(Into::into).to_vec())
        .collect()
}

/// Compares the other methods and some embeddings with the direct loop. Returns the count.
pub fn assert_methods_agree(
    make: &dyn Fn() -> Points,
    embeddings: u32,
    rng: &mut fastrand::Rng,
) -> usize {
    let expected = records(&make().tuned(Method::Direct));
    let embedded = (1..=embeddings).filter_map(|embedding| make().embedding(embedding).ok());
    for other in embedded.chain([make()]) {
        assert_records(&other.tuned(random_lattice(rng)), &expected);
    }
    assert_records(&make(), &expected);
    expected.len()
}

#[test]
fn plane_curves_agree_with_the_direct_loop() {
    let mut found = 0;
    for seed in rounds(AWKWARD.len() as u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (form, top) = (AWKWARD[seed as usize % AWKWARD.len()], rng.u128(15..40));
        let make = || Points::new(&[form], Some(&xyz()), Heights::up_to(top)).unwrap();
        found += assert_methods_agree(&make, 3, &mut rng);
    }
    assert!(found > 5000, "{found}");
}

/// With the height that the direct loop can reach.
const VARIETIES: &[(&str, u128)] = &[
    // Two quadrics, a twisted cubic with a redundant equation, a canonical curve, a curve in P^7.
    ("x^2 + 5*y^2 = z^2, x^2 - 5*y^2 = w^2", 50),
    (
        "2*x*y + x*z + x*w + y*w + z^2 - 2*w^2, x^2 + x*z - x*w + 2*y^2 - y*z - z*w",
        30,
    ),
    ("x*z - y^2, y*w - z^2, x*w - y*z", 30),
    ("a*b - c*d + e^2, a*c - b*e + d^2, a*e + b*d - c^2", 9),
    (
        "a*c-b^2, b*d-c^2, c*e-d^2, d*f-e^2, e*g-f^2, f*h-g^2, a*h-b*g, a*d-b*c, e*h-f*g",
        2,
    ),
    // A line, a curve in a plane, lines that meet, a nodal and a cuspidal curve, repeated factors.
    ("x + 2*y - z, 3*y - w + z", 30),
    ("x + y + z + w, x^3 + y^3 - 9*z^3", 30),
    ("x*y, z*w", 12),
    ("x^2 + y^2 - z^2, x*w - y^2 + z*y", 30),
    ("x*w - y^2, z^2 - x*y", 30),
    ("(x*y - z*w)^2, x^2 + y^2 - 2*w^2", 20),
    ("x^2, y^2", 15),
    ("x*w - y*z, (x + y - z)^2 + x*w - y*z", 20),
    // Finite, empty, of mixed dimension, and on a line.
    ("x^2 - 4*w^2, y^2 - 9*w^2, 3*z - 7*w", 30),
    ("y*z - x^2, y*z^2 - x^2*z - x^3", 40),
    ("x^2 + y^2 + z^2 + w^2, x - y", 20),
    ("x, y, z", 9),
    ("x*y, x*z, x*(w - 3*x)", 8),
    ("x*z, y*z", 12),
    ("(2*x - 3*y)*(x + 5*y)^2*(x^2 - 2*y^2)", 100),
    // Surfaces and a threefold.
    ("x^3 + y^3 + z^3 + w^3", 20),
    ("x^4 + 2*y^4 - z^4 - 2*w^4", 25),
    ("x*y - z*w", 10),
    ("x*y*z + x*y*w + x*z*w + y*z*w", 12),
    ("a*b - c^2, a*d - c*e, b*e - c*d", 6),
    ("a^3 + b^3 + c^3 + 2*d^3 + 3*e^3", 6),
    ("a^2 + b^2 + c^2 + d^2 + e^2 + f^2 + g^2 = h^2", 2),
    // Affine, with parts at infinity and poles.
    ("x^2 + y^2 = 1", 100),
    ("y = x^2, z = x^3", 30),
    ("x*y*(x + y) = 6", 100),
    ("x/(y + z) + y/(z + x) + z/(x + y) = 4", 40),
    ("x + 1/x = y + 2/y", 60),
    ("6*x^2 = x + 1", 50),
    ("y^2 = x^3 + 1, z^2 = x^3 + 17", 30),
    ("x*y = 1, x*y = 2", 9),
    ("x^2 + y^2 = z^2 + 1, x + y + z = 3", 25),
];

#[test]
fn varieties_agree_with_the_direct_loop() {
    let mut found = 0;
    for seed in rounds(VARIETIES.len() as u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (equations, top) = VARIETIES[seed as usize % VARIETIES.len()];
        let heights = Heights::between(rng.u128(0..=top / 4), top).unwrap();
        found += assert_methods_agree(&|| search(equations, heights), 1, &mut rng);
        if top > 25 {
            assert_methods_agree(&|| search(equations, Heights::up_to(8)), 2, &mut rng);
        }
    }
    assert!(found > 5000, "{found}");
}

/// A random quadric that vanishes at a point.
fn quadric_through(point: &[i64], rng: &mut fastrand::Rng) -> String {
    let linear = |coefficients: &[i128]| -> String {
        let terms = coefficients.iter().enumerate();
        terms
            .map(|(c, a)| format!("({a})*x{c}"))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    let random =
        |rng: &mut fastrand::Rng| -> Vec<i128> { point.iter().map(|_| rng.i128(-3..4)).collect() };
    let term = |i: usize| {
        let (j, mut vanishing) = ((i + 1) % point.len(), vec![0; point.len()]);
        (vanishing[i], vanishing[j]) = (point[j].into(), -i128::from(point[i]));
        format!("({})*({})", linear(&vanishing), linear(&random(rng)))
    };
    (0..point.len()).map(term).collect::<Vec<_>>().join(" + ")
}

#[test]
fn random_intersections_of_quadrics_agree_with_the_direct_loop() {
    for seed in rounds(12) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (coordinates, top) = [(4, 30), (5, 9)][seed as usize % 2];
        let point: Vec<i64> = (0..coordinates)
            .map(|_| rng.i64(1..top) * if rng.bool() { 1 } else { -1 })
            .collect();
        let count = rng.usize(coordinates - 2..coordinates);
        let equations: Vec<String> = (0..count)
            .map(|_| quadric_through(&point, &mut rng))
            .collect();
        let make = || search(&equations.join(","), Heights::up_to(top as u128));
        assert!(assert_methods_agree(&make, 1, &mut rng) > 0);
    }
}

#[test]
fn planted_points_are_found_on_the_height_bound() {
    for (seed, coordinates) in [4, 5, 6, 8].into_iter().enumerate() {
        let mut rng = fastrand::Rng::with_seed(seed as u64);
        let top = [10_000_019, 10_000_019, 100_000_007, 1_000_000_007][seed];
        let mut point: Vec<i64> = (0..coordinates).map(|_| rng.i64(-top..top)).collect();
        point[coordinates - 1] = top;
        let mut equations: Vec<String> = (2..coordinates)
            .map(|_| quadric_through(&point, &mut rng))
            .collect();
        if seed == 0 {
            // The same curve, but singular at every point modulo 2^20.
            equations[1] = format!("{} + 2^20*({})", equations[0], equations[1]);
        }
        let found = |top: i64| listed(&search(&equations.join(","), Heights::up_to(top as u128)));
        let planted: Vector = point.iter().map(|&c| c.into()).collect();
        assert!(found(top).contains(&planted), "{coordinates} coordinates");
    }
}

/// Rational curves, each with the powers of `t` in its coordinates `s^(d-e) t^e`.
const PARAMETRISED: [(&str, &[u32]); 5] = [
    ("A*C - B^2, B*D - C^2, A*D - B*C", &[0, 1, 2, 3]),
    ("A*D - C^2, B^2 - A*C", &[0, 1, 2, 4]),
    (
        "A*D - B*C, B^3 - A^2*C, C^3 - B*D^2, A*C^2 - B^2*D",
        &[0, 1, 3, 4],
    ),
    (
        "A*C - B^2, A*D - B*C, B*D - C^2, A*E - C*D, B*E - D^2",
        &[0, 1, 2, 3, 5],
    ),
    (
        "A*C - B^2, A*D - B*C, A*E - C^2, A*F - C*D, B*F - D^2, C*F - D*E, D*F - E^2, B*D - C^2, C*E - D^2",
        &[0, 1, 2, 3, 4, 5],
    ),
];

/// At these heights the last halvings of the discs are taken in vector lanes, and the tangent at a
/// small flex or cusp holds billions of points.
#[test]
fn curves_in_space_have_the_points_of_their_parametrisations() {
    for seed in rounds(2 * PARAMETRISED.len() as u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (equations, powers) = PARAMETRISED[seed as usize % PARAMETRISED.len()];
        let (n, degree) = (powers.len(), powers[powers.len() - 1]);
        let top = rng.i64(1..4) * 10i64.pow(n as u32 + 2);

        // Each old coordinate is the new one plus a multiple of the new one before it.
        let shears: Vec<i64> = (0..n).map(|_| rng.i64(-2..3)).collect();
        let sheared = (0..n).fold(equations.to_owned(), |text, c| {
            let earlier = c
                .checked_sub(1)
                .map_or(String::new(), |b| format!(" + ({})*x{b}", shears[c]));
            text.replace(char::from(b'A' + c as u8), &format!("(x{c}{earlier})"))
        });
        let reach = (3.0 * top as f64).powf(1.0 / f64::from(degree)) as i64 + 1;
        let mut expected: Vec<Vector> = Vec::new();
        for (s, t) in (0..=reach).flat_map(|s| (-reach..=reach).map(move |t| (s, t))) {
            let mut point: Vec<i64> = powers
                .iter()
                .map(|&e| s.pow(degree - e) * t.pow(e))
                .collect();
            (1..n).for_each(|c| point[c] -= shears[c] * point[c - 1]);
            if (s, t) > (0, 0) && is_primitive([s, t, 0]) && point.iter().all(|c| c.abs() <= top) {
                let sign = point.iter().rfind(|&&c| c != 0).unwrap().signum();
                expected.push(point.iter().map(|c| (c * sign).into()).collect());
            }
        }
        let names: Vec<String> = (0..n).map(|c| format!("x{c}")).collect();
        let search = Points::new(&[&sheared], Some(&names), Heights::up_to(top as u128)).unwrap();
        let mut found = listed(&search.embedding(1).unwrap().tuned(random_lattice(&mut rng)));
        found.sort();
        expected.sort();
        assert!(
            expected.len() > 200 && found == expected,
            "{sheared} to {top}: {} for {}",
            found.len(),
            expected.len()
        );
    }
}

#[test]
fn a_planted_singular_point_is_found() {
    let (x, y, z) = ("(10000019*x - 7654321*z)", "(10000019*y + 1234567*z)", "z");
    let nodal = format!("{y}^2*{z} = {x}^3 + 3*{x}^2*{z}");
    let make = || search(&nodal, Heights::between(10_000_019, 10_000_019).unwrap());
    assert!(listed(&make()).contains(&vectors(&[[7654321, -1234567, 10000019]])[0]));
    // The same point, as the node of a quartic in space.
    let quadrics = format!("{x}*w - {y}^2, {z}*({x} + w) + 3*{y}*w + {x}^2");
    let found = listed(&search(
        &quadrics,
        Heights::between(10_000_019, 10_000_019).unwrap(),
    ));
    assert!(found.contains(&vectors(&[[7654321, -1234567, 10000019, 0]])[0]));
}

#[test]
fn embeddings_agree_at_heights_beyond_the_direct_loop() {
    for (curve, top, embeddings) in [
        ("y^2*z = x^3 + x^2*z", 1000, 3),
        ("x^3 + 9*y^3 + 73*z^3", 5000, 3),
        ("x^3*y + y^3*z + z^3*x = 3*x*y*z^2", 1000, 4),
        ("[0,0,1,-7,6]", 1000, 2),
        ("y^2 = x^6 - 4*x^5 + 6*x^4 - 2*x^3 + x^2 + 2*x + 1", 300, 2),
    ] {
        let make = || search(curve, Heights::up_to(top));
        let expected = listed(&make());
        assert!(expected.len() > 3, "{curve}");
        for embedding in 1..=embeddings {
            assert!(
                listed(&make().embedding(embedding).unwrap()) == expected,
                "{curve}, {embedding}"
            );
        }
    }
}

#[test]
fn a_curve_that_is_singular_everywhere_has_the_points_of_its_reduction() {
    let at = |equations| listed(&search(equations, Heights::up_to(400)));
    let expected = at("x*w - y*z, x + y - z");
    assert!(expected.len() > 300);
    assert!(at("(x*w - y*z)^2, (x + y - z)^3") == expected);
    assert!(at("x*w - y*z, (x + y - z)^2 + (x*w - y*z)") == expected);
}

#[test]
fn collapsed_lines_stand_for_exactly_their_points() {
    for (equations, top, count) in [
        ("x^3 + y^3 + z^3 + w^3", 40, 3),
        ("x^4 + y^4 - z^4 - w^4", 40, 8),
        ("(x + 2*y - 5*z)*(x^2 + y^2 - z^2)", 60, 1),
        ("x*y*z = (x + y + z - 1)^2", 20, 3),
        ("x*y - z*w", 3, 16),
    ] {
        let make = || search(equations, Heights::up_to(top));
        let collapsed = |method| records(&make().collapse_lines().unwrap().tuned(method));
        let found = collapsed(Method::Lattice);
        assert!(found == collapsed(Method::Direct), "{equations}");
        let (lines, singles): (Vec<_>, Vec<_>) = found.iter().partition(|r| r.through.is_some());
        assert!(
            lines.len() >= count && (lines.len() == count || top == 3),
            "{equations}"
        );
        let is_on_a_line = |point: &Vector| {
            lines.iter().any(|line| {
                let (a, b, n) = (&line.point, line.through.as_ref().unwrap(), point.len());
                let term =
                    |i: usize, j: usize, k: usize| (&a[i] * &b[j] - &a[j] * &b[i]) * &point[k];
                let mut triples = (0..n * n * n).map(|t| (t % n, t / n % n, t / n / n));
                triples.all(|(i, j, k)| (term(i, j, k) + term(j, k, i) + term(k, i, j)).is_zero())
            })
        };
        let mut expected = listed(&make());
        expected.retain(|point| !is_on_a_line(point));
        assert!(
            singles.iter().map(|r| &r.point).eq(&expected),
            "{equations}"
        );
    }
    let skew = search("x*z, x*w, y*z, y*w", Heights::up_to(10u128.pow(9)));
    assert_eq!(records(&skew.collapse_lines().unwrap()).len(), 2);
    assert!(
        search("x + y + z + w", Heights::up_to(99))
            .collapse_lines()
            .is_err()
    );
}

/// The counts are those of Stoll's list and of the Magma handbook.
#[test]
fn published_counts_are_met() {
    let record = "[[247747600,-985905640,567207969,2396040466,52485681,-470135160,82342800],[]]";
    assert_eq!(listed(&search(record, Heights::up_to(100_000))).len(), 554);
    assert_eq!(
        listed(&search("x^3 + 9*y^3 + 73*z^3", Heights::up_to(10_000))).len(),
        17
    );
}

#[test]
fn no_point_has_a_zero_denominator() {
    let found = listed(&search(
        "x/(y+z) + y/(z+x) + z/(x+y) = 4",
        Heights::up_to(1000),
    ));
    assert!(found.contains(&vectors(&[[-11, -9, 5]])[0]));
    assert!(found.iter().all(|p| {
        [(0, 1), (1, 2), (2, 0)]
            .iter()
            .all(|&(i, j)| &p[i] + &p[j] != Integer::ZERO)
    }));
}

#[test]
fn excluded_lines_and_lines_at_infinity_cost_nothing() {
    // (t, t^2, t^3) for the t = a/b with a and b up to 100 in size.
    assert_eq!(
        listed(&search("y = x^2, z = x^3", Heights::up_to(1_000_000))).len(),
        12_175
    );
    let surface = search("x^3 + y^3 + z^3 + w^3", Heights::up_to(12))
        .exclude("(x+y)*(x+z)*(x+w)")
        .unwrap();
    // 3, 4, 5, 6 and 1, 6, 8, 9 and 1, 9, 10, 12, in every order.
    assert_eq!(listed(&surface).len(), 3 * 24);
    let union = search(
        "x*(x*w - y*z), x*(x^2 + y^2 - 3*z^2)",
        Heights::up_to(100_000),
    )
    .exclude("x")
    .unwrap();
    assert!(listed(&union).is_empty());
}

#[test]
fn a_small_point_comes_first_under_a_huge_bound() {
    for (equations, least) in [
        ("x^3 + y^3 = 6*z^3", 37),
        ("y^2 = 2*x^4 - 1", 1),
        ("x^2 + 5*y^2 = z^2, x^2 - 5*y^2 = w^2", 1),
    ] {
        let heights = Heights::between(if least > 1 { 2 } else { 1 }, 10u128.pow(18)).unwrap();
        let (first, summary) = Run::new(&search(equations, heights)).first().unwrap();
        assert!(summary.is_complete());
        assert_eq!(first.unwrap().height, least.into());
    }
}

#[test]
fn a_batch_labels_its_results_and_survives_a_bad_line() {
    let curves = ["[0,0,1,-1,0]", "x^3 +", "x^3 + y^3 = 6*z^3", VARIETIES[0].0];
    let heights = Heights::up_to(60);
    let batch = || Batch::new("curves", (1..).zip(curves.map(String::from)), heights).unwrap();
    let (all, summary) = Run::new(&batch()).sorted().unwrap();
    assert!(!summary.is_complete());
    let (firsts, _) = Run::new(&batch().first_of_each()).sorted().unwrap();
    assert_eq!(firsts.len(), 3);
    for (line, first) in [1, 3, 4].into_iter().zip(firsts) {
        let labelled = all.iter().filter(|record| record.line == Some(line));
        let points: Vec<Vector> = labelled.map(|record| record.point.clone()).collect();
        assert_eq!(points, listed(&search(curves[line as usize - 1], heights)));
        assert_eq!((first.line, &first.point), (Some(line), &points[0]));
    }
}
