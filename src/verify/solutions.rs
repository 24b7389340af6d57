//! The equations and conditions that a row of `integers` must satisfy.

use super::{
    compare,
    findings::{Fault, Kind},
    form::{check_size, evaluate},
    number::Whole,
    row::{Entry, Row, shown},
};
use crate::{
    InputError,
    algebra::Polynomial,
    input::{
        parse_equation,
        source::{self, ReadOptions, Shape},
    },
    problem::Reading,
};
use dashu::{
    base::Abs,
    integer::{IBig, UBig},
    rational::RBig,
};

/// The options of the search, as far as the user repeats them.
pub struct Conditions {
    pub free: Vec<String>,
    pub excluded: Vec<String>,
    pub positive: bool,
    pub max_value: Option<RBig>,
}

pub struct Solutions {
    equations: Vec<Polynomial>,
    /// The poles and the excluded polynomials.
    avoided: Vec<Polynomial>,
    is_free: Vec<bool>,
    /// The one polynomial as it was written, and its denominator.
    written: Option<(Polynomial, UBig)>,
}

fn wrong<T>(cause: &str) -> Result<T, Fault> {
    Err(Kind::Wrong.because(cause))
}

impl Solutions {
    pub fn read(
        texts: &[impl AsRef<str>],
        options: &ReadOptions,
        conditions: &Conditions,
    ) -> Result<Self, Fault> {
        let unread = |error: InputError| {
            let cause = shown(error.cause());
            Kind::Unchecked.because(format!("a polynomial cannot be read ({cause})"))
        };
        let reading = Reading::of(texts, options).map_err(unread)?;
        let (names, mut avoided) = (reading.variables, reading.poles);
        if let Some(name) = conditions.free.iter().find(|own| !names.contains(own)) {
            let cause = format!("the free {} is not a variable", shown(name));
            return Err(Kind::Unchecked.because(cause));
        }
        for text in &conditions.excluded {
            let equation = parse_equation(text, Some(&names)).map_err(unread)?;
            avoided.push(equation.numerator);
        }
        let written = match &source::read(texts, options).map_err(unread)?.equations[..] {
            [own] if own.variables.len() == names.len() => {
                let place = |name| own.variables.iter().position(|other| other == name);
                let order: Option<Vec<usize>> = names.iter().map(place).collect();
                order.map(|order| (own.numerator.in_order(&order), own.denominator.clone()))
            }
            _ => None,
        };
        let is_free = |(place, name): (usize, &String)| {
            conditions.free.contains(name) || place == 1 && reading.shape == Shape::Hyperelliptic
        };
        Ok(Self {
            is_free: names.iter().enumerate().map(is_free).collect(),
            equations: reading.equations,
            avoided,
            written,
        })
    }

    /// The values of the variables, if the row holds. The one that runs along a line has none.
    pub fn check(&self, row: &Row, conditions: &Conditions) -> Result<Vec<Option<IBig>>, Fault> {
        let mut doubts = Vec::new();
        let mut read = |entries: &[Entry]| -> Result<Vec<IBig>, Fault> {
            let whole = |entry| {
                let whole = Whole::read(entry)?;
                doubts.extend(whole.doubt);
                Ok(whole.value)
            };
            entries.iter().map(whole).collect()
        };
        // In a table, a line with few variables leaves its last columns empty.
        let filled = row.through.iter().rposition(|own| !own.text.is_empty());
        let point = read(&row.point)?;
        let through = read(&row.through[..filled.map_or(0, |last| last + 1)])?;
        let open = (self.check_point(row, conditions, &point, &through))
            .map_err(|fault| doubts.pop().unwrap_or(fault))?;
        let value = |(place, own)| (open != Some(place)).then_some(own);
        Ok(point.into_iter().enumerate().map(value).collect())
    }

    /// The variable that runs along the line, if the row is one.
    fn open_variable(&self, point: &[IBig], through: &[IBig]) -> Result<Option<usize>, Fault> {
        let count = self.is_free.len();
        if point.len() != count || ![0, count].contains(&through.len()) {
            return wrong(&format!("a solution has {count} coordinates"));
        }
        let moving = (0..through.len()).filter(|&own| point[own] != through[own]);
        match Vec::from_iter(moving)[..] {
            [] if through.is_empty() => Ok(None),
            [own] if self.is_free[own] => Ok(Some(own)),
            _ => wrong("a line should run along one free variable"),
        }
    }

    fn check_point(
        &self,
        row: &Row,
        conditions: &Conditions,
        point: &[IBig],
        through: &[IBig],
    ) -> Result<Option<usize>, Fault> {
        let open = self.open_variable(point, through)?;
        // A polynomial of degree `d` is constant on a line if it is at `d + 1` of its points.
        let constant = |polynomial: &Polynomial| -> Result<Option<IBig>, Fault> {
            let (degree, mut moved) = (polynomial.degree(), point.to_vec());
            check_size(point, degree as usize, polynomial.terms().len())?;
            let value = evaluate(polynomial, point, None);
            let is_constant = open.is_none_or(|open| {
                (0..degree).all(|_| {
                    moved[open] += IBig::ONE;
                    evaluate(polynomial, &moved, None) == value
                })
            });
            Ok(is_constant.then_some(value))
        };
        match (&row.value, &self.written) {
            (Some(entry), Some((numerator, denominator))) => {
                let Some(value) = constant(numerator)? else {
                    return wrong("the value changes along the line");
                };
                let value = RBig::from_parts(value, denominator.clone());
                if value.is_zero() {
                    return wrong("the value at this point is 0, which is no result");
                }
                compare::exact(entry, &value)?;
                if (conditions.max_value.as_ref()).is_some_and(|bound| value.abs() > *bound) {
                    return wrong("the value is above --max-value");
                }
            }
            (Some(_), None) => return Err(Kind::Unchecked.because("a value needs one polynomial")),
            (None, _) if conditions.max_value.is_some() => return wrong("the row has no value"),
            (None, _) => {
                for equation in &self.equations {
                    if constant(equation)? != Some(IBig::ZERO) {
                        return wrong("the row is no solution of the equations");
                    }
                }
            }
        }
        for polynomial in &self.avoided {
            if constant(polynomial)? == Some(IBig::ZERO) {
                return wrong("a denominator or an excluded polynomial is 0 at the point");
            }
        }
        if conditions.positive && point.iter().chain(through).any(|own| *own <= IBig::ZERO) {
            return wrong("every variable should be positive");
        }
        let bounded = (point.iter().zip(&self.is_free)).filter(|(_, is_free)| !**is_free);
        let height = bounded.map(|(own, _)| own.clone().abs()).max();
        if let Some(entry) = &row.height {
            compare::exact(entry, &height.unwrap_or_default().into())?;
        }
        Ok(open)
    }
}
