//! Rational points by 2-adic lattices (Elkies, section 2.4).
//!
//! The variety is cut into patches, each given by 2-adic power series, and a patch into discs. For
//! a curve embedded by `n` monomials, halving a disc multiplies the index of its lattice by
//! `2^(n (n-1) / 2)`. So if the monomials are at most `N` in absolute value, about `N^(2/(n-1))`
//! discs have lattices sparse enough to enumerate. A disc whose lattice still has many short
//! vectors, as along a tangent or a line of the variety, is halved further.

mod space;
mod tree;
mod walk;

pub use space::{degree, dimension};

use super::variety::{Receiver, Variety};
use crate::{
    InputError,
    cover::{
        Heights64, check_interruption,
        padic::patches::{Examined, Layouts, Patch, Region},
    },
    lattice::exact::with_words,
    work::{Plan, Sink, Tuning, digest},
};
use space::Space;
use std::{collections::VecDeque, ops::ControlFlow};
use walk::Walk;

const UNIT_COST: f64 = 0.01;

/// The nominal seconds to examine a region.
const REGION_COST: f64 = 1e-4;

/// Planning stops subdividing a chart once it has this many patches and regions.
const MOST_PARTS: usize = 3000;

/// Pseudorandom paths down the tree of discs, one bit for each halving, which sample its depth.
const PROBES: [u64; 3] = [
    0x9e37_79b9_7f4a_7c15,
    0x6a09_e667_f3bc_c90a,
    0xbb67_ae85_84ca_a73b,
];

enum Work {
    /// With `2^depth` units.
    Patch { patch: Patch, depth: usize },
    /// Near singular points: one unit, which finds its own patches.
    Region(Region),
}

struct Part {
    space: usize,
    work: Work,
    /// The units and nominal seconds of all earlier parts, and the nominal seconds of one own unit.
    units_before: u64,
    cost_before: f64,
    unit_cost: f64,
}

pub struct DiscPlan<'a> {
    receive: Box<Receiver<'a>>,
    spaces: Vec<Space<'a>>,
    parts: Vec<Part>,
    units: u64,
    cost: f64,
}

/// The nominal seconds for a patch, and the fewest halvings after which a sampled disc could be
/// enumerated.
fn probe(space: &Space, patch: &Patch) -> (f64, usize) {
    let (mut walk, mut depths) = (Walk::new(space, patch), Vec::new());
    for path in PROBES {
        depths.push(with_words!(space.bits, W => walk.probe::<W>(path)));
        if libm::scalbn(space.disc_cost, depths[0] as i32) < UNIT_COST {
            break;
        }
    }
    let discs = depths.iter().map(|&depth| libm::scalbn(1.0, depth as i32));
    let discs = discs.sum::<f64>() / depths.len() as f64;
    let least = depths.into_iter().min().unwrap_or(0);
    (space.disc_cost * (4.0 + discs), least)
}

/// The nominal seconds for a region, by Knuth's estimate of a tree from one random path: each node
/// stands for all its siblings.
fn region_cost(space: &Space, mut region: Region, mut path: u64) -> f64 {
    let (chart, mut layouts, mut alike, mut cost) = (space.chart(), Layouts::default(), 1.0, 0.0);
    loop {
        cost += alike * REGION_COST;
        match chart.examine(region, &mut layouts) {
            Examined::Patch(patch) => return cost + alike * probe(space, &patch).0,
            Examined::Parts(parts) if parts.is_empty() => return cost,
            Examined::Parts(mut parts) => {
                (alike, path) = (alike * parts.len() as f64, path.rotate_right(1));
                region = parts.swap_remove((path % parts.len() as u64) as usize);
            }
        }
    }
}

impl<'a> DiscPlan<'a> {
    /// `None` as soon as the plan is seen to cost more than `ceiling`.
    pub fn new(
        variety: &'a Variety,
        embedding: u32,
        heights: Heights64,
        tuning: Tuning,
        ceiling: f64,
        receive: Box<Receiver<'a>>,
    ) -> Result<Option<Self>, InputError> {
        dimension(variety, embedding, heights.high)?;
        let mut plan = Self {
            receive,
            spaces: Vec::new(),
            parts: Vec::new(),
            units: 0,
            cost: 0.0,
        };
        for odd in variety.plain_coordinates() {
            plan.spaces
                .push(Space::new(variety, odd, embedding, heights, tuning));
            let Some(regions) = plan.add_patches(embedding > 1, ceiling)? else {
                return Ok(None);
            };
            if !regions.is_empty() {
                plan.spaces
                    .push(Space::new(variety, odd, 1, heights, tuning));
                plan.add_regions(regions)?;
            }
        }
        Ok(Some(plan))
    }

    /// Adds the patches of the last space, and returns the regions that are left; `None` once the
    /// cost passes `ceiling`. With `skips_small_regions`, those small enough to search without
    /// their equations are left too, since they gain nothing from a higher embedding.
    fn add_patches(
        &mut self,
        skips_small_regions: bool,
        ceiling: f64,
    ) -> Result<Option<Vec<Region>>, InputError> {
        let mut total = self.cost;
        let space = &self.spaces[self.spaces.len() - 1];
        let (chart, mut layouts) = (space.chart(), Layouts::default());
        let (mut open, mut left, mut works) =
            (VecDeque::from_iter(chart.whole()), Vec::new(), Vec::new());
        while open.len() + left.len() + works.len() < MOST_PARTS
            && let Some(region) = open.pop_front()
        {
            check_interruption()?;
            if skips_small_regions && chart.is_small(&region) {
                left.push(region);
                continue;
            }
            match chart.examine(region, &mut layouts) {
                Examined::Parts(parts) => open.extend(parts),
                Examined::Patch(patch) => {
                    let (cost, least) = probe(space, &patch);
                    total += cost;
                    if total > ceiling {
                        return Ok(None);
                    }
                    // Each unit repeats the halvings that lead to its disc, so it must be large
                    // enough for those to be a small part of its cost.
                    let unit_cost = UNIT_COST.max(8.0 * space.disc_cost * least as f64);
                    let depth = (libm::log2(cost / unit_cost) as usize).min(least);
                    works.push((Work::Patch { patch, depth }, depth, cost));
                }
            }
        }
        (works.into_iter()).try_for_each(|(work, depth, cost)| self.add(work, depth, cost))?;
        left.extend(open);
        Ok(Some(left))
    }

    fn add_regions(&mut self, regions: Vec<Region>) -> Result<(), InputError> {
        let space = &self.spaces[self.spaces.len() - 1];
        let sample = regions.iter().step_by(regions.len().div_ceil(12));
        let costs = (sample.zip(PROBES.into_iter().cycle()))
            .map(|(region, path)| region_cost(space, region.clone(), path));
        let costs: Vec<f64> = costs.collect();
        let cost = costs.iter().sum::<f64>() / costs.len() as f64;
        (regions.into_iter()).try_for_each(|region| self.add(Work::Region(region), 0, cost))
    }

    /// Adds `2^depth` units to the last space.
    fn add(&mut self, work: Work, depth: usize, cost: f64) -> Result<(), InputError> {
        self.parts.push(Part {
            space: self.spaces.len() - 1,
            work,
            units_before: self.units,
            cost_before: self.cost,
            unit_cost: libm::scalbn(cost, -(depth as i32)),
        });
        let units = (1u64.checked_shl(depth as u32)).and_then(|own| own.checked_add(self.units));
        self.units = units.ok_or_else(crate::cover::endless)?;
        self.cost += cost;
        Ok(())
    }

    /// The part that has a unit, or the last; and the unit's number in it.
    fn locate(&self, unit: u64) -> Option<(&Part, u64)> {
        let part =
            self.parts[..self.parts.partition_point(|part| part.units_before <= unit)].last()?;
        Some((part, unit - part.units_before))
    }
}

impl Plan for DiscPlan<'_> {
    fn units(&self) -> u64 {
        self.units
    }

    fn cost_before(&self, unit: u64) -> f64 {
        let cost = |(part, index): (&Part, u64)| part.cost_before + part.unit_cost * index as f64;
        self.locate(unit).map_or(0.0, cost)
    }

    fn fingerprint(&self) -> u64 {
        self.parts.iter().fold(digest("discs"), |before, part| {
            let (steps, depth) = match &part.work {
                Work::Patch { patch, depth } => (&patch.steps, *depth),
                Work::Region(region) => (&region.steps, 0),
            };
            let steps = steps
                .iter()
                .map(|step| format!(" {},{}", step.variable, step.parity));
            let (steps, space): (String, _) = (steps.collect(), &self.spaces[part.space]);
            let (odd, n) = (space.embedding.chart, space.embedding.bounds.len());
            digest(&format!("{before} {odd} {n} {} {depth}{steps}", space.bits))
        })
    }

    fn run(&self, unit: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        let (part, index) = self.locate(unit).expect("the unit is in the plan");
        let space = &self.spaces[part.space];
        let run = |patch: &Patch, depth: usize, sink: &mut dyn Sink| {
            let mut walk = Walk::new(space, patch);
            with_words!(space.bits, W => walk.run::<W>(depth, index, &*self.receive, sink))
        };
        let mut regions = match &part.work {
            Work::Patch { patch, depth } => return run(patch, *depth, sink),
            Work::Region(region) => vec![region.clone()],
        };
        let (chart, mut layouts) = (space.chart(), Layouts::default());
        while let Some(region) = regions.pop() {
            sink.pulse()?;
            match chart.examine(region, &mut layouts) {
                Examined::Patch(patch) => run(&patch, 0, sink)?,
                Examined::Parts(parts) => regions.extend(parts),
            }
        }
        ControlFlow::Continue(())
    }
}
