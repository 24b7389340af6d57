//! Rational points by 2-adic lattices (Elkies, section 2.4).
//!
//! The variety is cut into patches, and a patch into discs. For a curve in `n` monomials, halving
//! a disc multiplies the index of its lattice by `2^(n (n-1) / 2)`. So if the monomials are at most
//! `N`, about `N^(2/(n-1))` discs have lattices sparse enough to list. A lattice that is crowded, as
//! along a tangent or a line of the variety, is just halved further.

mod embedding;
mod tree;
mod walk;

use super::variety::{Receiver, Variety};
use crate::{
    InputError,
    arith::magnitude::log2,
    cover::{
        Band,
        dyadic::{self, Chart, Patch},
    },
    lattice::short::{GREATEST_DIMENSION, SPARE_BITS},
    search::{Plan, Sink, Tuning, work::digest},
};
pub use embedding::{Embedding, residue};
use ruint::aliases::{U256, U512};
use std::ops::ControlFlow;
use walk::{Site, Walk};

const UNIT_COST: f64 = 0.01;

/// The paths along which the depth of a patch is probed.
const PROBES: [u64; 3] = [
    0x9e37_79b9_7f4a_7c15,
    0x6a09_e667_f3bc_c90a,
    0xbb67_ae85_84ca_a73b,
];

/// The bits of a word that the modulus leaves free.
const HEADROOM: usize = SPARE_BITS + 4;

/// Calls a method of a walk with the narrowest words that hold `bits` bits.
macro_rules! with_words {
    ($bits:expr, $walk:ident.$method:ident($($argument:expr),*)) => {
        match $bits + HEADROOM {
            ..=128 => $walk.$method::<i128>($($argument),*),
            ..=256 => $walk.$method::<U256>($($argument),*),
            _ => $walk.$method::<U512>($($argument),*),
        }
    };
}

struct Part {
    chart: usize,
    patch: Patch,
    /// The part has `2^depth` units.
    depth: usize,
    /// The units and the modelled seconds before it, and its own seconds.
    units_before: u64,
    cost_before: f64,
    cost: f64,
}

pub struct DiscPlan<'a> {
    variety: &'a Variety,
    receive: Box<Receiver<'a>>,
    band: Band,
    /// The embedding of each chart, and the bits of its modulus.
    charts: Vec<(Embedding, usize)>,
    parts: Vec<Part>,
    units: u64,
    cell_scale: f64,
}

/// The weighted degree of the monomials of embedding number `embedding`, from 1.
pub fn degree(variety: &Variety, embedding: u32) -> u32 {
    variety.weights.iter().copied().max().unwrap_or(1) + embedding - 1
}

/// The dimension of the lattices of an embedding, or why it cannot be used up to `height`.
pub fn dimension(variety: &Variety, embedding: u32, height: u64) -> Result<usize, InputError> {
    let refuse = |cause: String| {
        Err(InputError::new(cause).help("use a lower --embedding, or another method"))
    };
    let too_many = || {
        refuse(format!(
            "embedding {embedding} has more than {GREATEST_DIMENSION} monomials"
        ))
    };
    let degree = degree(variety, embedding.min(1000));
    let plain = variety.plain_coordinates().count();
    if degree as usize > GREATEST_DIMENSION
        || (plain - 1) * (degree as usize - 1) > 2 * GREATEST_DIMENSION
    {
        return too_many();
    }
    let mut greatest = 0;
    for odd in variety.plain_coordinates() {
        let chart = Embedding::new(variety, odd, degree, height.max(1));
        greatest = greatest.max(chart.bounds.len());
        if greatest > GREATEST_DIMENSION {
            return too_many();
        }
        if chart.bits(variety, height.max(1)) + HEADROOM > 512 {
            return refuse(format!(
                "embedding {embedding} needs words of more than 512 bits at this height"
            ));
        }
    }
    Ok(greatest)
}

/// The modelled seconds for a disc and its share of those above it.
pub fn disc_cost(dimension: usize, bits: usize) -> f64 {
    let words = (bits + HEADROOM).div_ceil(128).next_power_of_two() as f64;
    let n = dimension as f64;
    1e-8 * (100.0 + n * n * n * n * words * words.sqrt() * (1.0 + n / 16.0))
}

impl<'a> DiscPlan<'a> {
    pub fn new(
        variety: &'a Variety,
        embedding: u32,
        band: Band,
        tuning: Tuning,
        receive: Box<Receiver<'a>>,
    ) -> Result<Self, InputError> {
        dimension(variety, embedding, band.high)?;
        let mut plan = Self {
            variety,
            receive,
            band,
            charts: Vec::new(),
            parts: Vec::new(),
            units: 0,
            cell_scale: tuning.cell_scale(),
        };
        let sizes: f64 = variety.sizes.iter().map(log2).sum();
        let box_bits = sizes as usize + band.bits() * variety.weights.iter().sum::<u32>() as usize;
        for odd in variety.plain_coordinates() {
            let embedding = Embedding::new(variety, odd, degree(variety, embedding), band.high);
            let bits = embedding.bits(variety, band.high);
            let patches = dyadic::patches(&Chart {
                equations: &variety.equations,
                odd,
                even: variety.plain_coordinates().filter(|&c| c < odd).collect(),
                functions: &embedding.monomials,
                bits,
                small_box: box_bits.saturating_sub(8),
            })?;
            plan.charts.push((embedding, bits));
            patches.into_iter().try_for_each(|patch| plan.add(patch))?;
        }
        Ok(plan)
    }

    fn site<'s>(&'s self, chart: usize, patch: &'s Patch) -> Site<'s> {
        let (embedding, bits) = &self.charts[chart];
        let disc = disc_cost(embedding.bounds.len(), *bits);
        Site {
            variety: self.variety,
            embedding,
            patch,
            band: self.band,
            bits: *bits,
            // About as long as two more discs would take.
            few_steps: (5e7 * disc * self.cell_scale).max(8.0),
        }
    }

    /// Adds a patch of the last chart.
    fn add(&mut self, patch: Patch) -> Result<(), InputError> {
        let chart = self.charts.len() - 1;
        let site = self.site(chart, &patch);
        let (mut walk, disc) = (
            Walk::new(site),
            disc_cost(site.embedding.bounds.len(), site.bits),
        );
        let mut depths = Vec::new();
        for path in PROBES {
            depths.push(with_words!(site.bits, walk.probe(path)));
            if libm::scalbn(disc, depths[0] as i32) < UNIT_COST {
                break;
            }
        }
        let discs: f64 = depths
            .iter()
            .map(|&depth| libm::scalbn(1.0, depth as i32))
            .sum();
        let cost = disc * (4.0 + discs / depths.len() as f64);
        let least = depths.iter().copied().min().unwrap_or(0);
        // A unit pays for the path down to it, which must stay the smaller part.
        let unit_cost = UNIT_COST.max(8.0 * disc * least as f64);
        let depth = (libm::log2(cost / unit_cost) as usize).min(least);
        let units = 1u64
            .checked_shl(depth as u32)
            .and_then(|own| own.checked_add(self.units));
        let cost_before = self
            .parts
            .last()
            .map_or(0.0, |last| last.cost_before + last.cost);
        let units_before = self.units;
        self.parts.push(Part {
            chart,
            patch,
            depth,
            units_before,
            cost_before,
            cost,
        });
        self.units = units.ok_or_else(crate::cover::endless)?;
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
        self.locate(unit).map_or(0.0, |(part, index)| {
            part.cost_before + libm::scalbn(part.cost * index as f64, -(part.depth as i32))
        })
    }

    fn fingerprint(&self) -> u64 {
        self.parts.iter().fold(digest("discs"), |before, part| {
            let (embedding, bits) = &self.charts[part.chart];
            let step = |step: &dyadic::Step| (step.variable, u8::from(step.parity));
            let steps: String = (part.patch.steps.iter().map(step))
                .map(|(v, p)| format!(" {v},{p}"))
                .collect();
            digest(&format!(
                "{before} {} {} {bits} {}{steps}",
                embedding.odd,
                embedding.bounds.len(),
                part.depth
            ))
        })
    }

    fn run(&self, unit: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        let (part, index) = self.locate(unit).expect("the unit is in the plan");
        let site = self.site(part.chart, &part.patch);
        let mut walk = Walk::new(site);
        with_words!(site.bits, walk.run(part.depth, index, &*self.receive, sink))
    }
}
