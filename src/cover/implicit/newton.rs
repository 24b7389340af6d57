//! One Newton step towards a cluster of branches, and the bound that certifies it.
//!
//! If `m` branches of `sum c_j(s) w^j = 0` run close together, their centre is near
//! `w = -c_(m-1) / (m c_m)`. That guess is made in floats and needs no proof: [`reach`] bounds the
//! results' distance from whatever was guessed.

use super::patch::Patch;
use crate::arith::{
    magnitude::{LOG_SLACK, ceil_exp2, integer_part, log2, scaled},
    series,
};
use dashu::integer::IBig;

/// The most terms of an axis.
const TERMS: usize = 21;

/// The fractional bits of a guess, and the most bits that one step gains.
pub const SHIFT_BITS: usize = 48;
const GREATEST_GAIN: f64 = 40.0;

/// The binary logarithm of a bound on `|w|` wherever `|w| <= known` and `|sum rows[j] w^j|` is at
/// most `tolerance`, if each row is uncertain by `rounding`.
///
/// There `lead |w|^m <= tolerance + sum_(j<m) |c_j| |w|^j`, where `lead` is the least `|c_m|` less
/// the higher terms. Beyond the bound, each term on the right is under its share of the left.
pub fn reach(
    rows: &[Vec<IBig>],
    rounding: usize,
    power: usize,
    known: f64,
    tolerance: &IBig,
) -> Option<f64> {
    let size = |j: usize| series::norm(&rows[j]) + rounding;
    let known = IBig::from((known * 256.0) as u32 + 1);
    let higher = ((power + 1..rows.len()).rev())
        .fold(IBig::ZERO, |sum, j| (((sum + size(j)) * &known) >> 8) + 1);
    let lead = series::least_magnitude(&rows[power]) - rounding - higher;
    if lead <= IBig::ZERO {
        return None;
    }
    let bound = |j: usize, term: IBig, shares: usize| {
        (log2(&(term * shares)) - log2(&lead) + LOG_SLACK) / (power - j) as f64
    };
    let first = bound(0, size(0) + tolerance, power.min(2));
    Some((1..power).fold(first, |most, j| {
        most.max(bound(j, size(j), 2 * (power - 1)))
    }))
}

/// A guess at the centre of `power` branches, with [`SHIFT_BITS`] fractional bits, if the step
/// looks likely to narrow the strip.
pub fn guess(patch: &Patch, power: usize, tolerance: &IBig) -> Option<Vec<IBig>> {
    let scale = -(log2(&patch.rows[power][0]) as i64);
    let rows: Vec<Vec<f64>> = (patch.rows.iter())
        .map(|row| row.iter().map(|c| scaled(c, scale)).collect())
        .collect();
    let (above, below) = (&rows[power - 1], &rows[power]);
    let mut shift = [0.0; TERMS];
    for k in 0..TERMS {
        let known: f64 = (below.iter().skip(1).zip(shift[..k].iter().rev()))
            .map(|(b, q)| b * q)
            .sum();
        shift[k] = (-above.get(k).unwrap_or(&0.0) / power as f64 - known) / below[0];
    }
    if shift.iter().map(|q| q.abs()).sum::<f64>().min(4.0) > 2.5 {
        return None;
    }
    let width = ([-1.0, 0.0, 1.0].iter())
        .map(|&s| cluster_width(&rows, &shift, s, power, scaled(tolerance, scale)))
        .fold(libm::exp2(-GREATEST_GAIN), f64::max);
    // Terms far below the width that remains would only make the exact step slower.
    let terms = shift.iter().rposition(|q| q.abs() > width / 64.0);
    let fixed = |q: &f64| integer_part(libm::scalbn(*q, SHIFT_BITS as i32));
    (width < 0.4).then(|| {
        shift[..terms.map_or(0, |last| last + 1)]
            .iter()
            .map(fixed)
            .collect()
    })
}

/// Roughly what [`reach`] will give, judging by one `s`.
fn cluster_width(rows: &[Vec<f64>], shift: &[f64], s: f64, power: usize, tolerance: f64) -> f64 {
    let at = |series: &[f64]| series.iter().rev().fold(0.0, |value, c| value * s + c);
    let (mut terms, centre): (Vec<f64>, f64) =
        (rows.iter().map(|row| at(row)).collect(), at(shift));
    for start in 0..=power {
        for j in (start..terms.len() - 1).rev() {
            terms[j] += centre * terms[j + 1];
        }
    }
    terms[0] = terms[0].abs() + tolerance;
    let width = |j: usize| libm::pow((terms[j] / terms[power]).abs(), 1.0 / (power - j) as f64);
    (0..power).map(width).fold(0.0, f64::max)
}

/// `thickness 2^log`, rounded up.
pub fn fraction_of(thickness: &IBig, log: f64) -> IBig {
    ceil_exp2(log2(thickness) + log + LOG_SLACK).min(thickness.clone())
}
