//! Cuts a plane curve into sectors: ranges of `x` over which it is the graphs of smooth functions.
//!
//! The real roots in `y` of `F(x, y)` can meet or leave only where the resultant of `F` and its
//! derivative vanishes. Between such places they keep their number and their order, so a *branch*
//! is known by its rank. With a tolerance, a branch is the band between two roots of the walls.

use super::{Equation, Interval, fibre};
use crate::{
    algebra::{Polynomial, resultant, without_repeated_factors},
    arith::roots::{RealRoots, value},
};
use dashu::integer::IBig;
use std::ops::Range;

/// The greatest product of the degree and the degree in `y`. Above it, Sturm's chain is too slow.
const GREATEST_SIZE: u32 = 110;

/// The coefficients of the powers of `y`, each by the powers of `x`.
pub type Rows = Vec<Vec<IBig>>;

pub struct Curve {
    /// In `x` and `y`. Without a tolerance, it has no repeated factor.
    pub polynomial: Polynomial,
    pub rows: Rows,
    pub tolerance: IBig,
    pub xs: Interval,
    pub ys: Option<Interval>,
    /// No `x` of smaller size is wanted.
    pub least_x: IBig,
    /// Whether `y` is the first variable of the equation.
    is_swapped: bool,
}

pub struct Sector {
    /// They have one sign.
    pub xs: Interval,
    /// The ranks of the branches that meet the box; `None` for one column that is to be solved whole.
    pub branches: Option<Range<usize>>,
}

/// The coefficients of a polynomial in which only the first variable occurs.
pub fn in_x(polynomial: &Polynomial) -> Vec<IBig> {
    let mut own = vec![IBig::ZERO; polynomial.degree() as usize + 1];
    (polynomial.terms()).for_each(|(exponents, c)| own[exponents[0] as usize] = c.clone());
    own
}

pub fn rows(polynomial: &Polynomial) -> Rows {
    polynomial.coefficients_in(1).iter().map(in_x).collect()
}

impl Curve {
    /// The variable number `y` is the one that is solved for. The other must have a range.
    pub fn new(equation: &Equation, y: usize) -> Self {
        let mut polynomial = equation.polynomial.in_order(&[1 - y, y]);
        if equation.tolerance.is_zero()
            && let Some(reduced) = without_repeated_factors(&polynomial.homogenised())
        {
            polynomial = reduced.in_order(&[0, 1]);
        }
        let ys = equation.ranges[y].clone();
        Self {
            rows: rows(&polynomial),
            polynomial,
            tolerance: equation.tolerance.clone(),
            xs: equation.ranges[1 - y].clone().expect("x is not free"),
            least_x: &equation.least_height * u8::from(ys.is_none()),
            ys,
            is_swapped: y == 0,
        }
    }

    /// The values in the order of the equation.
    pub fn values(&self, x: IBig, y: Option<IBig>) -> Vec<Option<IBig>> {
        match self.is_swapped {
            true => vec![y, Some(x)],
            false => vec![Some(x), y],
        }
    }

    /// The polynomial in `y` over one `x`.
    pub fn column(&self, x: &IBig) -> Vec<IBig> {
        self.rows.iter().map(|row| value(row, x)).collect()
    }

    pub fn walls_over(&self, x: &IBig) -> Vec<RealRoots> {
        let walls = fibre::walls(&self.column(x), &self.tolerance);
        walls.iter().map(|own| RealRoots::new(own)).collect()
    }

    /// The sectors that may have a solution. `None` if the degree is too high, or a wall has a
    /// repeated factor.
    pub fn sectors(&self) -> Option<Vec<Sector>> {
        (self.polynomial.degree() * self.polynomial.degree_in(1) <= GREATEST_SIZE).then_some(())?;
        let constant = |own: IBig| Polynomial::constant(2, own);
        // A place that matters lies above `cut - 1`, and not above `cut`.
        let mut cuts = vec![IBig::ZERO, self.least_x.clone(), -&self.least_x];
        let edges = self
            .ys
            .iter()
            .flat_map(|[low, high]| [low - 1, high.clone()]);
        for wall in fibre::walls(&[IBig::ZERO, IBig::ONE], &self.tolerance) {
            let [offset, factor] = [0, 1].map(|own| constant(wall[own].clone()));
            let wall = &(&self.polynomial * &factor) + &offset;
            let critical = match wall.degree_in(1) {
                1 => wall.derivative(1),
                _ => resultant([&wall, &wall.derivative(1)], 1),
            };
            (!critical.is_zero()).then_some(())?;
            let crossings = edges.clone().map(|y| wall.substitute(1, &constant(y)));
            for own in crossings.chain([critical]) {
                cuts.extend(RealRoots::new(&in_x(&own)).ceilings(0));
            }
        }
        cuts.retain(|own| (&self.xs[0]..=&self.xs[1]).contains(&own));
        cuts.sort_unstable();
        cuts.dedup();
        let (mut sectors, mut start) = (Vec::new(), self.xs[0].clone());
        for cut in cuts.into_iter().map(Some).chain([None]) {
            let end = cut.as_ref().map_or(self.xs[1].clone(), |own| own - 1);
            if start <= end {
                sectors.push(Sector {
                    branches: Some(self.branches_over(&start)),
                    xs: [start, end.clone()],
                });
            }
            sectors.extend(cut.map(|own| Sector {
                xs: [own.clone(), own],
                branches: None,
            }));
            start = end + 2;
        }
        sectors.retain(|own| {
            super::size(&own.xs) >= self.least_x
                && !own.branches.as_ref().is_some_and(Range::is_empty)
        });
        Some(sectors)
    }

    fn branches_over(&self, x: &IBig) -> Range<usize> {
        let walls = self.walls_over(x);
        let up_to = |y: &IBig| walls.iter().map(|own| own.up_to(y, 0)).sum::<usize>();
        match &self.ys {
            Some([low, high]) => up_to(&(low - 1)) / walls.len()..up_to(high).div_ceil(walls.len()),
            None => 0..walls.iter().map(RealRoots::count).sum::<usize>() / walls.len(),
        }
    }
}
