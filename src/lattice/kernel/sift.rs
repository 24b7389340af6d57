//! Discards, in `f32` lanes, the lines on which `Q` has no root close to an integer.
//!
//! On the line `(k, j)`, `Q / square = (i + b)^2 - d`, with `b` linear and `d` quadratic in
//! `(k, j)`. If that is at most `T` in size and `S = sqrt|d|`, then `||i + b| - S| S <= T`. So the
//! distance from `+-b + S` to the nearest integer, times `S`, is at most `T`.
//!
//! Write `u` for 2^-24, and let `B` and `D` bound `b` and `d` with every term taken positive.
//! In `f32`, `b` is off by at most `3 u B`, `d` by `5 u D`, and `S` by a further `u S`. As
//! `B S <= (B^2 + D)/2`, the computed product is at most `(1 + 4u) (T + u (7.5 D + 1.5 B^2))`.
//! The subtraction of the two fractions is rounded relative to its result.

use super::{
    columns::{Column, LANES, lanes_of},
    frame::{Frames, Limits},
};
use fearless_simd::prelude::*;

const ROUNDOFF: f64 = f32::EPSILON as f64 / 2.0;

/// Past this `B^2 + D`, rounding would let a good share of the lines through.
const GREATEST_SIZE: f64 = 1e9;

/// The numbers that describe a cell's lines.
const B_K: usize = 0;
const B_J: usize = 1;
const D_KK: usize = 2;
const D_KJ: usize = 3;
const D_JJ: usize = 4;
const THRESHOLD: usize = 5;
const LEAST_K: usize = 6;
const LEAST_J: usize = 7;
const GREATEST_J: usize = 8;
/// How many lines there are; 0 if the cell is not sifted.
const LINES: usize = 9;
/// The number of the line through the origin, if it has no other point; else -1.
const EMPTY_LINE: usize = 10;

/// The lines that passed. Lines are numbered from 0, with `j` running fastest.
#[derive(Default)]
pub struct Survivors {
    wide: [Column<f64>; 11],
    narrow: [Column<f32>; 11],
    /// A line number, and a bit for each lane in which it passed. The first `count` are in use.
    passed: Vec<(u32, u32)>,
    count: usize,
}

impl Survivors {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Takes out a lane and a line number.
    pub fn pop(&mut self) -> Option<(usize, u32)> {
        let (line, bits) = &mut self.passed[self.count.checked_sub(1)?];
        let lane = lanes_of(*bits).next()?;
        *bits &= *bits - 1;
        self.count -= usize::from(*bits == 0);
        Some((lane, *line))
    }

    /// Sifts every lane's cell. Returns a bit for each lane that it left alone.
    #[inline(always)]
    pub fn sift<S: Simd>(&mut self, simd: S, frames: &Frames, limits: &Limits) -> u32 {
        for first in (0..LANES).step_by(S::f64s::LEN) {
            self.prepare(simd, first, frames, limits);
        }
        for (narrow, wide) in self.narrow.iter_mut().zip(&self.wide) {
            narrow.narrow(wide);
        }
        let mut unsifted = 0;
        for first in (0..LANES).step_by(S::f32s::LEN) {
            unsifted |= self.scan(simd, first) << first;
        }
        unsifted
    }

    #[inline(always)]
    fn prepare<S: Simd>(&mut self, simd: S, first: usize, frames: &Frames, limits: &Limits) {
        macro_rules! load {
            ($column:expr) => {
                $column.load::<S, S::f64s>(simd, first)
            };
        }
        let inverse = load!(frames.square).recip();
        let b_k = load!(frames.linear[0]) * inverse;
        let b_j = load!(frames.linear[1]) * inverse;
        let d_kk = b_k.mul_sub(b_k, load!(frames.constant[0]) * inverse);
        let d_kj = (b_k + b_k).mul_sub(b_j, load!(frames.constant[1]) * inverse);
        let d_jj = b_j.mul_sub(b_j, load!(frames.constant[2]) * inverse);
        let tolerance = load!(frames.tolerance) * inverse;

        let (least_k, greatest_k) = (load!(frames.least[0]), load!(frames.greatest[0]));
        let (least_j, greatest_j) = (load!(frames.least[1]), load!(frames.greatest[1]));
        let (k, j) = (greatest_k.max(-least_k), greatest_j.max(-least_j));
        let b = b_k.abs().mul_add(k, b_j.abs() * j);
        let d = (d_kk.abs().mul_add(k, d_kj.abs() * j)).mul_add(k, d_jj.abs() * j * j);
        let size = b.mul_add(b, d * 4.0);
        let threshold = size.mul_add(2.0 * ROUNDOFF, tolerance.mul_add(1.001, 1e-20));

        let columns = greatest_j - least_j + 1.0;
        let lines = (greatest_k - least_k + 1.0) * columns;
        // A coefficient counts even where its coordinate is 0: it must stay finite in `f32`.
        let coefficients = b_k.mul_add(b_k, b_j * b_j) + d_kk.abs() + d_kj.abs() + d_jj.abs();
        let sifted = lines.simd_le(f64::from(limits.sifted_lines))
            & (size + threshold).simd_le(GREATEST_SIZE)
            & coefficients.simd_le(1e30);
        let origin = -least_k.mul_add(columns, least_j);
        let zero = S::f64s::splat(simd, 0.0);

        let wide = &mut self.wide;
        wide[B_K].store(first, b_k);
        wide[B_J].store(first, b_j);
        wide[D_KK].store(first, d_kk);
        wide[D_KJ].store(first, d_kj);
        wide[D_JJ].store(first, d_jj);
        wide[THRESHOLD].store(first, threshold);
        wide[LEAST_K].store(first, least_k);
        wide[LEAST_J].store(first, least_j);
        wide[GREATEST_J].store(first, greatest_j);
        wide[LINES].store(first, sifted.select(lines, zero));
        wide[EMPTY_LINE].store(first, tolerance.simd_lt(0.99).select(origin, zero - 1.0));
    }

    /// Walks the lines of one vector of lanes. Returns a bit for each lane that has none.
    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, first: usize) -> u32 {
        macro_rules! load {
            ($index:expr) => {
                self.narrow[$index].load::<S, S::f32s>(simd, first)
            };
        }
        let (b_k, b_j) = (load!(B_K), load!(B_J));
        let (d_kk, d_kj, d_jj) = (load!(D_KK), load!(D_KJ), load!(D_JJ));
        let (threshold, lines, empty) = (load!(THRESHOLD), load!(LINES), load!(EMPTY_LINE));
        let (least_j, greatest_j) = (load!(LEAST_J), load!(GREATEST_J));
        let (mut k, mut j) = (load!(LEAST_K), least_j);
        let mut number = S::f32s::splat(simd, 0.0);

        let most_lines = lines.reduce_max() as usize;
        if self.passed.len() <= self.count + most_lines {
            self.passed.resize(self.count + most_lines + 1, (0, 0));
        }
        let (passed, mut count) = (&mut self.passed[..], self.count);
        for line in 0..most_lines as u32 {
            let b = b_k.mul_add(k, b_j * j);
            let d = d_kk.mul_add(k, d_kj * j).mul_add(k, d_jj * j * j);
            let root = d.abs().sqrt();
            let gap = (b - b.round_ties_even()).abs() - (root - root.round_ties_even()).abs();
            let close = (gap * root).abs().simd_le(threshold);
            let bits = (close & number.simd_lt(lines) & number.simd_ne(empty)).to_bitmask() as u32;
            passed[count] = (line, bits << first);
            count += usize::from(bits != 0);

            let wrap = j.simd_ge(greatest_j);
            j = wrap.select(least_j, j + 1.0);
            k = wrap.select(k + 1.0, k);
            number += 1.0;
        }
        self.count = count;
        lines.simd_eq(0.0).to_bitmask() as u32
    }
}
