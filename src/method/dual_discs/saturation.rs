//! Finds the combinations of some functions that are divisible by powers of `p`.
//!
//! This is Gaussian elimination over `Z_p`, always with a pivot of least valuation. Nothing rests on
//! it: the divisions that it proposes are checked when they are made.

use super::series::{Residue, Series};
use crate::arith::modular::gcd_and_cofactor;
use dashu::integer::IBig;

/// One step divides by at most this, so that the floats of its reduction keep some digits.
const GREATEST_DIVISOR: u32 = 1 << 24;

pub struct Saturation {
    /// Each row gives a combination that is divisible by `p^lost`. Over that, they span a lattice
    /// that holds the functions.
    pub matrix: Vec<f64>,
    pub lost: usize,
    /// Whether a further step would find no more.
    pub is_final: bool,
}

/// Leaves the series at least one digit.
pub fn saturation(series: &Series<IBig>) -> Saturation {
    let (n, p) = (series.count, series.prime);
    let most = (GREATEST_DIVISOR.ilog(p) as usize).min(series.digits - 1);
    let modulus = p.pow(most as u32);
    // The coefficients that matter, each column with the power of p that divides it.
    let (mut columns, mut floors) = (Vec::with_capacity(series.terms.len()), Vec::new());
    for column in series.terms.chunks_exact(n) {
        columns.extend(column.iter().map(|own| own.low(modulus)));
        let own = &columns[columns.len() - n..];
        let floor = own.iter().fold(modulus, |mut floor, &entry| {
            while u64::from(entry).low(floor) > 0 {
                floor /= p;
            }
            floor
        });
        match floor == modulus {
            true => columns.truncate(columns.len() - n),
            false => floors.push(floor),
        }
    }
    // A row has the combination that it is, and then its coefficients. It is reduced only when used.
    let (length, width) = (floors.len(), floors.len() + n);
    let mut rows = vec![0u64; n * width];
    for (place, row) in rows.chunks_exact_mut(width).enumerate() {
        row[place] = 1;
        (row[n..]
            .iter_mut()
            .zip(columns.iter().skip(place).step_by(n)))
        .for_each(|(own, &entry)| *own = entry.into());
    }
    let (mut open, mut done) = (Vec::from_iter(0..n), Vec::with_capacity(n));
    let (mut power, mut pivot_row) = (1, vec![0u32; width]);
    while power < modulus && !open.is_empty() {
        for column in 0..length {
            if floors[column] > power {
                continue;
            }
            let entry = |rows: &[u64], row: usize| rows[row * width + n + column].low(modulus);
            let Some(place) = open
                .iter()
                .position(|&row| u64::from(entry(&rows, row)).low(power * p) > 0)
            else {
                continue;
            };
            let pivot = open.remove(place);
            (pivot_row.iter_mut().zip(&rows[pivot * width..]))
                .for_each(|(own, entry)| *own = entry.low(modulus));
            let rest = modulus / power;
            let inverse =
                gcd_and_cofactor(-i64::from(pivot_row[n + column] / power), rest.into()).1 as u64;
            for &row in &open {
                let times = u64::from((u64::from(entry(&rows, row) / power) * inverse).low(rest));
                (rows[row * width..].iter_mut().zip(&pivot_row))
                    .for_each(|(own, &other)| *own += times * u64::from(other));
            }
            floors[column] = modulus;
            done.push((pivot, power));
        }
        power *= p;
    }
    let is_final = open.is_empty();
    done.extend(open.into_iter().map(|row| (row, modulus)));
    let divisor = done[n - 1].1;
    let mut matrix = Vec::with_capacity(n * n);
    let whole = f64::from(divisor);
    for (k, &(row, power)) in done.iter().enumerate() {
        let factor = f64::from(divisor / power);
        let entry = |(place, own): (usize, &u64)| match place == row {
            true => factor,
            false => factor * f64::from(own.low(power)),
        };
        matrix.extend((0..n).zip(&rows[row * width..]).map(entry));
        // In the order of the pivots the matrix is triangular. Each entry is reduced by the
        // diagonal above it: else the inverse is huge, and magnifies the errors of LLL.
        let (earlier, own) = matrix.split_at_mut(k * n);
        for (other, &(pivot, _)) in earlier.chunks_exact(n).zip(&done).rev() {
            own[pivot] -= whole * ((own[pivot] / whole) as i64 as f64);
            let ratio = own[pivot] / other[pivot];
            let times = (ratio + 0.5f64.copysign(ratio)) as i64 as f64;
            (own.iter_mut().zip(other)).for_each(|(own, entry)| *own -= times * entry);
        }
    }
    Saturation {
        matrix,
        lost: divisor.ilog(p) as usize,
        is_final,
    }
}
