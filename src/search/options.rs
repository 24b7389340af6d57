//! The choices that searches share.

use crate::InputError;
use dashu::rational::RBig;
use fearless_simd::Level;
use std::fmt;

/// An inclusive range of heights.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Heights {
    min: u128,
    max: u128,
}

impl Heights {
    /// The heights from 1 to `max`; none if `max` is 0.
    pub fn up_to(max: u128) -> Self {
        Self { min: 1, max }
    }

    /// The heights from `min` to `max`.
    ///
    /// # Errors
    /// When `min` is above `max`.
    pub fn between(min: u128, max: u128) -> Result<Self, InputError> {
        if min > max {
            return Err(InputError::new(format!(
                "the least height {min} is above the height {max}"
            ))
            .help("lower --min-height or raise --height"));
        }
        Ok(Self {
            min: min.max(1),
            max,
        })
    }

    /// The least height, which is at least 1.
    pub fn min(self) -> u128 {
        self.min
    }

    /// The greatest height.
    pub fn max(self) -> u128 {
        self.max
    }

    pub(crate) fn contains(self, height: u128) -> bool {
        self.min <= height && height <= self.max
    }

    /// Refuses heights above a search's limit.
    pub(crate) fn at_most(self, limit: u128) -> Result<Self, InputError> {
        if self.max > limit {
            let cause = format!("the height {} is above the limit of {limit:e}", self.max);
            return Err(InputError::new(cause).help("lower --height"));
        }
        Ok(self)
    }
}

impl fmt::Display for Heights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.min {
            1 => write!(f, "height <= {}", self.max),
            min => write!(f, "{min} <= height <= {}", self.max),
        }
    }
}

/// What makes a point near the curve of a form. Every bound is inclusive.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// The value is not 0, and `degree * height^(degree - k) / |value|` is at least this,
    /// for `k` variables.
    Merit(RBig),
    /// The value is not 0, and its absolute value is at most this.
    MaxValue(RBig),
    /// The point `v` is primitive, and `|F(v)| <= D |v| |grad F(v)|` for this `D`, where `F` is
    /// the form without its repeated factors and the norms are Euclidean.
    Distance(RBig),
    /// The value is not 0. This is for a search [with a modulus](super::Near::modulus).
    Nonzero,
}

/// Refuses a bound that is not positive.
pub fn positive(bound: &RBig, name: &str) -> Result<(), InputError> {
    if *bound > RBig::ZERO {
        return Ok(());
    }
    let cause = format!("the {name} must be positive, but it is {bound}");
    Err(InputError::new(cause).help(format!("give a {name} above 0")))
}

/// How to search. The results are the same.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest for the problem.
    #[default]
    Auto,
    /// Lattice reduction, at every height.
    Lattice,
    /// The plain exhaustive loop.
    Direct,
    /// For [`Hall`](super::Hall) alone: the search in time `X^(1/3)`.
    Quartic,
    /// For [`Points`](super::Points) on a hyperelliptic curve alone: a bit sieve, in time `N^2`.
    Sieve,
    /// For [`Near`](super::Near) and [`NearArc`](super::NearArc) on a curve alone: lattices on
    /// monomials of degree 2 or more, for very close points.
    Veronese,
}

impl Method {
    /// Whether the lattices are on monomials: an embedding implies that, unless the method is the
    /// direct loop.
    pub(crate) fn is_veronese(self, embedding: Option<u32>) -> bool {
        self == Self::Veronese || (embedding.is_some() && self != Self::Direct)
    }

    /// Refuses a method that is particular to another search than that of `own`.
    pub(crate) fn check(self, own: Option<Self>) -> Result<(), InputError> {
        let cause = match self {
            _ if Some(self) == own => return Ok(()),
            Self::Auto | Self::Lattice | Self::Direct => return Ok(()),
            Self::Quartic => "the method quartic is only for `hall`",
            Self::Sieve => "the method sieve is only for `points` on y^2 + h(x) y = f(x)",
            Self::Veronese => "the method veronese is only for `near` on a real curve",
        };
        Err(InputError::new(cause).help("use --method auto, lattice or direct"))
    }
}

/// The widest vector instructions that a search may use, if the processor has them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// The best that the processor has.
    #[default]
    Auto,
    /// At most AVX2.
    Avx2,
    /// Only what every processor of the build's target has.
    Portable,
}

impl InstructionSet {
    pub(crate) fn level(self) -> Level {
        let best = Level::new();
        match self {
            Self::Portable => Level::baseline(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => best.as_avx2().map_or(best, Level::Avx2),
            _ => best,
        }
    }
}

/// Choices that change the time of a search and never its results.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// How to search.
    pub method: Method,
    /// Which vector instructions to use.
    pub instruction_set: InstructionSet,
    /// The length of a cell relative to the default, clamped to `1/16..=16`.
    pub cell_scale: f64,
    /// The ratio of the greatest to the least height of a stage, clamped to `2..=256`; by default
    /// the search's own.
    pub shell_ratio: Option<u32>,
}

impl Tuning {
    pub(crate) fn cell_scale(self) -> f64 {
        // `max` also replaces NaN.
        f64::min(self.cell_scale.max(1.0 / 16.0), 16.0)
    }

    pub(crate) fn shell_ratio(self, usual: u128) -> u128 {
        (self.shell_ratio).map_or(usual, |ratio| ratio.clamp(2, 256).into())
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            instruction_set: InstructionSet::Auto,
            cell_scale: 1.0,
            shell_ratio: None,
        }
    }
}

impl From<Method> for Tuning {
    fn from(method: Method) -> Self {
        Self {
            method,
            ..Self::default()
        }
    }
}
