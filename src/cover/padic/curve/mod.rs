//! Cuts the `p`-adic points of a curve into analytic branches, for any small prime.
//!
//! Scale a point so that its first coordinate that is a unit, its *chart*, is 1. It reduces to a
//! solution modulo `p`. Where the Jacobian has corank 1, Hensel's lemma puts all points with that
//! reduction on one [`Branch`]; at corank 0 there is one point at most. Any other solution, or a
//! whole subspace of such, is blown up into a smaller [`Region`], whose equations are freed of
//! factors `p`, and the same is done there. That ends at once for a smooth curve of good reduction,
//! after a few steps at a bad prime, and around a singular point when the region is so small that
//! it holds one wanted point at most.
//!
//! The pieces are disjoint, and together hold every point. No step assumes that the variety is a
//! curve, or reduced: if it is not, the work only runs out.

mod branch;
mod region;
mod solutions;

pub use branch::Branch;

use crate::{
    algebra::Polynomial,
    arith::modular::valuation,
    cover::{check_interruption, uninterrupted},
};
use dashu::integer::IBig;
use region::{Flat, Region};
use solutions::Reduction;
use std::{ops::ControlFlow, sync::Arc};

/// The primes that a cover may use are below this.
pub const PRIME_BOUND: u32 = 128;

/// The most solutions modulo `p` of one region. A curve has about `p`.
const MOST_SOLUTIONS: usize = 4000;

/// Counts nominal nanoseconds, so that a cover is given up on every machine or on none.
pub struct Work {
    pub spent: f64,
    pub allowed: f64,
}

pub struct Exhausted;

impl Work {
    pub fn seconds(allowed: f64) -> Self {
        Self {
            spent: 0.0,
            allowed: 1e9 * allowed,
        }
    }

    fn spend(&mut self, nanoseconds: f64) -> Result<(), Exhausted> {
        self.spent += nanoseconds;
        if self.spent > self.allowed || check_interruption().is_err() {
            Err(Exhausted)
        } else {
            Ok(())
        }
    }
}

/// A projective variety.
pub struct Curve {
    equations: Vec<Polynomial>,
}

/// The points whose coordinates on a chart are these modulo `p^digits`.
pub struct Neighbourhood {
    pub centre: Vec<IBig>,
    pub digits: usize,
}

/// A small region, and a neighbourhood that holds it.
pub struct Remnant {
    pub around: Neighbourhood,
    region: Region,
}

impl Remnant {
    pub fn holds(&self, point: &[IBig], prime: u32) -> bool {
        self.region.variables_at(point, prime).is_some()
    }
}

#[derive(Default)]
pub struct Cover {
    pub branches: Vec<Branch>,
    /// The small regions around singular points.
    pub remnants: Vec<Remnant>,
}

impl Curve {
    pub fn new(equations: &[Polynomial]) -> Self {
        Self {
            equations: solutions::independent(equations),
        }
    }

    /// `is_small` tells when a region need not be cut further.
    pub fn cover(
        &self,
        prime: u32,
        work: &mut Work,
        is_small: impl Fn(&Neighbourhood) -> bool,
    ) -> Result<Cover, Exhausted> {
        let mut cover = Cover::default();
        let mut open = vec![(Region::whole(self.equations.clone()), None)];
        while let Some((region, chart)) = open.pop() {
            let (branches, parts) = self.cut(region, chart, prime, work, false)?;
            cover.branches.extend(branches);
            for (part, chart) in parts {
                let digits = valuation(part.axes.iter().flatten(), prime, usize::MAX);
                let around = Neighbourhood {
                    centre: part.centre.clone(),
                    digits,
                };
                match digits == usize::MAX || is_small(&around) {
                    true => cover.remnants.push(Remnant {
                        around,
                        region: part,
                    }),
                    false => open.push((part, Some(chart))),
                }
            }
        }
        Ok(cover)
    }

    /// Whether there is provably no point over `Q_p`.
    pub fn is_insoluble(&self, prime: u32, work: &mut Work) -> Result<bool, Exhausted> {
        const MOST_REGIONS: usize = 40;
        let mut open = vec![(Region::whole(self.equations.clone()), None)];
        for _ in 0..MOST_REGIONS {
            let Some((region, chart)) = open.pop() else {
                return Ok(true);
            };
            let (branches, parts) = self.cut(region, chart, prime, work, true)?;
            if !branches.is_empty() {
                break;
            }
            open.splice(
                ..0,
                parts.into_iter().map(|(part, chart)| (part, Some(chart))),
            );
        }
        Ok(false)
    }

    /// The branches of a region, and its parts that are not yet understood. Without a `chart` it is
    /// the whole space. With `stops`, the first branch is all that is wanted.
    #[expect(clippy::type_complexity, reason = "two lists")]
    fn cut(
        &self,
        mut region: Region,
        chart: Option<usize>,
        prime: u32,
        work: &mut Work,
        stops: bool,
    ) -> Result<(Vec<Branch>, Vec<(Region, usize)>), Exhausted> {
        let reduction = Reduction::saturating(&mut region.equations, prime, work)?;
        let (region, count) = (Arc::new(region), self.equations[0].variables());
        let (mut branches, mut parts) = (Vec::new(), Vec::new());
        for own in chart.map_or(0..count, |own| own..own + 1) {
            let (mut singular, mut visited) = (Vec::<Vec<u32>>::new(), 0);
            let mut visit = |point: &[u32]| {
                // Within a chart, its variable no longer occurs.
                if chart.is_some() && point[own] > 0 {
                    return ControlFlow::Continue(());
                }
                visited += 1;
                let (equations, unknowns) = reduction.regular_part(point, own);
                // On a line, only a simple root tells anything.
                match unknowns.len() >= count.saturating_sub(2).max(1).min(count - 1) {
                    true => branches.push(Branch::new(
                        region.clone(),
                        prime,
                        own,
                        point,
                        equations,
                        unknowns,
                    )),
                    false => singular.push(point.to_vec()),
                }
                match visited > MOST_SOLUTIONS || stops && !branches.is_empty() {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            };
            let mut start = Vec::from_iter(
                (0..=own)
                    .map(|place| u32::from(place == own))
                    .filter(|_| chart.is_none()),
            );
            let flow = reduction.each_solution(&mut start, work, &mut visit)?;
            work.spend(visited as f64 * reduction.gradient_work())?;
            match flow {
                ControlFlow::Break(()) if visited > MOST_SOLUTIONS => return Err(Exhausted),
                ControlFlow::Break(()) => break,
                ControlFlow::Continue(()) => {}
            }
            while let Some(point) = singular.last().cloned() {
                let (flat, mut part) = widest_part(&region, point, &singular, (own, prime), work)?;
                singular.retain(|other| !flat.holds(other, prime));
                part.equations
                    .iter_mut()
                    .for_each(|own| *own = own.primitive_part());
                // On a chart, forms of different degrees can become dependent.
                if chart.is_none() {
                    part.equations = solutions::independent(&part.equations);
                }
                if !part.equations.is_empty() {
                    parts.push((part, own));
                } else {
                    return Err(Exhausted);
                }
            }
        }
        Ok((branches, parts))
    }
}

/// A guess, from whether a curve has as many singular points as a curve has points, at two primes.
pub fn has_multiple_component(equations: &[Polynomial]) -> bool {
    const MANY: usize = 8;
    let (count, mut equations) = (equations[0].variables(), solutions::independent(equations));
    let mut is_multiple = |prime: u32| -> Result<bool, Exhausted> {
        let (work, mut singular) = (&mut Work::seconds(0.02), 0);
        let reduction = Reduction::saturating(&mut equations, prime, work)?;
        for chart in 0..count {
            let mut visit = |point: &[u32]| {
                singular += usize::from(reduction.regular_part(point, chart).1.len() + 2 < count);
                match singular < MANY {
                    true => ControlFlow::Continue(()),
                    false => ControlFlow::Break(()),
                }
            };
            let mut start = Vec::from_iter((0..=chart).map(|place| u32::from(place == chart)));
            if reduction
                .each_solution(&mut start, work, &mut visit)?
                .is_break()
            {
                return Ok(true);
            }
        }
        Ok(false)
    };
    uninterrupted(|| {
        [17, 19]
            .into_iter()
            .all(|prime| is_multiple(prime).unwrap_or(false))
    })
}

/// The part of a region over a singular solution, or over a whole subspace of them on which the
/// equations vanish identically. Two branches that touch then cost one region a level, and not `p`.
fn widest_part(
    region: &Region,
    point: Vec<u32>,
    singular: &[Vec<u32>],
    (chart, prime): (usize, u32),
    work: &mut Work,
) -> Result<(Flat, Region), Exhausted> {
    let (mut flat, mut widest) = (
        Flat {
            base: point,
            directions: Vec::new(),
        },
        None,
    );
    for other in singular.iter().filter(|_| !region.must_narrow()) {
        let Some(wider) = flat
            .through(other, prime)
            .filter(|own| own.directions.len() + 1 < other.len())
        else {
            continue;
        };
        work.spend(20.0 * singular.len() as f64)?;
        let inside = singular
            .iter()
            .filter(|own| wider.holds(own, prime))
            .count();
        if (prime as usize).checked_pow(wider.directions.len() as u32) == Some(inside) {
            work.spend(region.part_work(&wider))?;
            let part = region.part(&wider, chart, prime);
            if part
                .equations
                .iter()
                .all(|own| own.terms().all(|(_, c)| c % i64::from(prime) == 0))
            {
                (flat, widest) = (wider, Some(part));
            }
        }
    }
    work.spend(region.part_work(&flat))?;
    let part = widest.unwrap_or_else(|| region.part(&flat, chart, prime));
    Ok((flat, part))
}
