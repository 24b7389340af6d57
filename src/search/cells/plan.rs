//! Work units for a tree of cells.
//!
//! The top of the tree is cut once, in planning. The bits of a unit then choose a way down from one
//! top cell, each by taking half the parts of a cell. A sample of each level estimates the cost.

use crate::{
    InputError,
    search::{Plan, Sink, work::digest},
};
use std::{collections::VecDeque, ops::ControlFlow};
use xxhash_rust::xxh3::xxh3_64;

const UNIT_COST: f64 = 0.01;

/// The most top cells, and the modelled seconds after which no more are made.
const MOST_TOPS: usize = 1024;
const PLANNING_COST: f64 = 0.01;

/// The modelled seconds for the sample of one level, and the bounds on its size.
const SAMPLE_COST: f64 = 2e-4;
const SAMPLE_SIZES: [usize; 2] = [6, 64];

/// A tree whose leaves each list their own results. It must be the same on every machine.
pub trait Subdivision: Send + Sync {
    type Cell: Clone + Send + Sync;

    /// The parts that may hold results; `None` for a leaf.
    fn parts(&self, cell: &Self::Cell) -> Option<Vec<Self::Cell>>;

    fn list(&self, leaf: &Self::Cell, sink: &mut dyn Sink) -> ControlFlow<()>;

    /// The modelled seconds to cut a cell, or to list a leaf.
    fn cost(&self, cell: &Self::Cell) -> f64;
}

pub struct CellPlan<S: Subdivision> {
    tree: S,
    tops: Vec<S::Cell>,
    /// Each of those has `2^depth` units.
    depth: u32,
    cost: f64,
}

/// An estimate of the cost of all below some cells, and of one way down from them.
fn probe<S: Subdivision>(tree: &S, mut cells: Vec<S::Cell>) -> [f64; 2] {
    let (mut alike, mut below, mut way, mut draws) = (1.0, 0.0, 0.0, 0u64);
    while let Some(first) = cells.first() {
        let size =
            ((SAMPLE_COST / tree.cost(first)) as usize).clamp(SAMPLE_SIZES[0], SAMPLE_SIZES[1]);
        let mut sample = Vec::new();
        let whole = cells.len();
        while sample.len() < size && !cells.is_empty() {
            draws += 1;
            let place = xxh3_64(&draws.to_le_bytes()) % cells.len() as u64;
            sample.push(cells.swap_remove(place as usize));
        }
        alike *= whole as f64 / sample.len() as f64;
        cells.clear();
        for cell in &sample {
            let (own, parts) = (tree.cost(cell), tree.parts(cell));
            below += alike * own;
            way += if parts.is_some() {
                own / sample.len() as f64
            } else {
                0.0
            };
            cells.extend(parts.into_iter().flatten());
        }
    }
    [below, way]
}

impl<S: Subdivision> CellPlan<S> {
    /// # Errors
    /// When the search has too many units to number.
    pub fn new(tree: S, roots: impl IntoIterator<Item = S::Cell>) -> Result<Self, InputError> {
        let (mut open, mut tops, mut spent) = (VecDeque::from_iter(roots), Vec::new(), 0.0);
        while open.len() + tops.len() < MOST_TOPS
            && spent < PLANNING_COST
            && let Some(cell) = open.pop_front()
        {
            match tree.parts(&cell) {
                Some(parts) => {
                    spent += tree.cost(&cell);
                    open.extend(parts);
                }
                None => tops.push(cell),
            }
        }
        let [below, way] = probe(&tree, open.iter().cloned().collect());
        let cost = below + tops.iter().map(|leaf| tree.cost(leaf)).sum::<f64>();
        // A unit pays for the way down to it, which must stay the smaller part.
        let depth = libm::log2(below / open.len() as f64 / UNIT_COST.max(16.0 * way)) as u32;
        tops.extend(open);
        if depth > 50 {
            return Err(crate::cover::endless());
        }
        Ok(Self {
            tree,
            tops,
            depth,
            cost,
        })
    }
}

impl<S: Subdivision> Plan for CellPlan<S> {
    fn units(&self) -> u64 {
        (self.tops.len() as u64) << self.depth
    }

    fn cost_before(&self, unit: u64) -> f64 {
        self.cost * unit as f64 / self.units().max(1) as f64
    }

    /// The cost depends on nearly every choice that shapes the tree.
    fn fingerprint(&self) -> u64 {
        digest(&format!("cells {} {:x}", self.depth, self.cost.to_bits()))
    }

    fn run(&self, unit: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        let mut cells = vec![self.tops[(unit >> self.depth) as usize].clone()];
        let (mut bits, mut left) = (unit & ((1 << self.depth) - 1), self.depth);
        while left > 0 && !cells.is_empty() {
            sink.pulse()?;
            if cells.len() > 1 {
                cells = cells
                    .into_iter()
                    .skip(bits as usize & 1)
                    .step_by(2)
                    .collect();
                (bits, left) = (bits >> 1, left - 1);
                continue;
            }
            cells = match self.tree.parts(&cells[0]) {
                Some(parts) => parts,
                // A leaf on the way belongs to the first of the units that meet it.
                None if bits == 0 => break,
                None => Vec::new(),
            };
        }
        while let Some(cell) = cells.pop() {
            sink.pulse()?;
            match self.tree.parts(&cell) {
                Some(parts) => cells.extend(parts),
                None => self.tree.list(&cell, sink)?,
            }
        }
        ControlFlow::Continue(())
    }
}
