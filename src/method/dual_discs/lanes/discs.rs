//! The forms of one disc in each lane, and the step from a disc to one of its parts.
//!
//! The forms are exact combinations of those of an exact disc, but only their series are kept
//! exactly. Their coefficients are floats, with a bound on the error.

use super::{
    super::{forms::Lengths, series::Series},
    saturation::Saturation,
    series::{LaneSeries, ROW_BOUND, Radix},
};
use crate::{
    arith::{
        lanes::{Mask, Reals, dot_products, rounded},
        vector::set_bits,
    },
    lattice::lockstep::LockstepLll,
};
use dashu::integer::IBig;
use fearless_simd::prelude::*;

/// At least the relative error of a sum of 64 products, times a rounded inverse.
const ROUNDING: f64 = 2e-14;

/// Covers the rounding of the bounds themselves.
const MARGIN: f64 = 1.0 + 1e-12;

/// A lane is given up once the error of a form is this part of its norm.
const GREATEST_ERROR: f64 = 1.0 / 64.0;

/// LLL can cancel about this much, and still have enough digits left.
const MOST_CANCELLATION: f64 = (1u64 << 36) as f64;

pub struct Discs<S: Simd> {
    pub series: LaneSeries<S>,
    /// The digits to which the series are right.
    pub digits: Reals<S>,
    /// The coefficients of the first monomial in all the forms, then of the second, and so on. The
    /// unit is such that a form of norm below 1 is short.
    coefficients: Vec<Reals<S>>,
    /// For each form, bounds on the sum of the sizes of its coefficients and of their errors.
    norms: Vec<Reals<S>>,
    errors: Vec<Reals<S>>,
}

/// Storage that serves one step after another.
pub struct Workspace<S: Simd> {
    saturation: Saturation<S>,
    lll: LockstepLll<S>,
    vectors: Vec<Reals<S>>,
    products: Vec<Reals<S>>,
    errors: Vec<Reals<S>>,
}

impl<S: Simd> Workspace<S> {
    #[inline(always)]
    pub fn new(radix: &Radix<S>, n: usize) -> Self {
        let zeros = |count| vec![radix.splat(0.0); count];
        Self {
            saturation: Saturation::new(radix, n),
            lll: LockstepLll::new(radix.simd, n),
            vectors: zeros(n * n),
            products: Vec::new(),
            errors: zeros(n),
        }
    }
}

/// Fills some lanes from those of a source that `order` names, byte by byte.
#[inline(always)]
fn copy<S: Simd>(target: &mut [Reals<S>], source: &[Reals<S>], order: S::u8s, lanes: Mask<S>) {
    for (own, other) in target.iter_mut().zip(source) {
        *own = lanes.select(other.swizzle_dyn(order), *own);
    }
}

impl<S: Simd> Discs<S> {
    /// An exact disc in every lane.
    #[inline(always)]
    pub fn new(radix: &Radix<S>, series: &Series<IBig>, lengths: &Lengths, digits: usize) -> Self {
        let (n, in_units) = (series.count, |own| radix.splat(own / lengths.threshold));
        let coefficient = |place: usize| in_units(lengths.rows[place % n * n + place / n]);
        let bounds = |part: f64| {
            lengths
                .norms
                .iter()
                .map(|own| in_units(own * part))
                .collect()
        };
        Self {
            series: LaneSeries::new(radix, series, digits),
            digits: radix.splat(digits as f64),
            coefficients: (0..n * n).map(coefficient).collect(),
            norms: bounds(MARGIN),
            errors: bounds(ROUNDING),
        }
    }

    /// Storage for [`Self::gather`].
    #[inline(always)]
    pub fn empty(radix: &Radix<S>, n: usize) -> Self {
        let zeros = |count| vec![radix.splat(0.0); count];
        Self {
            series: LaneSeries {
                count: n,
                digits: 0,
                limbs: 0,
                terms: Vec::new(),
            },
            digits: radix.splat(0.0),
            coefficients: zeros(n * n),
            norms: zeros(n),
            errors: zeros(n),
        }
    }

    /// Takes each lane from a lane of some other discs.
    #[inline(always)]
    pub fn gather(&mut self, radix: &Radix<S>, sources: &[(&Self, usize)]) {
        let mut orders = 0;
        for (lane, (source, own)) in sources.iter().enumerate() {
            (self.digits[lane], orders) = (source.digits[*own], orders.max(source.series.orders()));
        }
        self.series.digits = self.digits.reduce_max() as usize;
        self.series.limbs = self.series.digits.div_ceil(radix.digits);
        let stride = self.series.stride();
        self.series.terms.clear();
        self.series.terms.resize(orders * stride, radix.splat(0.0));
        let order = S::u8s::from_fn(radix.simd, |byte| {
            (8 * sources[byte / 8].1 + byte % 8) as u8
        });
        let lane_numbers = Reals::<S>::from_fn(radix.simd, |lane| lane as f64);
        let mut first = 0;
        for run in sources.chunk_by(|a, b| std::ptr::eq(a.0, b.0)) {
            let (source, end) = (run[0].0, first + run.len());
            let lanes = lane_numbers.simd_ge(first as f64) & lane_numbers.simd_lt(end as f64);
            let columns = source.series.terms.chunks_exact(source.series.stride());
            for (own, other) in self.series.terms.chunks_exact_mut(stride).zip(columns) {
                copy::<S>(own, other, order, lanes);
            }
            copy::<S>(&mut self.coefficients, &source.coefficients, order, lanes);
            copy::<S>(&mut self.norms, &source.norms, order, lanes);
            copy::<S>(&mut self.errors, &source.errors, order, lanes);
            first = end;
        }
    }

    #[inline(always)]
    pub fn is_short(&self, form: usize) -> Mask<S> {
        self.norms[form].simd_lt(1.0)
    }

    #[inline(always)]
    pub fn short_count(&self, radix: &Radix<S>) -> Reals<S> {
        let mut count = radix.splat(0.0);
        for form in 0..self.norms.len() {
            count = self.is_short(form).select(count + 1.0, count);
        }
        count
    }

    /// Passes to the parts with these digits. Returns the lanes in which that has succeeded; the
    /// others hold nothing of meaning.
    #[inline(always)]
    pub fn narrow(
        &mut self,
        radix: &Radix<S>,
        digit: Reals<S>,
        workspace: &mut Workspace<S>,
    ) -> Mask<S> {
        self.series.narrow(radix, digit);
        let (n, before) = (self.series.count, self.digits);
        // One digit allows no step.
        let (mut is_sound, mut taken) = (before.simd_gt(1.0), 0);
        while self.series.digits > 1 {
            // A level takes `n - 1` digits, unless the disc is near a point of hyperosculation.
            let left = (n + 1).saturating_sub(taken).max(4);
            let most = left
                .div_ceil(left.div_ceil(radix.digits))
                .min(self.series.digits - 1);
            let is_final = (workspace.saturation).propose(radix, &self.series, taken, most);
            self.reduce(radix, is_sound, workspace);
            is_sound &= self.transform(radix, workspace);
            taken = (before - self.digits).reduce_max() as usize;
            let is_done = is_final | !is_sound | self.short_count(radix).simd_ge(2.0);
            if is_done.all_true() || taken > 2 * n + 4 {
                break;
            }
        }
        is_sound
    }

    /// Makes the combinations that were proposed short.
    #[inline(always)]
    fn reduce(&self, radix: &Radix<S>, is_sound: Mask<S>, workspace: &mut Workspace<S>) {
        let (n, mut least, mut greatest) = (self.series.count, self.norms[0], self.norms[0]);
        for norm in &self.norms {
            (least, greatest) = (least.min(*norm), greatest.max(*norm));
        }
        let step = &mut workspace.saturation;
        let is_skew = (greatest * step.divisor.value).simd_gt(least * MOST_CANCELLATION);
        set_bits((is_skew & is_sound).to_bitmask()).for_each(|lane| step.make_triangular(lane));
        let matrix = &mut step.matrix;
        dot_products(
            radix.simd,
            [matrix, &self.coefficients],
            n,
            &mut workspace.vectors,
        );
        workspace.lll.reduce(&mut workspace.vectors, matrix);
    }

    /// Replaces the forms by the combinations. Returns the lanes that pass all checks.
    #[inline(always)]
    fn transform(&mut self, radix: &Radix<S>, workspace: &mut Workspace<S>) -> Mask<S> {
        let (n, step) = (self.series.count, &workspace.saturation);
        self.digits -= step.lost;
        let mut is_sound = self.digits.simd_gt(0.0);
        for (error, norm) in self.errors.iter_mut().zip(&self.norms) {
            *error = norm.mul_add(ROUNDING, *error);
        }
        for (row, new) in step.matrix.chunks_exact(n).zip(&mut workspace.errors) {
            let [mut size, mut error] = [radix.splat(0.0); 2];
            for (entry, old) in row.iter().zip(&self.errors) {
                is_sound &= entry.simd_eq(rounded::<S>(*entry));
                (size, error) = (size + entry.abs(), entry.abs().mul_add(*old, error));
            }
            is_sound &= size.simd_lt(ROW_BOUND);
            *new = error * step.divisor.inverse * MARGIN;
        }
        std::mem::swap(&mut self.errors, &mut workspace.errors);
        let factors = [&self.coefficients[..], &step.matrix];
        dot_products(radix.simd, factors, n, &mut workspace.vectors);
        self.norms.copy_from_slice(&self.errors);
        let columns = workspace.vectors.chunks_exact(n);
        for (own, sums) in self.coefficients.chunks_exact_mut(n).zip(columns) {
            for ((own, sum), norm) in own.iter_mut().zip(sums).zip(&mut self.norms) {
                *own = *sum * step.divisor.inverse;
                *norm = own.abs().mul_add(MARGIN, *norm);
            }
        }
        for (error, norm) in self.errors.iter().zip(&self.norms) {
            is_sound &= error.simd_lt(*norm * GREATEST_ERROR) & norm.simd_gt(1e-200);
        }
        let digits = self.digits.reduce_max().max(1.0) as usize;
        let change = (&step.matrix[..], step.divisor);
        is_sound & (self.series).transform(radix, change, digits, &mut workspace.products)
    }
}
