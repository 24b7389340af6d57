//! Greedy reduction in `f32` lanes. Nothing here affects completeness: whatever integer moves
//! come out, the next step computes the rows that they really give.

use super::columns::{Column, LANES, load_three};
use crate::lattice::{greedy::{self, Row}, reduce::Change};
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

    /// One round for the lanes from `first` on. Says whether some lane needs another.
    #[inline(always)]
    fn round<S: Simd>(&mut self, simd: S, first: usize) -> bool {
        let zeros = [S::f32s::splat(simd, 0.0); 3];
        let mut rows = [Row { shape: zeros, change: zeros }; 3];
        for (row, columns) in rows.iter_mut().zip(&self.0) {
            row.shape = load_three(simd, columns, first);
            row.change = load_three(simd, &columns[3..], first);
        }
        let (upset, _) = greedy::round(simd, &mut rows);
        for (row, columns) in rows.iter().zip(&mut self.0) {
            for c in 0..3 {
                columns[c].store(first, row.shape[c]);
                columns[3 + c].store(first, row.change[c]);
            }
        }
        upset.any_true()
    }
}
