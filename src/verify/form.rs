//! The polynomial that gives `value`, evaluated term by term.

use super::{
    compare::log,
    findings::{Fault, Kind},
};
use crate::{
    InputError,
    algebra::{
        Polynomial,
        names::{LETTERS, xyz},
        without_repeated_factors,
    },
    input::parse_equation,
};
use dashu::{
    base::{AbsOrd, BitTest, UnsignedAbs},
    integer::{IBig, UBig},
    rational::RBig,
};
use std::cell::OnceCell;

/// The greatest degree that a search takes.
const MAX_DEGREE: u32 = 100;
/// The most bits of one power, and of all the powers of a row.
const MAX_BITS: usize = 1 << 20;
const MAX_TOTAL_BITS: usize = 1 << 26;

/// A polynomial with rational coefficients, not always homogeneous. Of several, the value is the
/// one of largest absolute value.
pub struct Form(Vec<Part>);

struct Part {
    numerator: Polynomial,
    denominator: UBig,
    /// The numerator without repeated factors.
    radical: OnceCell<Option<Polynomial>>,
}

impl Part {
    fn parse(text: &str, variables: Option<&[String]>) -> Result<Self, InputError> {
        let refuse = |cause: &str| {
            let error = InputError::new(cause).at(text, 0..text.len());
            Err(error.help("give the polynomial in x, y and z whose values the file lists"))
        };
        let mut equation = parse_equation(text, variables)?;
        if !(3..=LETTERS.len()).contains(&equation.variables.len()) {
            if !equation.variables.iter().all(|name| xyz().contains(name)) {
                return refuse("the variables are not x, y and z");
            }
            equation = parse_equation(text, Some(&xyz()))?;
        }
        if !(1..=MAX_DEGREE).contains(&equation.numerator.degree()) {
            return refuse(&format!("the degree is not from 1 to {MAX_DEGREE}"));
        }
        Ok(Self {
            numerator: equation.numerator,
            denominator: equation.denominator,
            radical: OnceCell::new(),
        })
    }

    fn value(&self, point: &[IBig]) -> Result<RBig, Fault> {
        let is_beyond =
            |(powers, _): (&[u32], _)| powers.iter().skip(point.len()).any(|&power| power > 0);
        if self.numerator.terms().any(is_beyond) {
            let letter = LETTERS[point.len()];
            return Err(Kind::Unchecked
                .because(format!("the formula has a {letter}, but the row has none")));
        }
        check_size(
            point,
            self.numerator.degree() as usize,
            self.numerator.terms().len(),
        )?;
        Ok(RBig::from_parts(
            evaluate(&self.numerator, point, None),
            self.denominator.clone(),
        ))
    }

    /// The logarithm of `|G| / (|v| |grad G|)`, where `G` is the form without repeated factors.
    fn log_distance(&self, point: &[IBig]) -> Result<f64, Fault> {
        let radical = self.radical.get_or_init(|| {
            (self.numerator.is_homogeneous()).then(|| without_repeated_factors(&self.numerator))?
        });
        let Some(radical) = radical.as_ref().filter(|_| point.len() >= 3) else {
            let cause = "a distance needs a homogeneous formula and three coordinates";
            return Err(Kind::Unchecked.because(cause));
        };
        let value = evaluate(radical, point, None);
        if value.is_zero() {
            return Ok(f64::NEG_INFINITY);
        }
        let gradient: Vec<IBig> = (0..radical.variables().min(point.len()))
            .map(|c| evaluate(radical, point, Some(c)))
            .collect();
        let log_norm = |v: &[IBig]| log(&v.iter().map(|c| c * c).sum::<IBig>().into()) / 2.0;
        Ok(log(&value.into()) - log_norm(point) - log_norm(&gradient))
    }
}

impl Form {
    /// Reads a polynomial in x, y and z, or in 3 to 6 variables in their natural order;
    /// or `largest(F; G; ...)`.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        let inner = (text
            .strip_prefix("(largest(")
            .and_then(|rest| rest.strip_suffix("))")))
        .or_else(|| text.strip_prefix("largest(")?.strip_suffix(')'));
        let parts = match inner {
            Some(list) => {
                let count = LETTERS.iter().rposition(|&letter| list.contains(letter));
                let names = LETTERS.map(String::from);
                let names = &names[..=count.unwrap_or(0).max(2)];
                list.split(';')
                    .map(|part| Part::parse(part, Some(names)))
                    .collect()
            }
            None => Part::parse(text, None).map(|part| vec![part]),
        };
        parts.map(Self)
    }

    /// The first polynomial, with its denominator cleared.
    pub fn polynomial(&self) -> &Polynomial {
        &self.0[0].numerator
    }

    pub fn degree(&self) -> u32 {
        self.0[0].numerator.degree()
    }

    pub fn is_homogeneous(&self) -> bool {
        self.0.iter().all(|part| part.numerator.is_homogeneous())
    }

    /// Whether no variable but x and y occurs.
    pub fn is_in_x_and_y(&self) -> bool {
        let mut terms = self.0.iter().flat_map(|part| part.numerator.terms());
        terms.all(|(powers, _)| powers[2..].iter().all(|&power| power == 0))
    }

    /// `[A, B, R]`, if this equals `A x^3 - B (y + R)^2` for positive integers `A` and `B`.
    pub fn hall_parameters(&self) -> Option<[RBig; 3]> {
        const MONOMIALS: [[u32; 2]; 4] = [[3, 0], [0, 2], [0, 1], [0, 0]];
        let ([part], true) = (&self.0[..], self.is_in_x_and_y()) else {
            return None;
        };
        let mut coefficients = [RBig::ZERO; 4];
        for (powers, coefficient) in part.numerator.terms() {
            let place = MONOMIALS.iter().position(|m| powers.starts_with(m))?;
            coefficients[place] = RBig::from_parts(coefficient.clone(), part.denominator.clone());
        }
        let [a, quadratic, linear, constant] = coefficients;
        let b = -&quadratic;
        if ![&a, &b].iter().all(|c| c.is_int() && **c > RBig::ZERO) {
            return None;
        }
        let offset = linear / (&quadratic * RBig::from(2));
        (constant == quadratic * &offset * &offset).then_some([a, b, offset])
    }

    pub fn value(&self, point: &[IBig]) -> Result<RBig, Fault> {
        self.0.iter().try_fold(RBig::ZERO, |largest, part| {
            let value = part.value(point)?;
            Ok(if value.abs_cmp(&largest).is_gt() {
                value
            } else {
                largest
            })
        })
    }

    pub fn log_distance(&self, point: &[IBig]) -> Result<f64, Fault> {
        (self.0.iter()).try_fold(f64::NEG_INFINITY, |most, part| {
            Ok(part.log_distance(point)?.max(most))
        })
    }
}

/// The value of `polynomial`, or of its derivative `by` a variable.
pub fn evaluate(polynomial: &Polynomial, point: &[IBig], by: Option<usize>) -> IBig {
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
