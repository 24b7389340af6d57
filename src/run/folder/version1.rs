//! All that only version 1 journals need.
//!
//! Their header names its problem by a command line, which is read back here. Their entries name
//! a plan by its fingerprint but store no recipe, which is found again by trying each.

use crate::problem::Points;
use crate::work::{
    Algorithm, Decimal, Exponents, Question, Recipe, StatedBound, StatedFilters, Statement, Tuning,
};
use std::str::FromStr;

/// Every higher embedding has too many monomials for a lattice.
const GREATEST_EMBEDDING: u32 = 32;

/// The recipes that version 1 could choose for a problem, those that are quick to plan first.
pub fn recipes(statement: &Statement) -> Vec<Recipe> {
    use Algorithm::*;
    let embedded = |embedding| [Discs { embedding }, Arcs { embedding }];
    let mut algorithms = vec![Nothing, Lines, Direct, Quartic, Farey, Sieve, Digits];
    match statement.embedding {
        Some(embedding) => algorithms.extend(embedded(embedding)),
        None => {
            algorithms.extend(embedded(1).into_iter().chain([Tubes, Boxes]));
            algorithms.extend((2..=GREATEST_EMBEDDING).flat_map(embedded));
        }
    }
    let cell_scale = statement.cell_scale;
    let recipe = |algorithm| Recipe {
        model: None,
        algorithm,
        cell_scale,
    };
    algorithms.into_iter().map(recipe).collect()
}

/// The problem of a command line in the fixed spelling of version 1. Any other line is that of a
/// search from outside this crate.
pub fn statement(arguments: &[String]) -> Statement {
    let (first, arguments) = match arguments {
        [rest @ .., last] if last == "--first" => (true, rest),
        all => (false, all),
    };
    let foreign = || {
        Statement::new(
            Question::Foreign(arguments.to_vec()),
            None,
            Tuning::default(),
        )
    };
    let known = Words(arguments.iter().map(String::as_str).collect()).statement();
    Statement {
        first,
        ..known.unwrap_or_else(foreign)
    }
}

/// The words that are still unread. A method gives `None` for words that version 1 did not write.
struct Words<'a>(Vec<&'a str>);

fn list<T: FromStr>(text: &str, separator: &str) -> Option<Vec<T>> {
    text.split(separator)
        .map(|item| item.parse().ok())
        .collect()
}

fn array<T: FromStr, const N: usize>(text: &str, separator: &str) -> Option<[T; N]> {
    list(text, separator)?.try_into().ok()
}

impl<'a> Words<'a> {
    /// Takes the first word that `read` accepts.
    fn take<T>(&mut self, read: impl Fn(&'a str) -> Option<T>) -> Option<T> {
        let place = self.0.iter().position(|word| read(word).is_some())?;
        read(self.0.remove(place))
    }

    fn flag(&mut self, name: &str) -> bool {
        self.take(|word| (word.strip_prefix("--")? == name).then_some(()))
            .is_some()
    }

    fn text(&mut self, name: &str) -> Option<&'a str> {
        self.take(|word| {
            word.strip_prefix("--")?
                .strip_prefix(name)?
                .strip_prefix('=')
        })
    }

    /// A value that cannot be read stays unread.
    fn value<T: FromStr>(&mut self, name: &str) -> Option<T> {
        let prefix = format!("--{name}=");
        self.take(|word| word.strip_prefix(&prefix)?.parse().ok())
    }

    fn value_or<T: FromStr>(&mut self, name: &str, default: &str) -> Option<T> {
        self.value(name).or_else(|| default.parse().ok())
    }

    fn polynomials(&mut self) -> Vec<String> {
        let inside = |word: &'a str| word.strip_prefix('(')?.strip_suffix(')').map(String::from);
        std::iter::from_fn(|| self.take(inside)).collect()
    }

    fn variables(&mut self) -> Option<Vec<String>> {
        list(self.text("vars")?, ",")
    }

    fn excluded(&mut self) -> Vec<String> {
        std::iter::from_fn(|| self.value("exclude")).collect()
    }

    fn filters(&mut self) -> StatedFilters {
        StatedFilters {
            primitive: self.flag("primitive"),
            positive: self.flag("positive"),
            excluded: self.excluded(),
        }
    }

    fn bound(&mut self) -> StatedBound {
        (self.value("merit").map(StatedBound::Merit))
            .or_else(|| self.value("max-value").map(StatedBound::MaxValue))
            .or_else(|| self.value("distance").map(StatedBound::Distance))
            .unwrap_or(StatedBound::Nonzero)
    }

    fn statement(mut self) -> Option<Statement> {
        let method = self.text("method").unwrap_or("auto");
        let statement = Statement {
            question: self.question()?,
            heights: match self.value("height") {
                Some(greatest) => Some([self.value_or("min-height", "1")?, greatest]),
                None => None,
            },
            first: false,
            method: serde_json::from_value(method.into()).ok()?,
            embedding: self.value("embedding"),
            prime: None,
            cell_scale: self.value("cell-scale").unwrap_or(1.0).into(),
            stage_ratio: self.value("shell-ratio"),
        };
        self.0.is_empty().then_some(statement)
    }

    fn question(&mut self) -> Option<Question> {
        let command = self.take(Some)?;
        if let Some(field_size) = self.value("field") {
            return Some(Question::FunctionField {
                form: match command {
                    "hall" => None,
                    "near" => Some((self.polynomials().pop()?, self.variables()?)),
                    _ => return None,
                },
                field_size,
                degrees: [self.value_or("min-degree", "0")?, self.value("degree")?],
                value_degree: self.value("value-degree"),
            });
        }
        Some(match command {
            "hall" => Question::Hall {
                coefficients: array(self.text("coefficients").unwrap_or("1,1"), ",")?,
                offset: self.value_or("offset", "0")?,
                exponent: self.value_or("exponent", "1/2")?,
                bound: self.bound(),
                modulus: self.value_or("modulus", "1")?,
                sporadic: self.flag("sporadic"),
            },
            "cubes" => Question::Cubes {
                coefficients: array(self.text("coefficients").unwrap_or("1,1,1"), ",")?,
                values: [self.value_or("min-value", "1")?, self.value("max-value")?],
                arc: self.take(|word| array(word.strip_prefix("--arc=")?, "..")),
                primitive: self.flag("primitive"),
                sporadic: self.flag("sporadic"),
            },
            "fermat" => Question::Fermat {
                exponents: self.take(|word| {
                    let ends = array(word, "..").or_else(|| word.parse().ok().map(|n| [n, n]));
                    Some(ends.map_or_else(|| Exponents::Real(word.into()), Exponents::Integers))
                })?,
                merit: self.value("merit")?,
                primitive: self.flag("primitive"),
                sporadic: self.flag("sporadic"),
            },
            "near" => match self.value("curve") {
                Some(curve) => Question::NearArc {
                    curve,
                    range: self.value("range")?,
                    distance: self.value("distance")?,
                    filters: self.filters(),
                },
                None => Question::Near {
                    forms: self.polynomials(),
                    variables: self.variables()?,
                    bound: self.bound(),
                    modulus: self.value_or("modulus", "1")?,
                    collapses_lines: self.flag("lines=collapse"),
                    filters: self.filters(),
                },
            },
            "points" | "recognize" => match self.value("batch") {
                Some(file) => Question::Batch {
                    file,
                    digest: self.value("batch-digest")?,
                    first_of_each: self.flag("first"),
                    reading: Default::default(),
                    integers: None,
                },
                None => self.points()?,
            },
            _ => return None,
        })
    }

    fn points(&mut self) -> Option<Question> {
        let mut equations = self.polynomials();
        // The first word is `(equation)*(pole)/(pole)*(pole)/(pole)...`.
        let first = std::mem::take(equations.first_mut()?);
        let mut factors = first.split(")*(");
        equations[0] = factors.next()?.into();
        let pole = |quotient: &str| Some(quotient.split_once(")/(")?.0.into());
        let point = self.take(|word| list::<Decimal<_>>(word.strip_prefix("--point=")?, ","));
        let (poles, variables): (Vec<String>, _) =
            (factors.map(pole).collect::<Option<_>>()?, self.variables()?);
        Some(Question::Points {
            // Some curves that were affine then are hyperelliptic now. The folder keeps its own.
            read_as: poles
                .is_empty()
                .then(|| Points::former_shape(&equations, &variables))
                .flatten(),
            equations,
            poles,
            excluded: self.excluded(),
            variables,
            collapses_lines: self.flag("lines=collapse"),
            window: point.zip(self.value("accuracy")),
        })
    }
}
