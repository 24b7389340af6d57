//! Each lane's cell in `f64`: the ranges of the coordinates, the quadratic, and its tolerance.
//!
//! Write `u` for 2^-53. Let row `r` be computed with an error of at most `e_r` in the 1-norm, let
//! `L_r` bound its 1-norm, `P = L_0 L_1 L_2`, and `E = P sum e_r/L_r + 8 u P`. Let `B_r` be the
//! computed cross product of the other two rows, and `D` the computed determinant, which is within
//! `E` of the true `D'`. A point `p = (Z, U, W)` of the cell with integer coordinates `n_r` has no
//! entry above `1 + eta <= 5/4`, and `sum n_r B_r` is within `5E/2` of `D' p` in each entry. So
//!
//! ```text
//! |Q(sum n_r B_r)| <= eta D'^2 + 10.7 |D'| E + 12.5 E^2 <= eta D^2 + 11.2 |D| E + 23.5 E^2.
//! ```
//!
//! The terms of `Q` add up to at most `29 P^2` in size, so a further `1024 u P^2` covers the
//! rounding in forming and solving it.

use super::{
    anchor::{Anchors, Graph},
    columns::{Column, LANES, dot},
    shorten::{BETA_WEIGHT, GAMMA_WEIGHT, Shapes},
};
use crate::lattice::{Tube, reduce::Change};
use fearless_simd::prelude::*;

const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// The bounds that hold for every cell of a sweep.
pub struct Limits {
    /// The thickness and the remainder, over the second-order term.
    pub eta: f64,
    /// What the rounding of `Gamma` adds to the error of a row, relative to its `|gamma|`.
    gamma_error: f64,
    /// The most lines of a cell that are sifted in lanes, and that are solved one by one.
    pub sifted_lines: f32,
    pub scalar_lines: u32,
}

impl Limits {
    pub fn new(tube: &Tube, graph: &Graph) -> Option<Self> {
        let (bend, step) = (tube.bend(), graph.half_cell);
        // The Taylor shift and Horner's rule round each term at most 160 times.
        let rounding = 160.0 * ROUNDOFF * graph.bend;
        let least = bend.least * step * step - rounding;
        let beyond = Tube::real(&tube.thickness) + bend.cubic * step * step * step + rounding;
        let height = graph.height;
        let volume = Tube::real(&tube.radius) * step * graph.bend * height * height * height;
        let usual_lines = 2.5 * libm::cbrt(volume * volume);
        (least > 0.0).then(|| Self {
            eta: beyond / least * (1.0 + 1e-12),
            gamma_error: 1.01 * rounding * graph.reach * graph.reach / least,
            sifted_lines: (32.0 + 2.5 * usual_lines).min(1e6) as f32,
            scalar_lines: (2000.0 + 4.0 * usual_lines).min(1e7) as u32,
        })
    }
}

/// The current cell of every lane. Coordinates are in the order `k`, `j`, `i`.
#[derive(Default)]
pub struct Frames {
    /// The rows, as integer combinations of the anchor's.
    change: [[Column<f64>; 3]; 3],
    /// The least and greatest value of each coordinate.
    pub least: [Column<f64>; 3],
    pub greatest: [Column<f64>; 3],
    /// `Q = square i^2 + 2 (linear . (k, j)) i + constant . (k^2, k j, j^2)`, with `square > 0`.
    pub square: Column<f64>,
    pub linear: [Column<f64>; 2],
    pub constant: [Column<f64>; 3],
    /// At least `|Q|` at every point of the cell; NaN if there is no such bound.
    pub tolerance: Column<f64>,
    /// The moves of the reduction on the way in, and the next cell's shapes on the way out.
    exchange: [[Column<f64>; 3]; 3],
}

/// A row's `(alpha, beta, gamma)`, with bounds on their error and their size.
#[derive(Clone, Copy)]
struct Row<V> {
    entries: [V; 3],
    error: V,
    size: V,
}

impl Frames {
    #[inline(always)]
    pub fn change(&self, lane: usize) -> Change {
        let row = |[a, b, c]: &[Column<f64>; 3]| [a[lane], b[lane], c[lane]];
        [
            row(&self.change[0]),
            row(&self.change[1]),
            row(&self.change[2]),
        ]
    }

    pub fn set_change(&mut self, lane: usize, change: Change) {
        let entries = self.change.as_flattened_mut().iter_mut();
        for (column, value) in entries.zip(change.as_flattened()) {
            column[lane] = *value;
        }
    }

    /// Applies the moves in `shapes`, and frames the cell at `offset` half cells from the anchor.
    /// Leaves the rows of the cell after it in `shapes`.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        anchors: &Anchors,
        shapes: &mut Shapes,
        offset: f64,
        limits: &Limits,
    ) {
        for (wide, narrow) in self.exchange.iter_mut().zip(&shapes.0) {
            for c in 0..3 {
                wide[c].widen(&narrow[3 + c]);
            }
        }
        for first in (0..LANES).step_by(S::f64s::LEN) {
            let rows = self.rows(simd, first, anchors, offset, limits);
            for (r, row) in rows.iter().enumerate() {
                self.bound_coordinate::<S>(first, r, row, limits.eta);
                let [alpha, beta, gamma] = row.entries;
                let next = &mut self.exchange[r];
                next[0].store(first, gamma.mul_add(4.5, beta.mul_add(2.0, alpha)));
                next[1].store(first, gamma.mul_add(4.0, beta) * BETA_WEIGHT);
                next[2].store(first, gamma * GAMMA_WEIGHT);
            }
            self.form_quadratic(simd, first, &rows, limits.eta);
        }
        for (wide, narrow) in self.exchange.iter().zip(&mut shapes.0) {
            for c in 0..3 {
                narrow[c].narrow(&wide[c]);
            }
        }
    }

    /// The change may round when it grows large, but its entries stay integers, and the rows are
    /// computed from the entries as they are. Each term of a row is rounded at most 12 times,
    /// counting the 5 of the anchor.
    #[inline(always)]
    fn rows<S: Simd>(
        &mut self,
        simd: S,
        first: usize,
        anchors: &Anchors,
        offset: f64,
        limits: &Limits,
    ) -> [Row<S::f64s>; 3] {
        let zero = S::f64s::splat(simd, 0.0);
        // Gamma(x) = x^2 h(x); Horner's rule gives h, h' and h''/2.
        let (mut h, mut h1, mut h2) = (zero, zero, zero);
        for column in anchors.gamma.iter().rev() {
            h2 = h2.mul_add(offset, h1);
            h1 = h1.mul_add(offset, h);
            h = h.mul_add(offset, column.load::<S, S::f64s>(simd, first));
        }
        let level = h * (offset * offset);
        let slope = h1.mul_add(offset, h + h) * offset;
        let bend = h2.mul_add(offset, h1 + h1).mul_add(offset, h);

        let mut old = [[zero; 3]; 3];
        for (r, row) in self.change.iter().enumerate() {
            for (c, column) in row.iter().enumerate() {
                old[c][r] = column.load(simd, first);
            }
        }
        let mut rows = [Row {
            entries: [zero; 3],
            error: zero,
            size: zero,
        }; 3];
        for (r, row) in rows.iter_mut().enumerate() {
            let moves = load_three(simd, &self.exchange[r], first);
            let (mut change, mut absolute) = ([zero; 3], [zero; 3]);
            for c in 0..3 {
                change[c] = dot(&moves, &old[c]);
                absolute[c] = change[c].abs();
                self.change[r][c].store(first, change[c]);
            }
            let alpha = dot(&change, &load_three(simd, &anchors.measures[0], first));
            let beta = dot(&change, &load_three(simd, &anchors.measures[1], first));
            let mu = dot(&change, &load_three(simd, &anchors.measures[2], first));
            let entries = [
                mu.mul_add(level, beta.mul_add(offset, alpha)),
                mu.mul_add(slope, beta),
                mu * bend,
            ];
            let weight = dot(&absolute, &load_three(simd, &anchors.weights, first));
            let gamma = entries[2].abs();
            let error = gamma.mul_add(limits.gamma_error, weight * (13.0 * ROUNDOFF));
            *row = Row {
                entries,
                error,
                size: entries[0].abs() + entries[1].abs() + gamma + error,
            };
        }
        rows
    }

    /// A coordinate is `Z (alpha + beta x + gamma (x^2 + e))`. The parabola `(x, x^2)` lies in
    /// the hull of `(+-1, 1)` and `(+-1/2, 0)`. The error term is at least 13 `u` of the row's
    /// size, so doubling it covers the rounding here.
    #[inline(always)]
    fn bound_coordinate<S: Simd>(&mut self, first: usize, r: usize, row: &Row<S::f64s>, eta: f64) {
        let [alpha, beta, gamma] = row.entries;
        let (ends, beta) = (alpha + gamma, beta.abs());
        let margin = gamma.abs().mul_add(eta, row.error * 2.0);
        let greatest = (ends + beta).max(beta.mul_add(0.5, alpha)).max(0.0);
        let least = (ends - beta).min(beta.mul_add(-0.5, alpha)).min(0.0);
        self.greatest[r].store(first, (greatest + margin).floor());
        self.least[r].store(first, (least - margin).ceil());
    }

    #[inline(always)]
    fn form_quadratic<S: Simd>(
        &mut self,
        simd: S,
        first: usize,
        [k, j, i]: &[Row<S::f64s>; 3],
        eta: f64,
    ) {
        let of_k = cross(&j.entries, &i.entries);
        let of_j = cross(&i.entries, &k.entries);
        let of_i = cross(&k.entries, &j.entries);
        let determinant = dot(&of_i, &i.entries);

        let pair = k.size * j.size;
        let product = pair * i.size;
        let error = (k.error.mul_add(j.size, j.error * k.size))
            .mul_add(i.size, i.error.mul_add(pair, product * (8.0 * ROUNDOFF)));
        let size = determinant.abs();
        let rounding = (error * error).mul_add(24.0, product * product * (1024.0 * ROUNDOFF));
        let tolerance = size.mul_add(eta, error * 12.0).mul_add(size, rounding);
        // The first test shows that the rows are independent, so that only the origin has the
        // coordinates 0. The limits on the sizes rule out underflow and overflow. NaN fails.
        let certified = (error * 1000.0).simd_le(size)
            & (k.size + j.size + i.size).simd_lt(1e15)
            & k.size.min(j.size).min(i.size).simd_gt(1e-15);
        let unbounded = S::f64s::splat(simd, f64::NAN);
        (self.tolerance).store(first, certified.select(tolerance, unbounded));

        // Only |Q| matters, so its sign is chosen. Raising `square` to one rounding error of its
        // terms keeps the roots finite.
        let square = polar(&of_i, &of_i);
        let sign = S::f64s::splat(simd, 1.0).copysign(square);
        (self.square).store(first, square.abs().max(pair * pair * ROUNDOFF));
        self.linear[0].store(first, polar(&of_i, &of_k) * sign);
        self.linear[1].store(first, polar(&of_i, &of_j) * sign);
        self.constant[0].store(first, polar(&of_k, &of_k) * sign);
        self.constant[1].store(first, polar(&of_k, &of_j) * (sign + sign));
        self.constant[2].store(first, polar(&of_j, &of_j) * sign);
    }
}

#[inline(always)]
fn load_three<S: Simd>(simd: S, columns: &[Column<f64>; 3], first: usize) -> [S::f64s; 3] {
    let [a, b, c] = columns;
    [
        a.load(simd, first),
        b.load(simd, first),
        c.load(simd, first),
    ]
}

#[inline(always)]
fn cross<S: Simd, V: SimdFloat<S>>(a: &[V; 3], b: &[V; 3]) -> [V; 3] {
    [
        a[1].mul_sub(b[2], a[2] * b[1]),
        a[2].mul_sub(b[0], a[0] * b[2]),
        a[0].mul_sub(b[1], a[1] * b[0]),
    ]
}

/// The symmetric bilinear form of `Q = U^2 - Z W`.
#[inline(always)]
fn polar<S: Simd, V: SimdFloat<S, Element = f64>>(a: &[V; 3], b: &[V; 3]) -> V {
    a[0].mul_add(b[2], a[2] * b[0]).mul_add(-0.5, a[1] * b[1])
}
