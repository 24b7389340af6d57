//! A problem as plain data, which a journal stores and compares.
//!
//! Each search gives its statement in one normal form: numbers in lowest terms, and polynomials
//! multiplied out. So two runs share a folder exactly when their statements are equal.

use super::{Bound, CellScale, Decimal, Heights, Method, Tuning};
use crate::input::source::{ReadOptions, Shape};
use dashu::{integer::IBig, rational::RBig};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    pub question: Question,
    /// The least and the greatest, unless the question bounds its results in another way.
    pub heights: Option<[Decimal<IBig>; 2]>,
    /// Whether only a result of least height is wanted.
    pub first: bool,
    /// What the user chose of the tuning, as far as it shapes the units.
    pub method: Method,
    pub embedding: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prime: Option<u32>,
    pub cell_scale: CellScale,
    pub stage_ratio: Option<u32>,
}

impl Statement {
    pub fn new(question: Question, heights: Option<Heights>, tuning: Tuning) -> Self {
        Self {
            question,
            heights: heights.map(|heights| [heights.least(), heights.greatest()].map(Decimal)),
            first: false,
            method: tuning.method,
            embedding: None,
            prime: None,
            cell_scale: tuning.cell_scale().into(),
            stage_ratio: tuning.chosen_stage_ratio(),
        }
    }

    pub fn with_embedding(self, embedding: Option<u32>) -> Self {
        Self { embedding, ..self }
    }
}

/// One variant for each search. The docs of the searches say what the fields mean.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Question {
    Hall {
        coefficients: [Decimal<IBig>; 2],
        offset: Decimal<RBig>,
        exponent: Decimal<RBig>,
        bound: StatedBound,
        modulus: Decimal<IBig>,
        sporadic: bool,
    },
    Cubes {
        coefficients: [Decimal<IBig>; 3],
        values: [Decimal<IBig>; 2],
        arc: Option<[Decimal<RBig>; 2]>,
        primitive: bool,
        sporadic: bool,
    },
    Fermat {
        exponents: Exponents,
        merit: Decimal<RBig>,
        primitive: bool,
        sporadic: bool,
    },
    Near {
        forms: Vec<String>,
        variables: Vec<String>,
        bound: StatedBound,
        modulus: Decimal<IBig>,
        collapses_lines: bool,
        filters: StatedFilters,
    },
    NearArc {
        curve: String,
        range: String,
        distance: Decimal<RBig>,
        filters: StatedFilters,
    },
    FunctionField {
        /// The form and its variables; `None` for `x^3 - y^2`.
        form: Option<(String, Vec<String>)>,
        field_size: u32,
        degrees: [u32; 2],
        value_degree: Option<u32>,
    },
    Points {
        equations: Vec<String>,
        /// The divisors of the quotients that were cleared.
        poles: Vec<String>,
        excluded: Vec<String>,
        variables: Vec<String>,
        /// The shape, unless the equations alone would be read so.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        read_as: Option<Shape>,
        collapses_lines: bool,
        /// The approximate point and its accuracy.
        window: Option<(Vec<Decimal<RBig>>, Decimal<RBig>)>,
    },
    Integers {
        /// With a greatest value, the one polynomial keeps its content.
        equations: Vec<String>,
        poles: Vec<String>,
        excluded: Vec<String>,
        variables: Vec<String>,
        free: Vec<String>,
        max_value: Option<Decimal<RBig>>,
        positive: bool,
        /// Whether the least height is 0 in place of 1.
        from_zero: bool,
    },
    Batch {
        file: String,
        /// A hash of the lines and their numbers, so that a changed file is another problem.
        digest: String,
        first_of_each: bool,
        #[serde(default, skip_serializing_if = "StatedReading::is_empty")]
        reading: StatedReading,
        /// Present if the lines are searched for integer solutions, and not for rational points.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        integers: Option<StatedIntegers>,
    },
    /// One search for each value of some parameters. The texts are the user's, since a parameter
    /// may be an exponent.
    Family {
        texts: Vec<String>,
        excluded: Vec<String>,
        /// The variables that the user freed. A member may have one more, by its shape.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        free: Vec<String>,
        reading: StatedReading,
        /// The first member, which shows the command and its other options.
        member: Box<Statement>,
        first_of_each: bool,
    },
    /// A search from outside this crate, which is known only by its `Description::arguments`.
    Foreign(Vec<String>),
}

/// What is asked of the integer solutions of any equations.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StatedIntegers {
    /// Sorted.
    pub free: Vec<String>,
    pub max_value: Option<Decimal<RBig>>,
    pub positive: bool,
    /// Whether the least height is 0 in place of 1.
    pub from_zero: bool,
}

/// A [`ReadOptions`], and the values of a family's parameters.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StatedReading {
    pub variables: Option<Vec<String>>,
    pub shape: Option<Shape>,
    pub pick: Option<String>,
    pub joins_lines: bool,
    pub parameters: Vec<(String, Values)>,
}

impl StatedReading {
    pub fn new(options: &ReadOptions, ranges: &[(String, Values)]) -> Self {
        let fixed = options
            .values
            .iter()
            .map(|(name, value)| (name.clone(), Values::Listed(vec![value.into()])));
        Self {
            variables: options.variables.clone(),
            shape: options.shape,
            pick: options.pick.clone(),
            joins_lines: options.joins_lines,
            parameters: fixed.chain(ranges.iter().cloned()).collect(),
        }
    }

    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// The values that a parameter takes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Values {
    /// From the first to the last.
    Integers([Decimal<IBig>; 2]),
    Listed(Vec<Decimal<RBig>>),
}

#[cfg(feature = "cli")]
impl Values {
    pub fn count(&self) -> IBig {
        match self {
            Self::Integers([first, last]) => &last.0 - &first.0 + 1,
            Self::Listed(values) => values.len().into(),
        }
    }

    pub fn get(&self, place: usize) -> RBig {
        match self {
            Self::Integers([first, _]) => (&first.0 + place).into(),
            Self::Listed(values) => values[place].0.clone(),
        }
    }
}

/// A [`Bound`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StatedBound {
    Merit(Decimal<RBig>),
    MaxValue(Decimal<RBig>),
    Distance(Decimal<RBig>),
    Nonzero,
}

impl From<&Bound> for StatedBound {
    fn from(bound: &Bound) -> Self {
        match bound {
            Bound::Merit(merit) => Self::Merit(merit.into()),
            Bound::MaxValue(value) => Self::MaxValue(value.into()),
            Bound::Distance(distance) => Self::Distance(distance.into()),
            Bound::Nonzero => Self::Nonzero,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StatedFilters {
    pub primitive: bool,
    pub positive: bool,
    /// Sorted.
    pub excluded: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Exponents {
    /// From the first to the last.
    Integers([u16; 2]),
    /// As the user wrote it, without spaces.
    Real(String),
}

impl std::fmt::Display for Exponents {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Integers([first, last]) if first == last => write!(f, "{first}"),
            Self::Integers([first, last]) => write!(f, "{first}..{last}"),
            Self::Real(name) => write!(f, "{name}"),
        }
    }
}
