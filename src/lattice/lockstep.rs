//! LLL on one lattice in each lane, all in step.
//!
//! A sweep tries every other pair of neighbours, and swaps them in the lanes where that pays. As in
//! [`coarse`](super::coarse), nothing rests on the floats: the caller checks the matrix it gets.

use super::{coarse::DELTA, lll::two_rows};
use crate::arith::lanes::{Reals, rounded, subtract};
use fearless_simd::prelude::*;

/// A full size reduction follows so many sweeps, to keep the entries from growing.
const SWEEPS_A_REDUCTION: usize = 10;

/// A component is left alone if its square is below this part of the vector's own, where it may be
/// noise, or if it would take a greater multiple than this to remove.
const NEGLIGIBLE: f64 = 1.0 / (1u64 << 60) as f64;
const GREATEST_MULTIPLE: f64 = (1 << 24) as f64;

/// Storage that serves one reduction after another.
pub struct LockstepLll<S: Simd> {
    simd: S,
    n: usize,
    mu: Vec<Reals<S>>,
    squares: Vec<Reals<S>>,
}

impl<S: Simd> LockstepLll<S> {
    #[inline(always)]
    pub fn new(simd: S, n: usize) -> Self {
        let zeros = |count| vec![Reals::<S>::splat(simd, 0.0); count];
        Self {
            simd,
            n,
            mu: zeros(n * n),
            squares: zeros(n),
        }
    }

    /// Reduces `n` vectors, which it overwrites, and takes the same steps on the rows of `matrix`.
    #[inline(always)]
    pub fn reduce(&mut self, vectors: &mut [Reals<S>], matrix: &mut [Reals<S>]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                self.orthogonalise(vectors);
                let (n, mut quiet_sweeps) = (self.n, 0);
                for sweep in 0..40 * n * n {
                    if sweep % SWEEPS_A_REDUCTION == 0 || quiet_sweeps == 2 {
                        self.size_reduce(matrix);
                    }
                    if quiet_sweeps == 2 {
                        break;
                    }
                    quiet_sweeps += 1;
                    for k in (1 + sweep % 2..n).step_by(2) {
                        if self.exchange(k, matrix) {
                            quiet_sweeps = 0;
                        }
                    }
                }
            },
        );
    }

    /// Modified Gram-Schmidt.
    #[inline(always)]
    fn orthogonalise(&mut self, vectors: &mut [Reals<S>]) {
        let n = self.n;
        for j in 0..n {
            let (own, later) = vectors[j * n..].split_at_mut(n);
            self.squares[j] = self.dot(own, own).max(f64::MIN_POSITIVE);
            let inverse = self.squares[j].recip();
            for (k, vector) in (j + 1..).zip(later.chunks_exact_mut(n)) {
                self.mu[k * n + j] = self.dot(vector, own) * inverse;
                subtract::<S>(vector, self.mu[k * n + j], own);
            }
        }
    }

    #[inline(always)]
    fn dot(&self, a: &[Reals<S>], b: &[Reals<S>]) -> Reals<S> {
        let mut sums = [Reals::<S>::splat(self.simd, 0.0); 2];
        for (a, b) in a.iter().zip(b) {
            sums = [sums[1], a.mul_add(*b, sums[0])];
        }
        sums[0] + sums[1]
    }

    /// Swaps the vectors `k - 1` and `k` where Lovasz's condition fails. Returns whether it did.
    #[inline(always)]
    fn exchange(&mut self, k: usize, matrix: &mut [Reals<S>]) -> bool {
        let n = self.n;
        let (old_mu, before, own) = (self.mu[k * n + k - 1], self.squares[k - 1], self.squares[k]);
        let times = rounded::<S>(old_mu);
        let mu = old_mu - times;
        let swapped = (mu * mu).mul_add(before, own);
        let swaps = swapped.simd_lt(before * DELTA);
        if swaps.all_false() {
            return false;
        }
        let ratio = before / swapped;
        let new_mu = mu * ratio;
        self.squares[k - 1] = swaps.select(swapped, before);
        self.squares[k] = swaps.select(own * ratio, own);
        self.mu[k * n + k - 1] = swaps.select(new_mu, old_mu);
        let [upper, lower] = two_rows(&mut self.mu, n, k - 1, k);
        for [upper, lower] in [[&mut upper[..k - 1], lower], two_rows(matrix, n, k - 1, k)] {
            for (a, b) in upper.iter_mut().zip(lower) {
                let reduced = (-times).mul_add(*a, *b);
                (*a, *b) = (swaps.select(reduced, *a), swaps.select(*a, *b));
            }
        }
        for row in self.mu[(k + 1) * n..].chunks_exact_mut(n) {
            let [a, b] = [row[k - 1], row[k]];
            let second = (-mu).mul_add(b, a);
            row[k - 1] = swaps.select(new_mu.mul_add(second, b), a);
            row[k] = swaps.select(second, b);
        }
        true
    }

    #[inline(always)]
    fn size_reduce(&mut self, matrix: &mut [Reals<S>]) {
        let (n, zero) = (self.n, Reals::<S>::splat(self.simd, 0.0));
        for k in 1..n {
            let least = self.squares[k] * NEGLIGIBLE;
            for j in (0..k).rev() {
                let mu = self.mu[k * n + j];
                let matters = (mu * mu * self.squares[j]).simd_gt(least)
                    & mu.abs().simd_lt(GREATEST_MULTIPLE);
                let times = matters.select(rounded::<S>(mu), zero);
                let [target, source] = two_rows(&mut self.mu, n, k, j);
                subtract::<S>(target, times, &source[..j]);
                target[j] = mu - times;
                let [target, source] = two_rows(matrix, n, k, j);
                subtract::<S>(target, times, source);
            }
        }
    }
}
