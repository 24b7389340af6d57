//! `points` on `y^2 + h(x) y = f(x)`.

use crate::{
    points::{assert_methods_agree, listed, search, vectors},
    support::*,
};
use nearpoints::{Heights, Method, Search};

const HYPERELLIPTIC: &[&str] = &[
    "y^2 = 4*x^3 + x",
    "[0,0,1,-1,0]",
    "[1,-1,0,-79,289]",
    "[[0,1,0,-1,0,1],[1,1,0,1]]",
    "y^2 + (x^3 + 1)*y = x^3",
    "y^2 = x^6 - 4*x^5 + 6*x^4 - 2*x^3 + x^2 + 2*x + 1",
    "y^2 = x^3",
    "y^2 = (x^2 - 2)^2",
    "y^2 + 2*x^2*y = -x^4",
    "y^2 = -(x - 3)^2*(x^2 + 1)",
    "y^2 = x*(x - 1)*(x - 2)*(x + 5)*(2*x + 1)*(3*x - 1)*(x + 7)",
    "y^2 = x^3/4 + 1/9",
    "3*y^2 = x^4 + 2",
    "y^2 = 10^40*x^4 + 2*10^20*x^3 + x^2 + 1",
];

#[test]
fn hyperelliptic_curves_agree_with_the_direct_loop() {
    let mut found = 0;
    for seed in rounds(2 * HYPERELLIPTIC.len() as u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let random: Vec<i32> = (0..rng.usize(4..8))
            .map(|_| rng.i32(1..6) * if rng.bool() { 1 } else { -1 })
            .collect();
        let random = format!("[{random:?},[{}]]", rng.i8(0..2));
        let curve = HYPERELLIPTIC.get(seed as usize).copied().unwrap_or(&random);
        let heights = Heights::up_to(rng.u128(20..70));
        assert_methods_agree(&|| search(curve, heights), 3, &mut rng);
        let [sieved, direct] = [Method::Sieve, Method::Direct]
            .map(|method| listed(&search(curve, Heights::up_to(150)).tuned(method)));
        assert!(sieved == direct, "{curve}");
        found += direct.len();
    }
    assert!(found > 5000, "{found}");
}

#[test]
fn hyperelliptic_points_have_the_usual_coordinates() {
    let at = |curve, top| listed(&search(curve, Heights::up_to(top)));
    assert_eq!(
        at("y^2 = 4x^3 + x", 10),
        vectors(&[[0, 0, 1], [1, 0, 0], [1, -4, 2], [1, 4, 2]])
    );
    assert_eq!(
        at("y^2 + y = x^3", 9),
        vectors(&[[0, -1, 1], [0, 0, 1], [1, 0, 0]])
    );
    assert_eq!(
        at("y^2 + x^2*y = 2*x^4 + 3", 1),
        vectors(&[[1, -2, 0], [1, 1, 0]])
    );
    let quartic = at("y^2 = (x^2+1)^2 + 838860", 1000);
    assert!(quartic.contains(&vectors(&[[931, 1369043, 34]])[0]));
}

#[test]
fn an_insoluble_curve_finishes_at_once() {
    for (curve, place) in [
        ("y^2 = 852 + 3017x - 1104x^2 + 2009x^3 - 3362x^4", "at 5"),
        ("y^2 = -x^6 + x - 1", "no real point"),
    ] {
        let search = search(curve, Heights::up_to(10u128.pow(18)));
        assert!(search.description().notes[0].contains(place));
        assert!(listed(&search).is_empty());
    }
}
