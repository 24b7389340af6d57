//! Points planted on and near random curves, at heights far beyond the direct loop.

use crate::{forms::near, support::*};
use nearpoints::{Bound, Cubes, Heights, Integer, Rational};

/// A random form plus the multiple of `z^n` that brings it to `value` at the point, scaled so
/// that the coefficients are integers.
fn form_through(terms: &Terms, degree: u32, point: Point, value: i32) -> String {
    let term = |(powers, c): &([u32; 3], i128)| {
        let power = |v: usize| Integer::from(point[v]).pow(powers[v] as usize);
        power(0) * power(1) * power(2) * c
    };
    let own: Integer = terms.iter().map(term).sum();
    let z = point[2];
    format!(
        "{z}^{degree}*({}) + ({value} - ({own}))*z^{degree}",
        text(terms)
    )
}

#[test]
fn planted_points_are_found_on_random_curves() {
    for seed in rounds(12) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let degree = rng.u32(3..8);
        let top = rng.i64(100_000..1_500_000);
        let mut point = [
            rng.i64(-top..top),
            rng.i64(-top..top),
            rng.i64(top / 9..top),
        ];
        point[rng.usize(..3)] = top;
        let form = form_through(&random_terms(&mut rng, degree, 50), degree, point, 1);
        let value = Integer::from(point[2]).pow(degree as usize);
        let heights = Heights::between(top as u128 / 300, top as u128).unwrap();
        let search = near(&form, &Bound::MaxValue(value.into()), heights);
        let search = search.exclude("x*y*z").unwrap();
        let found = points(&search.tuned(random_lattice(&mut rng)));
        assert!(found.contains(&point), "{point:?} on {form}");
    }
}

/// Coefficients with `A x^3 + B y^3 + C z^3 = 1` at a random point, and a narrow arc around it.
#[test]
fn planted_points_are_found_up_to_the_greatest_height() {
    use dashu::base::ExtendedGcd;
    let mut planted = 0;
    for seed in rounds(300) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let top = (4e18 / 10f64.powf(rng.f64().powi(2) * 12.0)) as i64;
        let x = if seed % 2 == 0 {
            top
        } else {
            rng.i64(top / 200..top)
        };
        let point = [x, rng.i64(-x..x), rng.i64(-x..x)];
        let [x3, y3, z3] = point.map(|c| Integer::from(c).pow(3));
        let (divisor, p, q) = (&x3).gcd_ext(&y3);
        if !divisor.is_one() {
            continue;
        }
        let c = &x3 * rng.i32(1..1000) / 200 + 1;
        let rest: Integer = 1 - &c * z3;
        let shift = &p * &rest / &y3;
        let coefficients = [p * &rest - &shift * y3, q * rest + shift * x3, c];
        let slope = fraction(point[2].abs().into(), x as u128);
        let [before, after] = [(); 2].map(|()| fraction(rng.i128(0..300_000), top as u128));
        let search = Cubes::new(
            1.into(),
            1.into(),
            Heights::between(top as u128 / 255, top as u128).unwrap(),
        )
        .and_then(|search| search.coefficients(coefficients))
        .and_then(|search| search.arc((&slope - before).max(Rational::ZERO), slope + after))
        .unwrap();
        let found = points(&search.tuned(random_lattice(&mut rng)));
        assert_eq!(found, [point], "seed {seed}");
        planted += 1;
    }
    assert!(planted > 100);
}
