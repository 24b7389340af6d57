//! Greedy reduction in `f32` lanes. Nothing here affects completeness: whatever integer moves
//! come out, the next step computes the rows that they really give.

use super::columns::{Column, LANES, dot, load_three};
use crate::lattice::reduce::Change;
use fearless_simd::prelude::*;

/// A row's shape is `(alpha + gamma/2, BETA_WEIGHT beta, GAMMA_WEIGHT gamma)`. Its length is about
/// the width of the row's range; these weights leave the fewest lines to sift.
pub const BETA_WEIGHT: f32 = 3.0;
pub const GAMMA_WEIGHT: f32 = 1.6;

/// A cell that needs more rounds keeps a poor basis.
const ROUNDS: usize = 10;

/// For each of three rows: its shape, then its combination of the anchor's rows. That may round
/// when it grows large, but stays integral.
#[derive(Default)]
pub struct Shapes([[Column<f32>; 6]; 3]);

impl Shapes {
    /// Makes the next reduction leave a lane as it is.
    pub fn rest(&mut self, lane: usize) {
        self.set_identity(lane, 0);
    }

    /// Takes a lane's current rows as those of its anchor.
    pub fn anchor(&mut self, lane: usize) {
        self.set_identity(lane, 3);
    }

    fn set_identity(&mut self, lane: usize, start: usize) {
        for (r, row) in self.0.iter_mut().enumerate() {
            for (c, column) in row[start..start + 3].iter_mut().enumerate() {
                column[lane] = f32::from(r == c);
            }
        }
    }

    /// A lane's rows, as combinations of the anchor's.
    #[inline(always)]
    pub fn change(&self, lane: usize) -> Change {
        let row = |[.., a, b, c]: &[Column<f32>; 6]| [a[lane].into(), b[lane].into(), c[lane].into()];
        [row(&self.0[0]), row(&self.0[1]), row(&self.0[2])]
    }

    /// The same for the lanes from `first` on.
    #[inline(always)]
    pub fn changes<S: Simd>(&self, simd: S, first: usize) -> [[S::f32s; 3]; 3] {
        [
            load_three(simd, &self.0[0][3..], first),
            load_three(simd, &self.0[1][3..], first),
            load_three(simd, &self.0[2][3..], first),
        ]
    }

    /// Sets the shapes that the rows of a cell have in the next.
    #[inline(always)]
    pub fn pass_on<S: Simd>(&mut self, first: usize, rows: &[[S::f32s; 3]; 3]) {
        for (shape, &[alpha, beta, gamma]) in self.0.iter_mut().zip(rows) {
            shape[0].store(first, gamma.mul_add(4.5, beta.mul_add(2.0, alpha)));
            shape[1].store(first, gamma.mul_add(4.0, beta) * BETA_WEIGHT);
            shape[2].store(first, gamma * GAMMA_WEIGHT);
        }
    }

    /// Reduces the rows and sorts them, shortest first.
    #[inline(always)]
    pub fn shorten<S: Simd>(&mut self, simd: S) {
        let width = S::f32s::LEN;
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
        let inverse = short[6].approximate_recip();
        let slope = overlap * inverse;
        let upright = (-slope).mul_add(overlap, middle[6]);
        let of_middle = ((-slope).mul_add(reach, dot(&middle, &long)) * upright.approximate_recip()).round_ties_even();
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
        (second.simd_lt(short[6] * 0.6) | third.simd_lt(second * 0.6)).any_true()
    }
}

#[inline(always)]
fn order<S: Simd, V: SimdFloat<S>>(a: &mut [V; 7], b: &mut [V; 7]) {
    let swap = b[6].simd_lt(a[6]);
    for c in 0..7 {
        (a[c], b[c]) = (swap.select(b[c], a[c]), swap.select(a[c], b[c]));
    }
}
