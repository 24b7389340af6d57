//! The polynomial that gives `value`, evaluated term by term.

use super::{
    compare::log,
    findings::{Fault, Kind},
};
use crate::{
    InputError,
    algebra::{Polynomial, parse_equation, squarefree_factors},
};
use dashu::{
    base::{BitTest, UnsignedAbs},
    integer::{IBig, UBig},
    rational::RBig,
};
use std::cell::OnceCell;

/// The greatest degree that a search takes.
const MAX_DEGREE: u32 = 100;
/// The most bits of one power, and of all the powers of a row.
const MAX_BITS: usize = 1 << 20;
const MAX_TOTAL_BITS: usize = 1 << 26;

/// A polynomial in x, y and z with rational coefficients.
pub struct Form {
    numerator: Polynomial,
    denominator: UBig,
    /// The factors of the numerator, each once.
    factors: OnceCell<Vec<Polynomial>>,
}

impl Form {
    /// Reads a polynomial in x, y and z, or in three other variables in their natural order.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        let refuse = |cause: &str| {
            let error = InputError::new(cause).at(text, 0..text.len());
            Err(error.help("give the polynomial in x, y and z whose values the file lists"))
        };
        let mut equation = parse_equation(text, None)?;
        if equation.variables.len() != 3 {
            let xyz = ["x", "y", "z"].map(String::from);
            if !equation.variables.iter().all(|name| xyz.contains(name)) {
                return refuse("the variables are not x, y and z");
            }
            equation = parse_equation(text, Some(&xyz))?;
        }
        if !(1..=MAX_DEGREE).contains(&equation.numerator.degree()) {
            return refuse(&format!("the degree is not from 1 to {MAX_DEGREE}"));
        }
        Ok(Self {
            numerator: equation.numerator,
            denominator: equation.denominator,
            factors: OnceCell::new(),
        })
    }

    pub fn degree(&self) -> u32 {
        self.numerator.degree()
    }

    pub fn value(&self, point: &[IBig]) -> Result<RBig, Fault> {
        let has_z = self.numerator.terms().any(|(powers, _)| powers[2] > 0);
        if point.len() == 2 && has_z {
            return Err(Kind::Unchecked.because("the formula has a z, but the row has none"));
        }
        check_size(point, self.degree() as usize, self.numerator.terms().len())?;
        let numerator = evaluate(&self.numerator, point, None);
        Ok(RBig::from_parts(numerator, self.denominator.clone()))
    }

    /// The logarithm of `|G| / (|v| |grad G|)`, where `G` is the form without repeated factors.
    pub fn log_distance(&self, point: &[IBig]) -> Result<f64, Fault> {
        if point.len() != 3 || !self.numerator.is_homogeneous() {
            let cause = "a distance needs a homogeneous formula and three coordinates";
            return Err(Kind::Unchecked.because(cause));
        }
        let factors = self.factors.get_or_init(|| {
            let factors = squarefree_factors(&self.numerator).into_iter();
            factors.map(|(factor, _)| factor).collect()
        });
        let (mut product, mut gradient) = (IBig::ONE, [IBig::ZERO; 3]);
        for factor in factors {
            let value = evaluate(factor, point, None);
            for (variable, slope) in gradient.iter_mut().enumerate() {
                *slope = &*slope * &value + &product * evaluate(factor, point, Some(variable));
            }
            product *= value;
        }
        if product.is_zero() {
            return Ok(f64::NEG_INFINITY);
        }
        let log_norm = |v: &[IBig]| log(&v.iter().map(|c| c * c).sum::<IBig>().into()) / 2.0;
        Ok(log(&product.into()) - log_norm(point) - log_norm(&gradient))
    }
}

/// The value of `polynomial`, or of its derivative `by` a variable.
fn evaluate(polynomial: &Polynomial, point: &[IBig], by: Option<usize>) -> IBig {
    let term = |(powers, coefficient): (&[u32], &IBig)| {
        let mut term = coefficient.clone();
        for (variable, (coordinate, &power)) in point.iter().zip(powers).enumerate() {
            term *= match by == Some(variable) {
                true => coordinate.pow(power.saturating_sub(1) as usize) * power,
                false => coordinate.pow(power as usize),
            };
        }
        term
    };
    polynomial.terms().map(term).sum()
}

/// Refuses a point at which `terms` powers of this degree would take long.
pub fn check_size(point: &[IBig], degree: usize, terms: usize) -> Result<(), Fault> {
    let longest = point.iter().map(|c| c.unsigned_abs().bit_len()).max();
    let bits = longest.unwrap_or(0).saturating_mul(degree);
    if bits > MAX_BITS || bits.saturating_mul(terms) > MAX_TOTAL_BITS {
        return Err(Kind::Unchecked.because("the point is too large to check"));
    }
    Ok(())
}
