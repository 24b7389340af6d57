//! Work units for a tree of cells.
//!
//! Planning expands the tree breadth first, down to its *top* cells. The bits of a unit's number
//! then choose a path down from one top cell: each bit keeps the even or the odd ones of the
//! current cells. A random sample of each level estimates the cost, as in Knuth's estimate of a
//! search tree.

use crate::{
    InputError,
    cover::{check_interruption, endless},
    work::{Plan, Sink, digest},
};
use std::{collections::VecDeque, ops::ControlFlow};
use xxhash_rust::xxh3::xxh3_64;

const UNIT_COST: f64 = 0.01;

/// The most top cells that are sought.
const MOST_TOPS: usize = 1024;

/// The nominal seconds for cutting the top: at first, and at most. A long search gets a share of
/// its cost, so that its top cells are more alike.
const PLANNING_COSTS: [f64; 2] = [0.01, 1.0];
const PLANNING_SHARE: f64 = 0.02;

/// The nominal seconds for the sample of one level, and the bounds on its size.
const SAMPLE_COST: f64 = 2e-4;
const SAMPLE_SIZES: [usize; 2] = [12, 64];

/// A tree with more cells than this on one level is refused.
const MOST_CELLS: f64 = 1e24;

/// A tree whose leaves each list their own results. It must be the same on every machine.
pub trait Subdivision: Send + Sync {
    type Cell: Clone + Send + Sync;

    /// The parts that may hold results; `None` for a leaf.
    fn parts(&self, cell: &Self::Cell) -> Option<Vec<Self::Cell>>;

    fn list(&self, leaf: &Self::Cell, sink: &mut dyn Sink) -> ControlFlow<()>;

    /// The nominal seconds to cut a cell, or to list a leaf.
    fn cost(&self, cell: &Self::Cell) -> f64;
}

pub struct SubdivisionPlan<S: Subdivision> {
    tree: S,
    tops: Vec<S::Cell>,
    /// Each top cell has `2^depth` units.
    depth: u32,
    cost: f64,
}

/// Keeps `size` of some items, at random. Returns how many each of them stands for, and the rest.
fn thin<T>(items: &mut Vec<T>, size: usize, draws: &mut u64) -> (f64, Vec<T>) {
    let (whole, size) = (items.len(), size.min(items.len()));
    for place in 0..size {
        *draws += 1;
        items.swap(
            place,
            place + (xxh3_64(&draws.to_le_bytes()) % (whole - place) as u64) as usize,
        );
    }
    (whole as f64 / size.max(1) as f64, items.split_off(size))
}

/// Estimates the nominal seconds for the whole trees below some cells, and for one path down them.
///
/// Most cells near a curve in space miss it, so a sample can die out before it meets a leaf. It
/// then backtracks to the cells that it left out last.
fn probe<S: Subdivision>(tree: &S, tops: &VecDeque<S::Cell>) -> Result<[f64; 2], InputError> {
    let mut cells: Vec<(S::Cell, f64)> = tops.iter().map(|cell| (cell.clone(), 1.0)).collect();
    let (mut below, mut way, mut spent, mut draws) = (0.0, 0.0, 0.0, 0);
    let (mut passed_over, mut has_leaf) = (Vec::new(), false);
    while let Some((first, alike)) = cells.first() {
        (*alike < MOST_CELLS).then_some(()).ok_or_else(endless)?;
        let cost = tree.cost(first);
        // Cells that take long to cut have many parts, which are much alike.
        let size = if cost > PLANNING_COSTS[0] * 10.0 {
            1
        } else {
            SAMPLE_SIZES[0]
        };
        let size = ((SAMPLE_COST / cost) as usize).clamp(size, SAMPLE_SIZES[1]);
        let ((more, rest), mut next) = (thin(&mut cells, size, &mut draws), Vec::new());
        passed_over.extend((!rest.is_empty()).then_some((rest, way)));
        for (cell, alike) in &cells {
            let own = tree.cost(cell);
            below += alike * more * own;
            let Some(mut parts) = tree.parts(cell) else {
                has_leaf = true;
                continue;
            };
            (way, spent) = (way + own / cells.len() as f64, spent + own);
            let alike = alike * more * thin(&mut parts, SAMPLE_SIZES[1], &mut draws).0;
            next.extend(parts.into_iter().map(|part| (part, alike)));
        }
        cells = next;
        if cells.is_empty() && !has_leaf && spent < PLANNING_COSTS[1] {
            (cells, way) = passed_over.pop().unwrap_or((cells, way));
        }
    }
    Ok([below, way])
}

impl<S: Subdivision> SubdivisionPlan<S> {
    /// # Errors
    /// When the search has too many units to number.
    pub fn new(tree: S, roots: impl IntoIterator<Item = S::Cell>) -> Result<Self, InputError> {
        let (mut open, mut tops, mut spent) = (VecDeque::from_iter(roots), Vec::new(), 0.0);
        let mut allowed = PLANNING_COSTS[0];
        let [below, way] = loop {
            while open.len() + tops.len() < MOST_TOPS
                && spent < allowed
                && let Some(cell) = open.pop_front()
            {
                check_interruption()?;
                match tree.parts(&cell) {
                    Some(parts) => {
                        spent += tree.cost(&cell);
                        open.extend(parts);
                    }
                    None => tops.push(cell),
                }
            }
            let costs = probe(&tree, &open)?;
            let share = (PLANNING_SHARE * costs[0]).min(PLANNING_COSTS[1]);
            if share < 2.0 * allowed || open.len() + tops.len() >= MOST_TOPS {
                break costs;
            }
            allowed = share;
        };
        let cost = below + tops.iter().map(|leaf| tree.cost(leaf)).sum::<f64>();
        // Each unit repeats the path down to it, which must stay a small part of its cost.
        let depth = libm::log2(below / open.len() as f64 / UNIT_COST.max(8.0 * way)) as u32;
        tops.extend(open);
        if depth >= (tops.len() as u64).leading_zeros() {
            return Err(endless());
        }
        Ok(Self {
            tree,
            tops,
            depth,
            cost,
        })
    }
}

impl<S: Subdivision> Plan for SubdivisionPlan<S> {
    fn units(&self) -> u64 {
        (self.tops.len() as u64) << self.depth
    }

    fn cost_before(&self, unit: u64) -> f64 {
        self.cost * unit as f64 / self.units().max(1) as f64
    }

    /// The cost stands in for the tree, since it depends on nearly every choice that shapes it.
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
