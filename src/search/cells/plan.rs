//! Work units for a tree of cells.
//!
//! The top of the tree is cut into parts. The bits of a unit then choose a way down from one part,
//! at the cells that have two halves. Random ways down estimate the cost (Knuth, 1975).

use crate::{
    InputError,
    search::{Plan, Sink, work::digest},
};
use std::{collections::VecDeque, ops::ControlFlow};
use xxhash_rust::xxh3::xxh3_64_with_seed;

const UNIT_COST: f64 = 0.01;

/// The most parts and probes, and the modelled seconds after which no more are made.
const MOST_PARTS: usize = 1024;
const MOST_PROBES: usize = 256;
const PLANNING_COST: f64 = 0.02;
const FEWEST_PROBES: usize = 4;

/// A tree whose leaves each list their own results. It must be the same on every machine.
pub trait Subdivision: Send + Sync {
    type Cell: Clone + Send + Sync;

    /// The halves that may hold results; `None` for a leaf.
    fn halves(&self, cell: &Self::Cell) -> Option<[Option<Self::Cell>; 2]>;

    fn list(&self, leaf: &Self::Cell, sink: &mut dyn Sink) -> ControlFlow<()>;

    /// The modelled seconds to halve a cell, or to list a leaf.
    fn cost(&self, cell: &Self::Cell) -> f64;
}

pub struct CellPlan<S: Subdivision> {
    tree: S,
    parts: Vec<S::Cell>,
    /// A part has `2^depth` units.
    depth: u32,
    cost: f64,
}

/// An estimate of the cost of all below a cell, and the cost of the way that gave it.
fn probe<S: Subdivision>(tree: &S, start: &S::Cell, seed: u64) -> [f64; 2] {
    let (mut cell, mut alike, mut costs) = (start.clone(), 1.0, [0.0; 2]);
    for level in 0u64.. {
        let (own, halves) = (tree.cost(&cell), tree.halves(&cell));
        costs[0] += alike * own;
        costs[1] += if halves.is_some() { own } else { 0.0 };
        cell = match halves {
            Some([Some(lower), Some(upper)]) => {
                alike *= 2.0;
                let is_upper = xxh3_64_with_seed(&level.to_le_bytes(), seed) & 1 == 1;
                if is_upper { upper } else { lower }
            }
            Some([Some(only), None] | [None, Some(only)]) => only,
            _ => break,
        };
    }
    costs
}

impl<S: Subdivision> CellPlan<S> {
    /// # Errors
    /// When the search has too many units to number.
    pub fn new(tree: S, roots: impl IntoIterator<Item = S::Cell>) -> Result<Self, InputError> {
        let (mut open, mut parts, mut spent) = (VecDeque::from_iter(roots), Vec::new(), 0.0);
        while open.len() + parts.len() < MOST_PARTS
            && spent < PLANNING_COST
            && let Some(cell) = open.pop_front()
        {
            match tree.halves(&cell) {
                Some(halves) => {
                    spent += tree.cost(&cell);
                    open.extend(halves.into_iter().flatten());
                }
                None => parts.push(cell),
            }
        }
        let (mut probes, mut below, mut ways) = (0, 0.0, 0.0);
        while !open.is_empty()
            && probes < MOST_PROBES
            && (probes < FEWEST_PROBES || ways < PLANNING_COST)
        {
            // Multiples of the golden ratio spread evenly.
            let place = (probes as f64 * 0.618_033_988_749_895 + 0.5).fract() * open.len() as f64;
            let [estimate, way] = probe(&tree, &open[place as usize], probes as u64);
            (probes, below, ways) = (probes + 1, below + estimate, ways + way);
        }
        let [below, way] = [below, ways].map(|sum| sum / probes.max(1) as f64);
        let leaves: f64 = parts.iter().map(|leaf| tree.cost(leaf)).sum();
        let cost = leaves + below * open.len() as f64;
        // A unit pays for the way down to it, which must stay the smaller part.
        let depth = libm::log2(below / UNIT_COST.max(16.0 * way)) as u32;
        parts.extend(open);
        if depth > 50 {
            return Err(crate::cover::endless());
        }
        Ok(Self {
            tree,
            parts,
            depth,
            cost,
        })
    }

    fn search(&self, start: S::Cell, sink: &mut dyn Sink) -> ControlFlow<()> {
        let mut cells = vec![start];
        while let Some(cell) = cells.pop() {
            sink.pulse()?;
            match self.tree.halves(&cell) {
                Some(halves) => cells.extend(halves.into_iter().flatten()),
                None => self.tree.list(&cell, sink)?,
            }
        }
        ControlFlow::Continue(())
    }
}

impl<S: Subdivision> Plan for CellPlan<S> {
    fn units(&self) -> u64 {
        (self.parts.len() as u64) << self.depth
    }

    fn cost_before(&self, unit: u64) -> f64 {
        self.cost * unit as f64 / self.units().max(1) as f64
    }

    /// The cost depends on nearly every choice that shapes the tree.
    fn fingerprint(&self) -> u64 {
        digest(&format!("cells {} {:x}", self.depth, self.cost.to_bits()))
    }

    fn run(&self, unit: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        let mut cell = self.parts[(unit >> self.depth) as usize].clone();
        let (mut bits, mut left) = (unit & ((1 << self.depth) - 1), self.depth);
        while left > 0 {
            sink.pulse()?;
            cell = match self.tree.halves(&cell) {
                Some([Some(lower), Some(upper)]) => {
                    let is_upper = bits & 1 == 1;
                    (bits, left) = (bits >> 1, left - 1);
                    if is_upper { upper } else { lower }
                }
                Some([Some(only), None] | [None, Some(only)]) => only,
                // A leaf on the way belongs to the first of the units that meet it.
                None if bits == 0 => break,
                _ => return ControlFlow::Continue(()),
            };
        }
        self.search(cell, sink)
    }
}
