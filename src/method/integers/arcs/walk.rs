//! Walks along one branch, in arcs that are as long as the lattices allow.

use super::{
    super::{
        Interval, each_integer, fibre,
        sectors::{Curve, rows},
        size,
    },
    crossings::{Columns, Reductions},
    forms::Forms,
    strip::{Branch, Strip},
};
use crate::{algebra::Polynomial, arith::magnitude::log2, work::Sink};
use dashu::{base::BitTest, integer::IBig};
use std::{ops::ControlFlow, sync::OnceLock};

pub type Visit<'a> = dyn Fn([IBig; 2], &mut dyn Sink) -> ControlFlow<()> + 'a;

pub struct Walk<'a> {
    pub curve: &'a Curve,
    pub reductions: &'a OnceLock<Reductions>,
    pub branch: Branch,
    pub forms: Forms,
    /// The bits of `y` for each bit of `x`, or 1 if that is more.
    pub growth: f64,
    /// The last form that was proved to meet the curve at no integer point.
    pub barren: Option<Polynomial>,
}

/// What became of an arc.
pub enum Outcome {
    /// Its integer points are in these columns. By how many doublings the next may grow.
    Done(Columns, isize),
    /// It should be halved so many times.
    TooLong(usize),
}

impl Walk<'_> {
    /// The fractional bits of a strip: twice those of the greatest monomial.
    pub fn precision(&self, x: &IBig) -> usize {
        let degree = |&[i, j]: &[u32; 2]| f64::from(i) + f64::from(j) * self.growth;
        let degree = self.forms.monomials.iter().map(degree).fold(0.0, f64::max);
        // A curve with large coefficients may be one with small ones, moved far away.
        let polynomial = &self.curve.polynomial;
        let offset = polynomial.coefficient_bits() / f64::from(polynomial.degree());
        (2.0 * degree * log2(x).max(offset).max(4.0)) as usize + 64
    }

    /// Tries the columns `xs`, which start the interval of a radius `2^log_radius`.
    pub fn try_arc(&mut self, xs: &Interval, log_radius: usize) -> Outcome {
        let (curve, n) = (self.curve, self.forms.monomials.len());
        let interval = (&xs[0] + (IBig::ONE << log_radius), log_radius);
        // Forms of many monomials can be very steep across the curve, and so need a thin strip.
        let order = n + 1 + ((n - 3).pow(2) / 4).min(3 * n);
        let shape = [order, self.precision(&size(xs))];
        let Some(strip) = Strip::new(curve, self.branch, interval, shape) else {
            return Outcome::TooLong(1);
        };
        let sizes = self.forms.reduce(&strip);
        // Halving an arc shortens its forms by about so many bits.
        let gain = (n - 1) as f64 / 2.0;
        for (form, size) in sizes
            .iter()
            .enumerate()
            .take_while(|(_, size)| **size < 0.0)
        {
            let form = self.forms.polynomial(form);
            if strip.is_small(&rows(&form))
                && let Some(columns) = self.crossings(form, xs)
            {
                let may_grow = *size < -gain && strip.strain < 0.45;
                return Outcome::Done(columns, isize::from(may_grow));
            }
        }
        // The first may be the constant 1.
        Outcome::TooLong(1 + (sizes[1] / (gain + 1.0)) as usize)
    }

    fn crossings(&mut self, form: Polynomial, xs: &Interval) -> Option<Columns> {
        if form.degree() == 1 && form.degree_in(1) == 1 {
            return Some(Columns::of_line(self.curve, &form, xs));
        }
        let is_barren = self.curve.tolerance.is_zero()
            && (self.barren.as_ref() == Some(&form)
                || !(self.reductions.get_or_init(|| Reductions::new(self.curve))).may_meet(&form));
        if is_barren {
            self.barren = Some(form);
            return Some(Columns::none());
        }
        Columns::of_curve(self.curve, &form, xs)
    }

    /// The points of the branch in one column.
    fn column(&self, x: IBig, sink: &mut dyn Sink, visit: &Visit) -> ControlFlow<()> {
        let (curve, rank) = (self.curve, self.branch.rank);
        let ys = match curve.tolerance.is_zero() {
            true => (curve.walls_over(&x)[0].integer(rank)).map(|y| [y.clone(), y]),
            false => Some(fibre::intervals(&curve.column(&x), &curve.tolerance).swap_remove(rank)),
        };
        ys.into_iter().try_for_each(|ys| {
            let ys = fibre::clipped(ys, curve.ys.as_ref());
            each_integer(&ys, sink, |y, sink| visit([x.clone(), y], sink))
        })
    }

    /// Visits the points over some `x` of the sector. The first arc has about the radius given.
    pub fn run(
        &mut self,
        [mut x, end]: Interval,
        mut log_radius: usize,
        sink: &mut dyn Sink,
        visit: &Visit,
    ) -> ControlFlow<()> {
        // Where no arc works, ever longer runs of columns come between the tries.
        let mut run = 8u64;
        // An arc of a radius below 2 to this takes longer than its columns.
        let least_radius = 1 + self.forms.monomials.len() / 3;
        while x <= end {
            sink.pulse()?;
            log_radius = log_radius.min((&end - &x).bit_len().saturating_sub(1));
            if log_radius < least_radius {
                let xs = [x.clone(), (&x + run - 1u8).min(end.clone())];
                each_integer(&xs, sink, |own, sink| self.column(own, sink, visit))?;
                (x, log_radius, run) = (&xs[1] + 1, least_radius + 1, (run + run / 4).min(1024));
                continue;
            }
            let xs = [
                x.clone(),
                (&x + (IBig::from(2) << log_radius)).min(end.clone()),
            ];
            match self.try_arc(&xs, log_radius) {
                Outcome::TooLong(halvings) => log_radius = log_radius.saturating_sub(halvings),
                Outcome::Done(columns, growth) => {
                    for interval in &columns.intervals {
                        each_integer(interval, sink, |t, sink| {
                            self.column(&columns.start + &columns.step * t, sink, visit)
                        })?;
                    }
                    (x, run) = (&xs[1] + 1, 8);
                    log_radius = log_radius.saturating_add_signed(growth);
                }
            }
        }
        ControlFlow::Continue(())
    }
}
