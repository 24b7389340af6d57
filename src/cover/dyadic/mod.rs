//! Cuts the 2-adic points of a variety into patches, each given by power series.
//!
//! A region is a box of `Z_2^M`, with the equations written in its own variables and freed of
//! common factors. Where some are linear modulo 2, Hensel's lemma solves them. Elsewhere the box is
//! halved, and the halves without a point drop out. That resolves bad reduction after a few steps.
//! Around a point that is singular on the variety itself it goes on until the box is so small that
//! it can be a patch without any equation. No step needs the variety to be smooth, reduced, or of
//! one dimension, and the boxes partition what they do not rule out.

mod jets;
mod patch;
mod system;

pub use jets::monomials;
pub use patch::Patch;
pub use system::{Step, is_odd};

use crate::{InputError, algebra::Polynomial};
use system::{Row, degree, saturate, substitute};

/// The most regions that one cover may examine, and the most patches.
const MOST_REGIONS: usize = 4_000_000;
const MOST_PATCHES: usize = 300_000;

/// The points of a variety at which one coordinate is odd and some others are even, scaled to
/// make the first 1.
pub struct Chart<'a> {
    pub equations: &'a [Polynomial],
    pub odd: usize,
    pub even: Vec<usize>,
    /// What the patches give as power series, and modulo which power of 2.
    pub functions: &'a [Polynomial],
    pub bits: usize,
    /// A box of this index holds few points of bounded height.
    pub small_box: usize,
}

#[derive(Clone)]
struct Region {
    rows: Vec<Row>,
    /// The coordinates in the box's variables, which are linear.
    coordinates: Vec<Polynomial>,
    /// How the box came from the chart.
    steps: Vec<Step>,
}

impl Region {
    fn after(&self, step: Step) -> Self {
        let count = self.coordinates.len();
        let own = (0..count).map(|c| u32::from(c == step.variable)).collect();
        let terms = [(own, 2.into()), (vec![0; count], step.parity.into())];
        let value = Polynomial::from_terms(count, terms);
        let changed = |polynomial: &Polynomial| substitute(polynomial, step.variable, &value);
        Self {
            rows: saturate(self.rows.iter().map(|row| changed(&row.polynomial))),
            coordinates: self.coordinates.iter().map(changed).collect(),
            steps: [&self.steps[..], &[step]].concat(),
        }
    }

    /// Steps to boxes that hold every point of this one: none, one or two.
    fn next_steps(&self) -> Vec<Step> {
        let count = self.coordinates.len();
        let level = |&variable: &usize| {
            self.steps
                .iter()
                .filter(|step| step.variable == variable)
                .count()
        };
        let unsolved = || {
            self.rows
                .iter()
                .filter(|row| row.solved_variable().is_none())
        };
        // Only whole variables are forced. A sheared box could stay long along a tangent forever.
        let forced = (unsolved().filter_map(Row::linear_on_bits))
            .find(|(variables, _)| variables.is_power_of_two());
        if let Some((variables, parity)) = forced {
            return vec![Step::half(variables.trailing_zeros() as usize, parity)];
        }
        // A variable that keeps an equation from being linear, modulo 2 if there is one.
        let in_terms = |terms: Vec<&[u32]>| {
            let occurs = |&v: &usize| terms.iter().any(|term| term[v] > 0 && degree(term) > 1);
            (0..count).filter(occurs).min_by_key(level)
        };
        let all_terms = self.rows.iter().flat_map(|row| row.polynomial.terms());
        let variable = in_terms(unsolved().flat_map(Row::odd_monomials).collect())
            .or_else(|| in_terms(all_terms.map(|(exponents, _)| exponents).collect()))
            .expect("linear equations give a patch at once");
        vec![Step::half(variable, true), Step::half(variable, false)]
    }

    fn is_empty(&self) -> bool {
        self.rows
            .iter()
            .any(|row| row.linear_on_bits() == Some((0, true)))
    }
}

/// Patches that hold each point of the chart exactly once.
pub fn patches(chart: &Chart) -> Result<Vec<Patch>, InputError> {
    let count = chart.functions[0].variables();
    let one = Polynomial::constant(count, 1.into());
    let scaled = |polynomial: &Polynomial| substitute(polynomial, chart.odd, &one);
    let whole = Region {
        rows: saturate(chart.equations.iter().map(scaled)),
        coordinates: (0..count)
            .map(|v| scaled(&Polynomial::variable(count, v)))
            .collect(),
        steps: Vec::new(),
    };
    let mut regions =
        vec![(chart.even.iter()).fold(whole, |region, &v| region.after(Step::half(v, false)))];
    let (mut patches, mut layouts) = (Vec::new(), patch::Layouts::default());
    for _ in 0..MOST_REGIONS {
        let Some(mut region) = regions.pop() else {
            return Ok(patches);
        };
        if region.is_empty() {
            continue;
        }
        if region.steps.len() >= chart.small_box {
            region.rows.clear();
        }
        match Patch::new(&region, chart, &mut layouts) {
            Some(_) if patches.len() == MOST_PATCHES => break,
            Some(patch) => patches.push(patch),
            None => regions.extend(
                region
                    .next_steps()
                    .into_iter()
                    .map(|step| region.after(step)),
            ),
        }
    }
    let cause = "the variety is singular along too large a part of itself for this height";
    Err(InputError::new(cause).help("give equations without repeated factors, or lower the height"))
}
