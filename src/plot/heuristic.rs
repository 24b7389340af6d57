//! How many sporadic results to expect for each factor `e` in the height.
//!
//! A file does not hold the bounds of its search, so they are taken from its least merit and its
//! range of values.

use super::sample::{Sample, Shape};
use crate::Density;

/// The densities of more values than this take too long.
const MOST_VALUES: f64 = 2000.0;

/// For a given `z` and `x`, a `y` has the merit `r` with the chance `2 / (r z^2 (y/z)^(n-1))`.
/// This is the mean of `(z/y)^(n-1)` over `x/z`, times the length of its range.
fn fermat_integral(n: f64) -> f64 {
    const STEPS: u32 = 2000;
    let end = 0.5f64.powf(1.0 / n);
    let density = |step: u32| {
        (1.0 - (end * (f64::from(step) + 0.5) / f64::from(STEPS)).powf(n)).powf(1.0 / n - 1.0)
    };
    end * (0..STEPS).map(density).sum::<f64>() / f64::from(STEPS)
}

/// `None` where no constant is known.
pub fn rate(sample: &Sample) -> Option<f64> {
    let merits = sample.marks.iter().filter_map(|mark| mark.merit);
    let least_merit = merits.min_by(f64::total_cmp).map(|log| 10f64.powf(log));
    match sample.shape {
        // The nearest square is within sqrt(x) / r of x^3 with the chance 1 / (r x).
        Shape::Hall { is_plain: true } => {
            let has_usual_merit = |mark: &super::sample::Mark| {
                let logs = mark.merit.zip(mark.value);
                logs.is_some_and(|(merit, value)| {
                    (merit + value.abs().log10() - mark.height / 2.0).abs() < 1e-3
                })
            };
            sample
                .marks
                .iter()
                .all(has_usual_merit)
                .then_some(1.0 / least_merit?)
        }
        Shape::Fermat => Some(
            2.0 * sample
                .exponents()
                .into_iter()
                .map(fermat_integral)
                .sum::<f64>()
                / least_merit?,
        ),
        Shape::Cubes(_) => {
            let values = || sample.marks.iter().filter_map(|mark| mark.value);
            let (least, greatest) = (
                values().min_by(f64::total_cmp)?,
                values().max_by(f64::total_cmp)?,
            );
            (greatest - least < MOST_VALUES).then_some(())?;
            let densities =
                (least as i64..=greatest as i64).filter_map(|k| Density::new(&k.into()).ok());
            Some(
                densities
                    .map(|d| d.primitive_density)
                    .filter(|d| d.is_finite())
                    .sum(),
            )
        }
        _ => None,
    }
}

#[test]
fn the_integral_for_a_circle_is_an_angle() {
    assert!((fermat_integral(2.0) - std::f64::consts::FRAC_PI_4).abs() < 1e-6);
}
