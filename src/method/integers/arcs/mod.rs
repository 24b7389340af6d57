//! Any plane curve, by lattices on its real arcs (after Elkies, section 4.2).
//!
//! An integer polynomial that is less than 1 in size on an arc vanishes at every integer point of
//! it. Those points are then among the few in which the two curves meet.

mod crossings;
mod forms;
mod strip;
mod walk;

use super::{
    Equation, Interval, Jobs, Receiver, each_solution,
    jobs::{UNIT_COST, part},
    sectors::{Curve, Sector},
    size,
    thue::Thue,
};
use crate::{
    InputError,
    arith::magnitude::{log2, scaled},
    cover::check_interruption,
    work::Sink,
};
use crossings::Reductions;
use dashu::{
    base::{Abs, BitTest, Signed},
    integer::IBig,
};
use forms::{Forms, smallest_monomials};
use std::sync::{Arc, OnceLock};
use strip::Branch;
use walk::{Outcome, Walk};

/// The numbers of monomials that are tried.
pub const DIMENSIONS: [u32; 7] = [3, 4, 6, 9, 12, 15, 21];

/// The nominal seconds for one column.
const COLUMN_COST: f64 = 1e-5;

/// A curve, with all that its units share.
struct Shared<'a> {
    curve: Curve,
    reductions: OnceLock<Reductions>,
    receive: Arc<Receiver<'a>>,
}

/// How a branch is to be searched, from a trial at its far end.
#[derive(Clone)]
struct Course {
    branch: Branch,
    monomials: Vec<[u32; 2]>,
    growth: f64,
    /// The bits of `x` at the trial, and by how many the radius of an arc fell short of them.
    bits: f64,
    shortfall: f64,
    precision: f64,
}

impl Course {
    fn walk<'a>(&self, shared: &'a Shared) -> Walk<'a> {
        Walk {
            curve: &shared.curve,
            reductions: &shared.reductions,
            branch: self.branch,
            forms: Forms::new(self.monomials.clone()),
            growth: self.growth,
            barren: None,
        }
    }

    /// The number of arcs in a doubling is taken to be a power of `x`.
    fn shortfall_at(&self, bits: f64) -> f64 {
        let least = self.shortfall.min(3.0);
        least + (self.shortfall - least) * (bits / self.bits).min(1.0)
    }

    /// The nominal seconds for one arc, and for the reduction that starts a unit.
    fn costs_at(&self, bits: f64) -> [f64; 2] {
        let (n, precision) = (self.monomials.len() as f64, self.precision * bits / self.bits);
        let words = 2.0 + precision / 64.0;
        let round = n * n * n * (4e-7 + 1e-8 * words);
        [4e-5 + 3.0 * round + 2e-8 * n * n * words * words, round * precision / 20.0]
    }

    /// The nominal seconds for the `x` of so many bits, as far as they are in an interval.
    fn cost(&self, xs: &Interval, bits: usize) -> f64 {
        let share = scaled(&(&xs[1] - &xs[0] + 1), -(bits as i64));
        let arcs = (share * libm::exp2(self.shortfall_at(bits as f64))).max(1.0);
        (arcs * self.costs_at(bits as f64)[0]).min(scaled(&(&xs[1] - &xs[0] + 1), 0) * COLUMN_COST * 2.0)
    }

    /// The course of least cost with at most so many monomials.
    fn choose(shared: &Shared, xs: &Interval, rank: usize, most: u32) -> Result<Self, InputError> {
        let (curve, length) = (&shared.curve, &xs[1] - &xs[0]);
        let x = &xs[0] + &length * [5, 2][usize::from(xs[0].is_negative())] / 8;
        let branch = Branch::new(curve, &x, rank);
        let bits = [log2(&x), log2(&branch.over(curve, &x, 0))].map(|own| own.max(1.0));
        let mut own = Self {
            branch,
            monomials: Vec::new(),
            growth: (bits[1] / bits[0]).max(1.0),
            bits: bits[0],
            shortfall: 0.0,
            precision: 0.0,
        };
        let total = |own: &Self| -> f64 { doublings(xs).map(|(xs, bits)| own.cost(&xs, bits)).sum() };
        let (mut best, mut log_radius) = (None::<(Self, f64)>, length.bit_len().saturating_sub(3));
        let most = if curve.tolerance.is_zero() { most } else { 3 };
        for count in DIMENSIONS.into_iter().filter(|&own| own <= most) {
            let monomials = smallest_monomials(count as usize, bits, curve.polynomial.degree_in(1));
            if monomials == own.monomials {
                continue;
            }
            own.monomials = monomials;
            let mut walk = own.walk(shared);
            own.precision = walk.precision(&x) as f64;
            let [arc, start] = own.costs_at(own.bits);
            let least = 10.0 * start + arc * (length.bit_len() as f64);
            if best.as_ref().is_some_and(|(_, seconds)| *seconds < least) {
                break;
            }
            while log_radius > 1 {
                check_interruption()?;
                let xs = [x.clone(), &x + (IBig::from(2) << log_radius)];
                match walk.try_arc(&xs, log_radius) {
                    Outcome::TooLong(halvings) => log_radius = log_radius.saturating_sub(halvings),
                    Outcome::Done(..) => break,
                }
            }
            own.shortfall = (own.bits - 1.0 - log_radius as f64).max(0.0);
            log_radius = length.bit_len().saturating_sub(3);
            let seconds = total(&own);
            if best.as_ref().is_none_or(|(_, least)| seconds < *least) {
                best = Some((own.clone(), seconds));
            }
        }
        Ok(best.expect("three monomials are always tried").0)
    }
}

/// The parts of an interval of one sign in which `x` has one number of bits, ascending.
fn doublings(xs: &Interval) -> impl Iterator<Item = (Interval, usize)> {
    let mut start = xs[0].clone();
    std::iter::from_fn(move || {
        let bits = start.clone().abs().bit_len();
        let end = match start.is_negative() {
            true => IBig::NEG_ONE << (bits - 1),
            false => (IBig::ONE << bits) - 1,
        };
        let end = end.min(xs[1].clone());
        (start <= end).then(|| ([std::mem::replace(&mut start, &end + 1), end], bits))
    })
}

fn add_branch<'a>(
    jobs: &mut Jobs<'a>,
    shared: &Arc<Shared<'a>>,
    course: &Course,
    all: &Interval,
) -> Result<(), InputError> {
    let (mut start, mut seconds) = (all[0].clone(), 0.0);
    for (xs, bits) in doublings(all) {
        let unit_cost = UNIT_COST.max(8.0 * course.costs_at(bits as f64)[1]);
        seconds += course.cost(&xs, bits);
        if seconds < unit_cost && xs[1] < all[1] {
            continue;
        }
        let xs = [std::mem::replace(&mut start, &xs[1] + 1), xs[1].clone()];
        let units = (seconds / unit_cost).floor().max(1.0);
        let name = format!("arcs {} {:x} {:x}", course.branch.rank, xs[0], xs[1]);
        let (shared, course) = (shared.clone(), course.clone());
        jobs.add(&name, [units, std::mem::take(&mut seconds)], move |unit, sink| {
            let xs = part(&xs, unit, units as u64);
            let bits = log2(&xs[0]).max(0.0);
            let log_radius = (bits - 1.0 - course.shortfall_at(bits)) as usize;
            let receive = |[x, y]: [IBig; 2], sink: &mut dyn Sink| {
                (shared.receive)(shared.curve.values(x, Some(y)), sink)
            };
            course.walk(&shared).run(xs, log_radius, sink, &receive)
        })?;
    }
    Ok(())
}

/// The equation as one of Thue's, if it is a form and a constant.
fn as_thue(curve: &Curve) -> Option<Thue> {
    let (polynomial, degree) = (&curve.polynomial, curve.polynomial.degree());
    let constant = polynomial.coefficient(&[0, 0]).abs();
    let is_form = (polynomial.terms()).all(|(own, _)| [0, degree].contains(&(own[0] + own[1])));
    (is_form && constant.is_zero() != curve.tolerance.is_zero()).then_some(())?;
    let form = Vec::from_iter((0..=degree).map(|j| polynomial.coefficient(&[degree - j, j])));
    Thue::new(&form, &(constant + &curve.tolerance))
}

/// Lattices of at most so many `monomials` on the arcs of an equation in two variables.
///
/// # Errors
/// When the degree is too high, or the units are too many.
pub fn plan<'a>(
    equation: &Equation,
    monomials: u32,
    receive: Arc<Receiver<'a>>,
) -> Result<Jobs<'a>, InputError> {
    let degree = |own: usize| equation.polynomial.degree_in(own);
    let y = (equation.free_variable()).unwrap_or(usize::from(degree(1) <= degree(0)));
    let (mut curve, mut jobs) = (Curve::new(equation, y), Jobs::default());
    let (greatest, thue) = (size(&curve.xs), as_thue(&curve));
    if let Some(Thue { bound, .. }) = &thue {
        curve.xs = super::fibre::clipped([-bound, bound.clone()], Some(&curve.xs));
    }
    let sectors = curve.sectors().ok_or_else(|| {
        InputError::new("the degree is too high for lattices on arcs").help("use --method sieve")
    })?;
    let shared = Arc::new(Shared {
        curve,
        reductions: OnceLock::new(),
        receive,
    });
    for Sector { xs, branches } in sectors {
        let own = shared.clone();
        let columns = scaled(&(&xs[1] - &xs[0] + 1), 0);
        let Some(branches) = branches.filter(|_| columns > 32.0) else {
            let name = format!("columns {:x} {:x}", xs[0], xs[1]);
            jobs.add(&name, [1.0, columns * COLUMN_COST], move |_, sink| {
                let Shared { curve, receive, .. } = &*own;
                super::each_integer(&xs, sink, |x, sink| {
                    let mut visit = |y, sink: &mut dyn Sink| receive(curve.values(x.clone(), y), sink);
                    each_solution(curve.column(&x), &curve.tolerance, curve.ys.as_ref(), sink, &mut visit)
                })
            })?;
            continue;
        };
        for rank in branches {
            let course = Course::choose(&shared, &xs, rank, monomials)?;
            add_branch(&mut jobs, &shared, &course, &xs)?;
        }
    }
    if let Some(thue) = thue.filter(|own| own.bound < greatest) {
        let (name, bits) = (format!("convergents {:x}", thue.bound), log2(&greatest));
        jobs.add(&name, [1.0, 1e-4 + 5e-9 * bits * bits], move |_, sink| {
            thue.each_large(&greatest, sink, &mut |[x, y], sink| {
                (shared.receive)(shared.curve.values(-&x, Some(-&y)), sink)?;
                (shared.receive)(shared.curve.values(x, Some(y)), sink)
            })
        })?;
    }
    Ok(jobs)
}
