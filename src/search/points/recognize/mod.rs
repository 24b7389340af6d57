//! The rational points of a curve in a small real box (Elkies, section 2.4, on Heegner points).
//!
//! On a short arc, `n` monomials have combinations that are as small as the powers of its length.
//! Those are integer forms, bounded at every point of the arc, and the bounds are a thin box for a
//! lattice. If that is not sparse, the arc is halved.

mod branch;

use super::{
    discs::{Embedding, degree, residue},
    variety::{Receiver, Variety},
};
use crate::{
    InputError,
    algebra::taylor::{Precision, TaylorModel},
    arith::{
        magnitude::{log2, log2_rational, scaled},
        series,
    },
    cover::Band,
    lattice::short::{Basis, Ellipsoid, Reducer, Word},
    search::{Plan, Sink, work::digest},
};
use branch::{Cell, Curve, Enclosure};
use dashu::{
    base::{Abs, AbsOrd},
    integer::IBig,
    rational::RBig,
};
use ruint::aliases::U1024;
use std::ops::ControlFlow;

/// A lattice is listed once that takes no more steps than this.
const FEW_STEPS: f64 = 20_000.0;

/// The most bits of the fixed point, which keeps the lattices within their words and floats.
const MOST_BITS: usize = 640;

/// The points whose ratios to one coordinate are within `accuracy` of given numbers.
#[derive(Debug, Clone)]
pub struct Window {
    pub chart: usize,
    /// For each coordinate; `None` where any value will do.
    pub centre: Vec<Option<RBig>>,
    pub accuracy: RBig,
}

impl Window {
    /// Whether a point is inside, where coordinate `c` is over the chart's to the `weights[c]`.
    pub fn holds(&self, point: &[IBig], weights: &[u32]) -> bool {
        let base = &point[self.chart];
        let is_close = |((entry, &weight), centre): ((&IBig, &u32), &Option<RBig>)| {
            let ratio = RBig::from_parts_signed(entry.clone(), base.pow(weight as usize));
            centre
                .as_ref()
                .is_none_or(|centre| (ratio - centre).abs() <= self.accuracy)
        };
        !base.is_zero() && point.iter().zip(weights).zip(&self.centre).all(is_close)
    }
}

pub struct RecognitionPlan<'a> {
    variety: &'a Variety,
    receive: Box<Receiver<'a>>,
    band: Band,
    embedding: Embedding,
    curve: Curve<'a>,
    whole: Cell,
    /// At least the chart's monomial at a point.
    scale: IBig,
}

impl<'a> RecognitionPlan<'a> {
    pub fn new(
        variety: &'a Variety,
        window: &Window,
        embedding: u32,
        band: Band,
        receive: Box<Receiver<'a>>,
    ) -> Result<Self, InputError> {
        let degree = degree(variety, embedding);
        let embedding = Embedding::new(variety, window.chart, degree, band.high);
        let plain = variety
            .plain_coordinates()
            .filter_map(|c| window.centre[c].as_ref());
        let reach = plain
            .map(|c| (c.clone().abs() + &window.accuracy).ceil())
            .max()
            .unwrap_or(IBig::ONE);
        let sizes: f64 = variety.sizes.iter().map(log2).sum();
        let bits =
            (2.0 * (f64::from(degree) * (band.bits() as f64 + log2(&reach)) + sizes)) as usize + 64;
        if bits > MOST_BITS || log2_rational(&window.accuracy) > 0.0 {
            let cause = "the accuracy is above 1, or the point and the height need too many digits";
            return Err(InputError::new(cause)
                .help("give a finer accuracy, a lower height or a lower --embedding"));
        }
        let ends = |c: usize| {
            let (centre, radius) = match &window.centre[c] {
                _ if c == window.chart => return [IBig::ONE << bits, IBig::ONE << bits],
                Some(centre) if variety.weights[c] == 1 => {
                    (centre.clone(), window.accuracy.clone())
                }
                _ => (
                    RBig::ZERO,
                    (&variety.sizes[c] * reach.pow(variety.weights[c] as usize)).into(),
                ),
            };
            let fixed = |end: RBig| (end * (IBig::ONE << bits)).floor();
            [fixed(&centre - &radius), fixed(centre + radius) + 1]
        };
        let order = embedding.bounds.len() + 1;
        Ok(Self {
            variety,
            receive,
            band,
            embedding,
            curve: Curve {
                equations: &variety.equations,
                chart: window.chart,
                precision: Precision { bits, order },
            },
            whole: (0..variety.weights.len()).map(ends).collect(),
            scale: IBig::from(band.high).pow(degree as usize),
        })
    }

    /// Integer forms in the monomials, in an order in which they are triangular with the diagonal
    /// `2^bits`: each with its own monomial, and a bound on it at the points.
    fn forms(&self, coordinates: &[TaylorModel]) -> Vec<(usize, Vec<IBig>, f64)> {
        let (curve, bits) = (&self.curve, self.curve.precision.bits);
        let monomials: Vec<TaylorModel> = (self.embedding.monomials.iter())
            .map(|m| curve.evaluate(m, 0, coordinates))
            .collect();
        let model = |form: &[IBig]| {
            let terms = form
                .iter()
                .zip(&monomials)
                .map(|(c, monomial)| &curve.constant(c.clone()) * monomial);
            terms.fold(curve.constant(IBig::ZERO), |sum, term| &sum + &term)
        };
        let n = monomials.len();
        let unit = |own: usize| {
            (
                own,
                (0..n)
                    .map(|c| IBig::from(c == own) << bits)
                    .collect::<Vec<IBig>>(),
            )
        };
        let (mut open, mut forms): (Vec<_>, _) = ((0..n).map(unit).collect(), Vec::new());
        for power in 0..n {
            let term = |form: &[IBig]| {
                model(form)
                    .coefficients()
                    .get(power)
                    .cloned()
                    .unwrap_or_default()
            };
            let mut terms: Vec<IBig> = open.iter().map(|(_, form)| term(form)).collect();
            let pivot = (0..open.len())
                .max_by(|&a, &b| terms[a].abs_cmp(&terms[b]))
                .expect("a form is left");
            let ((own, form), leading) = (open.remove(pivot), terms.remove(pivot));
            for ((_, other), term) in open.iter_mut().zip(terms).filter(|_| !leading.is_zero()) {
                (other.iter_mut().zip(&form)).for_each(|(a, b)| *a -= b * &term / &leading);
            }
            let value = model(&form);
            let bound = (series::norm(value.coefficients()) + value.error() + 1) * &self.scale;
            forms.push((own, form, scaled(&bound, 0)));
        }
        forms
    }

    /// The basis of the integer vectors that a reduced lattice gives, with the ball that holds
    /// the points; `None` if that takes too many steps to list.
    fn lattice(&self, coordinates: &[TaylorModel]) -> Option<(Vec<Vec<IBig>>, Ellipsoid)> {
        let (forms, bits) = (self.forms(coordinates), self.curve.precision.bits);
        let n = forms.len();
        let entries = (0..n).flat_map(|c| {
            forms
                .iter()
                .map(move |(_, form, _)| U1024::from_big(&form[c]))
        });
        let mut basis = Basis::spanned_by(n, entries.collect(), n * bits);
        let mut reducer = Reducer::new(&forms.iter().map(|&(.., bound)| bound).collect::<Vec<_>>());
        reducer.reduce(&mut basis);
        let mut ellipsoid = Ellipsoid::default();
        let rank = ellipsoid
            .fit(&basis)
            .filter(|_| reducer.expected_steps() <= FEW_STEPS)?
            .rank;
        let preimage = |index: usize| {
            let mut vector = vec![IBig::ZERO; n];
            for ((own, form, _), value) in forms.iter().zip(basis.vector(index)) {
                let known: IBig = form.iter().zip(&vector).map(|(a, b)| a * b).sum();
                vector[*own] = (value.big() - known) >> bits;
            }
            vector
        };
        Some(((0..rank).map(preimage).collect(), ellipsoid))
    }

    /// Whether a point is in the band and in the cell, whose upper ends are open.
    fn owns(&self, point: &[IBig], cell: &Cell) -> bool {
        let (base, bits) = (&point[self.curve.chart], self.curve.precision.bits);
        let is_inside = |c: usize| {
            let (entry, below) = (
                &point[c] << bits,
                base.pow(self.variety.weights[c] as usize),
            );
            c == self.curve.chart || (&cell[c][0] * &below <= entry && entry < &cell[c][1] * below)
        };
        self.variety.is_in_band(point, self.band) && (0..point.len()).all(is_inside)
    }

    fn list(
        &self,
        cell: &Cell,
        basis: &[Vec<IBig>],
        ellipsoid: &Ellipsoid,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        let probes = basis
            .iter()
            .flat_map(|vector| &vector[..self.embedding.probes]);
        let residues: Vec<u64> = probes
            .map(|entry| residue(U1024::from_big(entry)))
            .collect();
        ellipsoid.for_each(&mut |coefficients| {
            if !self.embedding.screens_in(coefficients, &residues) {
                return ControlFlow::Continue(());
            }
            let entry = |c: usize| {
                basis
                    .iter()
                    .zip(coefficients)
                    .map(|(vector, x)| &vector[c] * x)
                    .sum()
            };
            let vector: Vec<IBig> = (0..basis[0].len()).map(entry).collect();
            match self.embedding.point(self.variety, &vector) {
                Some(point) if self.owns(&point, cell) && self.variety.holds(&point) => {
                    (self.receive)(point, sink)
                }
                _ => ControlFlow::Continue(()),
            }
        })
    }
}

impl Plan for RecognitionPlan<'_> {
    fn units(&self) -> u64 {
        1
    }

    fn cost_before(&self, unit: u64) -> f64 {
        unit as f64 * 0.01
    }

    fn fingerprint(&self) -> u64 {
        digest("one box")
    }

    fn run(&self, _: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        let mut cells = vec![self.whole.clone()];
        while let Some(cell) = cells.pop() {
            sink.pulse()?;
            let (coordinates, free) = match self.curve.enclose(&cell) {
                Enclosure::Empty => continue,
                Enclosure::Narrower(part) => {
                    cells.push(part);
                    continue;
                }
                Enclosure::Models(coordinates, free) => (coordinates, free),
            };
            if let Some((basis, ellipsoid)) = self.lattice(&coordinates) {
                self.list(&cell, &basis, &ellipsoid, sink)?;
                continue;
            }
            let width = |c: usize| &cell[c][1] - &cell[c][0];
            let widest = (0..cell.len())
                .max_by_key(|&c| width(c))
                .expect("a point has coordinates");
            let cut = free.filter(|&c| width(c) > IBig::ONE).unwrap_or(widest);
            if width(cut) <= IBig::ONE {
                sink.undecided("a box whose lattice could not be reduced".into())?;
                continue;
            }
            cells.extend([0, 1].map(|end| {
                let mut half = cell.clone();
                half[cut][end] = (&cell[cut][0] + &cell[cut][1]) >> 1;
                half
            }));
        }
        ControlFlow::Continue(())
    }
}
