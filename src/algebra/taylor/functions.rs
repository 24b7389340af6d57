//! The elementary functions, in terms of `sqrt`, `exp`, `log`, `sin_cos` and `atan`.
//!
//! Where a formula uses its argument twice, both uses move the result the same way. The errors
//! that they carry then add up to the argument's error times the true slope, and no more.

use super::{Obstacle, TaylorModel, centre};
use crate::algebra::expression::Function;
use dashu::base::Signed;
use dashu::{integer::UBig, rational::RBig};

type Formula = fn(&TaylorModel) -> Result<TaylorModel, Obstacle>;

impl TaylorModel {
    /// An elementary function of this model. At an edge of a closed domain the argument is
    /// clamped: see [`Self::is_partial`].
    pub fn apply(&self, function: Function) -> Result<Self, Obstacle> {
        let guarded = |formula: Formula| move |x: &Self| x.guarded(0, formula);
        let one = self.scale();
        let result = match function {
            Function::Sqrt => self.sqrt(),
            Function::Cbrt => self.rational_power(&(RBig::ONE / UBig::from(3_u8))),
            Function::Abs => Ok(self.absolute()),
            Function::Exp => self.guarded(0, Self::exp).map(Self::not_negative),
            Function::Log => self.guarded(0, Self::log),
            Function::Sin => self.guarded(0, |x| Ok(x.sin_cos()?.0)),
            Function::Cos => self.guarded(0, |x| Ok(x.sin_cos()?.1)),
            Function::Tan => self.guarded(0, tan),
            Function::Asin => self.monotone_within(&-&one, Some(&one), guarded(asin)),
            Function::Acos => self
                .monotone_within(&-&one, Some(&one), guarded(acos))
                .map(Self::not_negative),
            Function::Atan => self.guarded(0, Self::atan),
            Function::Sinh => self.monotone(guarded(sinh)),
            Function::Cosh => self.even(guarded(cosh)),
            Function::Tanh => self.monotone(guarded(tanh)),
            Function::Asinh => self.monotone(guarded(asinh)),
            Function::Acosh => self
                .monotone_within(&one, None, guarded(acosh))
                .map(Self::not_negative),
            Function::Atanh => self.atanh(),
        };
        result?.partial_if(self.is_partial()).within_limit()
    }

    /// An even function that is monotone on either side of zero.
    pub(super) fn even(
        &self,
        formula: impl Fn(&Self) -> Result<Self, Obstacle>,
    ) -> Result<Self, Obstacle> {
        let hull = || self.hull(self.absolute().range(), &formula);
        self.series_or_hull(formula(self), hull)
            .map(Self::not_negative)
    }

    fn atanh(&self) -> Result<Self, Obstacle> {
        let least = self.distance_from_zero();
        if least >= self.scale() {
            return Err(Obstacle::Undefined);
        }
        self.monotone(|x| x.guarded(0, atanh))
    }
}

fn tan(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    let (sin, cos) = x.sin_cos()?;
    sin.divide(&cos)
}

/// `2 atan(x / (1 + sqrt(1 - x^2)))`, which holds at both ends of the domain too.
fn asin(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    let cos = (&x.one() - &x.squared()).sqrt()?;
    Ok(x.divide(&(&x.one() + &cos))?.atan()?.doubled())
}

fn acos(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    Ok(&centre::pi(x.precision()).halved() - &asin(x)?)
}

fn sinh(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    Ok((&x.exp()? - &(-x).exp()?).halved())
}

/// `1 + 2 sinh(x/2)^2`. The sum of two exponentials would carry an error undiminished near zero.
fn cosh(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    (&x.one() + &sinh(&x.halved())?.squared().doubled()).within_limit()
}

/// `2 / (1 + e^(-2x)) - 1`, on the side where the exponential is small.
fn tanh(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    if x.centre().is_negative() {
        return Ok(-&tanh(&-x)?);
    }
    let divisor = &x.one() + &(-x).doubled().exp()?;
    Ok(&x.one().doubled().divide(&divisor)? - &x.one())
}

/// `log(x + sqrt(x^2 + 1))`, on the side where the sum does not cancel.
fn asinh(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    if x.centre().is_negative() {
        return Ok(-&asinh(&-x)?);
    }
    (x + &(&x.squared() + &x.one()).sqrt()?).log()
}

fn acosh(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    (x + &(&x.squared() - &x.one()).sqrt()?).log()
}

fn atanh(x: &TaylorModel) -> Result<TaylorModel, Obstacle> {
    Ok((&(&x.one() + x).log()? - &(&x.one() - x).log()?).halved())
}
