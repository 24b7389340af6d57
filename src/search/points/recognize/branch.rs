//! Encloses the real points of a curve in a small box, as functions of one coordinate.
//!
//! Let `A` be any matrix, `y` the other coordinates, `J` the derivative of the equations `F` in
//! them, and `P(t)` any guess. At a point, `y - P = (I - A J)(y - P) - A F(t, P)` for a mean value
//! of `J`. So if `|I - A J| <= 1/2` on a box that holds both, then `|y - P| <= 2 |A F(t, P)|`.

use crate::{
    algebra::{
        Polynomial,
        taylor::{Precision, TaylorModel},
    },
    arith::{
        magnitude::{integer_part, log2, scaled},
        series,
    },
};
use dashu::integer::IBig;

/// For each coordinate, the ends of an interval in fixed point.
pub type Cell = Vec<[IBig; 2]>;

/// The most corrections of a guess. Each gains at least a bit, and mostly dozens.
const ROUNDS: usize = 60;

pub enum Enclosure {
    Empty,
    /// A much smaller part of the cell that holds all its points. The upper ends are open.
    Narrower(Cell),
    /// Models of all the coordinates, in the free one if there is one.
    Models(Vec<TaylorModel>, Option<usize>),
}

pub struct Curve<'a> {
    pub equations: &'a [Polynomial],
    /// The coordinate that is 1.
    pub chart: usize,
    pub precision: Precision,
}

fn size(model: &TaylorModel) -> IBig {
    series::norm(model.coefficients()) + model.error()
}

impl Curve<'_> {
    pub fn constant(&self, fixed: IBig) -> TaylorModel {
        TaylorModel::from_coefficients(vec![fixed], IBig::ZERO, self.precision)
    }

    fn ball(&self, [low, high]: &[IBig; 2]) -> TaylorModel {
        self.constant((low + high) >> 1)
            .widened(&((high - low + 1u8) >> 1usize))
    }

    /// The polynomial over `2^scale`.
    pub fn evaluate(
        &self,
        polynomial: &Polynomial,
        scale: usize,
        values: &[TaylorModel],
    ) -> TaylorModel {
        let term = |(exponents, c): (&[u32], &IBig)| {
            let coefficient = self
                .constant((c << self.precision.bits) >> scale)
                .widened(&(scale > 0).into());
            let factors = values
                .iter()
                .zip(exponents)
                .flat_map(|(value, &power)| (0..power).map(move |_| value));
            factors.fold(coefficient, |product, value| &product * value)
        };
        (polynomial.terms().map(term)).fold(self.constant(IBig::ZERO), |sum, term| &sum + &term)
    }

    /// The equations, or their derivatives in a coordinate, with coefficients of about 1.
    fn values(&self, derivative: Option<usize>, at: &[TaylorModel]) -> Vec<TaylorModel> {
        let value = |equation: &Polynomial| {
            let scale = equation.terms().map(|(_, c)| log2(c)).fold(0.0, f64::max) as usize;
            let own = derivative.map_or_else(|| equation.clone(), |c| equation.derivative(c));
            self.evaluate(&own, scale, at)
        };
        self.equations.iter().map(value).collect()
    }

    fn combination(&self, weights: &[IBig], values: &[TaylorModel]) -> TaylorModel {
        let terms = weights
            .iter()
            .zip(values)
            .map(|(w, value)| &self.constant(w.clone()) * value);
        terms.fold(self.constant(IBig::ZERO), |sum, term| &sum + &term)
    }

    /// The coordinates to solve for, each with its row of `A`, by elimination in floats. Those in
    /// which the equations vary most over the cell are taken, and one is left.
    fn solver(&self, cell: &Cell, balls: &[TaylorModel]) -> Option<Vec<(usize, Vec<IBig>)>> {
        let (count, bits) = (cell.len(), self.precision.bits as i64);
        let columns: Vec<Vec<TaylorModel>> =
            (0..count).map(|c| self.values(Some(c), balls)).collect();
        let row = |e: usize| -> Vec<f64> {
            let slopes = columns
                .iter()
                .map(|column| scaled(&column[e].coefficients()[0], -bits));
            slopes
                .chain((0..self.equations.len()).map(|other| f64::from(other == e)))
                .collect()
        };
        let mut rows: Vec<Vec<f64>> = (0..self.equations.len()).map(row).collect();
        let mut pivots = Vec::new();
        for done in 0..count.checked_sub(2)? {
            let open = (0..count).filter(|c| *c != self.chart && !pivots.contains(c));
            let effect = |&(r, c): &(usize, usize)| {
                libm::log2(rows[r][c].abs()) + log2(&(&cell[c][1] - &cell[c][0]))
            };
            let places = open.flat_map(|c| (done..rows.len()).map(move |r| (r, c)));
            let (r, c) = places.max_by(|a, b| effect(a).total_cmp(&effect(b)))?;
            let pivot: Vec<f64> = rows[r].iter().map(|entry| entry / rows[r][c]).collect();
            rows.swap(done, r);
            for row in &mut rows {
                let factor = row[c];
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(entry, p)| *entry -= factor * p);
            }
            rows[done] = pivot;
            pivots.push(c);
        }
        let fixed = |entry: &f64| {
            entry
                .is_finite()
                .then(|| fixed_point(*entry, self.precision.bits))
        };
        let weights = |(c, row): (usize, &Vec<f64>)| {
            Some((c, row[count..].iter().map(fixed).collect::<Option<_>>()?))
        };
        pivots.into_iter().zip(&rows).map(weights).collect()
    }

    /// Models of the coordinates in the free one, valid at every point of the curve in the cell.
    fn branch(&self, cell: &Cell, balls: &[TaylorModel]) -> Option<(Vec<TaylorModel>, usize)> {
        let solver = self.solver(cell, balls)?;
        let free = (0..cell.len())
            .find(|&c| c != self.chart && solver.iter().all(|(own, _)| *own != c))?;
        let exact =
            |terms: Vec<IBig>| TaylorModel::from_coefficients(terms, IBig::ZERO, self.precision);
        let mut guess: Vec<TaylorModel> = balls
            .iter()
            .map(|ball| exact(ball.coefficients().to_vec()))
            .collect();
        guess[free] = exact(vec![
            balls[free].coefficients()[0].clone(),
            balls[free].error().clone(),
        ]);
        let mut last = None;
        let bound = (0..=ROUNDS).find_map(|round| {
            let values = self.values(None, &guess);
            let steps: Vec<TaylorModel> = solver
                .iter()
                .map(|(_, row)| self.combination(row, &values))
                .collect();
            let bound = steps.iter().map(size).max().unwrap_or_default();
            if round == ROUNDS
                || last
                    .replace(bound.clone())
                    .is_some_and(|last| &bound * 2 >= last)
            {
                return Some(bound * 2);
            }
            for ((c, _), step) in solver.iter().zip(&steps) {
                guess[*c] = exact((&guess[*c] - step).coefficients().to_vec());
            }
            None
        })?;

        let hull = |([low, high], model): (&[IBig; 2], &TaylorModel)| {
            let (least, greatest) = model.range();
            self.ball(&[least.min(low.clone()), greatest.max(high.clone())])
        };
        let hull: Vec<TaylorModel> = cell.iter().zip(&guess).map(hull).collect();
        let slopes: Vec<Vec<TaylorModel>> = solver
            .iter()
            .map(|(c, _)| self.values(Some(*c), &hull))
            .collect();
        let one = IBig::ONE << self.precision.bits;
        for (i, (c, row)) in solver.iter().enumerate() {
            let entry = |(j, slopes): (usize, &Vec<TaylorModel>)| {
                size(&(&self.constant(&one * u8::from(i == j)) - &self.combination(row, slopes)))
            };
            if slopes.iter().enumerate().map(entry).sum::<IBig>() * 2 > one {
                return None;
            }
            guess[*c] = guess[*c].clone().widened(&bound);
        }
        Some((guess, free))
    }

    pub fn enclose(&self, cell: &Cell) -> Enclosure {
        let balls: Vec<TaylorModel> = cell.iter().map(|ends| self.ball(ends)).collect();
        let misses = |model: &TaylorModel, [low, high]: &[IBig; 2]| {
            let (least, greatest) = model.range();
            least > *high || greatest < *low
        };
        if (self.values(None, &balls).iter()).any(|value| misses(value, &[IBig::ZERO, IBig::ZERO]))
        {
            return Enclosure::Empty;
        }
        match self.branch(cell, &balls) {
            Some((models, _))
                if models
                    .iter()
                    .zip(cell)
                    .any(|(model, ends)| misses(model, ends)) =>
            {
                Enclosure::Empty
            }
            Some((models, free)) => {
                // The models converge faster on a narrower cell, and these ranges give one.
                let cut = |(model, [low, high]): (&TaylorModel, &[IBig; 2])| {
                    let (least, greatest) = model.range();
                    [least.max(low.clone()), (greatest + 1u8).min(high.clone())]
                };
                let narrower: Cell = models.iter().zip(cell).map(cut).collect();
                let gains =
                    |([a, b], [low, high]): (&[IBig; 2], &[IBig; 2])| (b - a) * 16 < high - low;
                if narrower.iter().zip(cell).any(gains) {
                    return Enclosure::Narrower(narrower);
                }
                Enclosure::Models(models, Some(free))
            }
            None => Enclosure::Models(balls, None),
        }
    }
}

fn fixed_point(x: f64, bits: usize) -> IBig {
    let (mantissa, exponent) = libm::frexp(x);
    crate::arith::magnitude::shifted(
        integer_part(libm::scalbn(mantissa, 53)),
        bits as i64 + i64::from(exponent) - 53,
    )
}
