//! Greedy reduction in `f32` lanes. Nothing here affects completeness: whatever integer moves
//! come out, the next step computes the rows that they really give.

use super::columns::{Column, LANES, dot};
use fearless_simd::prelude::*;

/// The length of `(alpha + gamma/2, BETA_WEIGHT beta, GAMMA_WEIGHT gamma)` is about the width of
/// the range of a row on its cell.
pub const BETA_WEIGHT: f64 = 1.75;
pub const GAMMA_WEIGHT: f64 = 0.87;

/// A cell that needs more rounds keeps a poor basis.
const ROUNDS: usize = 10;

/// For each of three rows: its weighted coordinates, then its integer combination of the rows
/// that came in.
#[derive(Default)]
pub struct Shapes(pub [[Column<f32>; 6]; 3]);

impl Shapes {
    /// Makes the next reduction leave a lane as it is.
    pub fn rest(&mut self, lane: usize) {
        for (r, row) in self.0.iter_mut().enumerate() {
            for (c, column) in row[..3].iter_mut().enumerate() {
                column[lane] = f32::from(r == c);
            }
        }
    }

    /// Reduces the rows and sorts them, shortest first.
    #[inline(always)]
    pub fn shorten<S: Simd>(&mut self, simd: S) {
        let width = S::f32s::LEN;
        for first in (0..LANES).step_by(width) {
            for (r, row) in self.0.iter_mut().enumerate() {
                for (c, column) in row[3..].iter_mut().enumerate() {
                    column.store(first, S::f32s::splat(simd, f32::from(r == c)));
                }
            }
        }
        for _ in 0..ROUNDS {
            let mut unfinished = false;
            for first in (0..LANES).step_by(width) {
                unfinished |= self.round(simd, first);
            }
            if !unfinished {
                break;
            }
        }
    }

    /// Sorts the rows, then takes from each the nearest combination of the shorter ones.
    /// Says whether that upset the order in some lane.
    #[inline(always)]
    fn round<S: Simd>(&mut self, simd: S, first: usize) -> bool {
        // Entry 6 is the squared length.
        let mut rows = [[S::f32s::splat(simd, 0.0); 7]; 3];
        for (row, columns) in rows.iter_mut().zip(&self.0) {
            for (entry, column) in row.iter_mut().zip(columns) {
                *entry = column.load(simd, first);
            }
            row[6] = dot(row, row);
        }
        let [mut short, mut middle, mut long] = rows;
        order(&mut short, &mut middle);
        order(&mut middle, &mut long);
        order(&mut short, &mut middle);

        let (overlap, reach) = (dot(&short, &middle), dot(&short, &long));
        let inverse = short[6].recip();
        let slope = overlap * inverse;
        let upright = (-slope).mul_add(overlap, middle[6]);
        let of_middle = ((-slope).mul_add(reach, dot(&middle, &long)) / upright).round_ties_even();
        let of_short = (-of_middle)
            .mul_add(slope, reach * inverse)
            .round_ties_even();
        let quotient = slope.round_ties_even();
        for c in 0..6 {
            long[c] = (-of_short).mul_add(short[c], (-of_middle).mul_add(middle[c], long[c]));
            middle[c] = (-quotient).mul_add(short[c], middle[c]);
        }

        for (row, columns) in [short, middle, long].iter().zip(&mut self.0) {
            for (entry, column) in row.iter().zip(columns) {
                column.store(first, *entry);
            }
        }
        let (second, third) = (dot(&middle, &middle), dot(&long, &long));
        (second.simd_lt(short[6] * 0.8) | third.simd_lt(second * 0.8)).any_true()
    }
}

#[inline(always)]
fn order<S: Simd, V: SimdFloat<S>>(a: &mut [V; 7], b: &mut [V; 7]) {
    let swap = b[6].simd_lt(a[6]);
    for c in 0..7 {
        (a[c], b[c]) = (swap.select(b[c], a[c]), swap.select(a[c], b[c]));
    }
}
