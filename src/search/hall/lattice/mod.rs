//! Hall's search in time `X^(1/2) log X`, by symmetric squares (Elkies, section 4.2).
//!
//! A result gives a binary quadratic form of nearly zero discriminant, whose double root `r` is
//! bounded. A walk through the Farey fractions of order about `X^(1/4)` reduces the plane lattice
//! of every `r` at once, and a result belongs to the arc between the fractions on either side.

mod arc;
mod expansion;

use super::equation::Equation;
use crate::{
    arith::{
        magnitude::{ceil_exp2, log2},
        modular::gcd_and_cofactor,
        signs::constant_sign_ranges,
    },
    search::{Heights, Plan, Sink, Tuning},
};
use arc::{Arc, Fraction};
use dashu::{base::Abs, integer::IBig};
use expansion::Expansion;
use std::ops::{ControlFlow, Range};

/// The greatest `a` over the square of the order: about the number of rows of an arc.
const ROWS: f64 = 10.0;

/// A longer line is solved as a whole.
const LONG_LINE: u64 = 256;

const UNIT_COST: f64 = 0.01;

pub struct LatticePlan<'a> {
    equation: &'a Equation,
    heights: Heights,
    expansion: Expansion,
    /// The order of the Farey fractions.
    order: i64,
    /// Unit `n` has the roots above `(n - half) / parts`, up to the next such fraction.
    parts: i64,
    half: i64,
    cost: f64,
}

impl<'a> LatticePlan<'a> {
    /// `None` if `x` is too small for the series, or the numbers too large for machine words.
    pub fn new(equation: &'a Equation, heights: Heights, tuning: Tuning) -> Option<Self> {
        let expansion = Expansion::new(equation, heights)?;
        let Expansion {
            leading: [_, top],
            reach,
            ..
        } = expansion;
        let order = (top / (ROWS * tuning.cell_scale()))
            .sqrt()
            .clamp(1.0, top.sqrt());
        // Arcs, their rows and lines, and the candidates, for each unit of length in r.
        let (arcs, rows) = (0.3 * order * order, top / (order * order));
        let pad = expansion.cubic * reach * reach + order * order * expansion.error;
        let (rows, lines) = (2.3 * rows + pad, 2.0 * (rows + pad) * (rows + 3.0 * pad));
        let lines = lines / expansion.scales[2] as f64;
        let error = expansion.scaled_error + 2e-14 * top * (expansion.offset + pad * reach);
        let candidates = lines * 2.0 * error / rows;
        let density = 1e-9 * arcs * (60.0 + 15.0 * rows + 1.5 * lines + 100.0 * candidates);
        let parts = (density / UNIT_COST).max(4.0 / reach).clamp(1.0, order) as i64;
        let half = (reach * parts as f64) as i64 + 1;
        Some(Self {
            equation,
            heights,
            expansion,
            order: order as i64,
            parts,
            half,
            cost: density * 2.0 * half as f64 / parts as f64,
        })
    }

    /// The lowest terms of `numerator / parts`, and the Farey fraction before it.
    fn start(&self, numerator: i64) -> (Fraction, Fraction) {
        let (common, cofactor) = gcd_and_cofactor(numerator, self.parts);
        let (p, q) = (numerator / common, self.parts / common);
        // The fraction before has the greatest denominator s with p s = 1 (mod q).
        let s = self.order - (self.order - cofactor).rem_euclid(q);
        (((p * s - 1) / q, s), (p, q))
    }

    /// The parts of a long line on which the value is small and not 0.
    fn narrow(&self, start: [i128; 3], step: [i128; 3], count: u64) -> Vec<Range<u64>> {
        let (value, multiple) = self.expansion.value_along(self.equation, start, step);
        let bound = ceil_exp2(self.equation.log_bound(self.heights, 0.0) + log2(&multiple));
        let boundaries = [-1, 0, 1].map(|side| {
            let mut boundary = value.clone();
            boundary[0] += &bound * side;
            boundary
        });
        let mut ranges = constant_sign_ranges(&boundaries, count);
        ranges.retain(|range| {
            let terms = value.iter().rev();
            let size = terms.fold(IBig::ZERO, |sum, c| sum * range.start + c).abs();
            !size.is_zero() && size <= bound
        });
        ranges
    }

    /// Offers a form if its root is above `left` and at most `right`.
    fn offer(
        &self,
        form: [i128; 3],
        [left, right]: [Fraction; 2],
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        let is_above = |(p, q): Fraction| form[1] * i128::from(q) > 2 * form[0] * i128::from(p);
        let in_range = |x: &IBig| u128::try_from(x).is_ok_and(|x| self.heights.contains(x));
        if is_above(left)
            && !is_above(right)
            && let Some([x, y]) = self.expansion.pair(form)
            && in_range(&x)
        {
            return self.equation.offer(&x, &y, sink);
        }
        ControlFlow::Continue(())
    }

    fn search(&self, ends: [Fraction; 2], sink: &mut dyn Sink) -> ControlFlow<()> {
        Arc::new(&self.expansion, ends[0], ends[1]).lines(&mut |start, step, count| {
            let mut offer = |i: u64| {
                if i.is_multiple_of(4096) {
                    sink.pulse()?;
                }
                self.offer(
                    [0, 1, 2].map(|c| start[c] + i128::from(i) * step[c]),
                    ends,
                    sink,
                )
            };
            if count > LONG_LINE {
                self.narrow(start, step, count)
                    .into_iter()
                    .flatten()
                    .try_for_each(offer)
            } else {
                (0..count).try_for_each(&mut offer)
            }
        })
    }
}

impl Plan for LatticePlan<'_> {
    fn units(&self) -> u64 {
        2 * self.half as u64
    }

    fn cost_before(&self, unit: u64) -> f64 {
        self.cost * unit as f64 / self.units() as f64
    }

    fn run(&self, unit: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        let numerator = unit as i64 - self.half;
        let ((mut before, mut left), (_, end)) = (self.start(numerator), self.start(numerator + 1));
        while left != end {
            let multiple = (self.order + before.1) / left.1;
            let right = (multiple * left.0 - before.0, multiple * left.1 - before.1);
            self.search([left, right], sink)?;
            (before, left) = (left, right);
        }
        ControlFlow::Continue(())
    }
}
