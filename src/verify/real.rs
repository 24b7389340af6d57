//! Real constants and powers, in binary floating point of a fixed precision.

use crate::algebra::expression::{Expression, Function, Node};
use dashu::{
    base::EstimatedLog2,
    float::{Context, FBig, FpResult, round::mode::HalfEven},
};

pub type Real = FBig<HalfEven>;

/// The greatest binary logarithm, of either sign, of a part of a constant.
const MAX_LOG: f32 = 4096.0;
/// The greatest binary logarithm of the argument of `exp` and its like.
const MAX_ARGUMENT_LOG: f32 = 20.0;

/// Arithmetic to some number of bits. A result that is undefined or out of range is `None`.
#[derive(Clone, Copy)]
pub struct Reals(Context<HalfEven>);

fn finite(result: FpResult<Real>) -> Option<Real> {
    Some(result.ok()?.value()).filter(|number| number.repr().is_finite())
}

fn is_zero(number: &Real) -> bool {
    number.repr().significand().is_zero()
}

impl Reals {
    pub fn new(bits: usize) -> Self {
        Self(Context::new(bits))
    }

    /// `base^exponent`, for a positive base.
    pub fn power(self, base: &Real, exponent: &Real) -> Option<Real> {
        let log = self.apply(Function::Log, base)?;
        self.apply(
            Function::Exp,
            &finite(self.0.mul(log.repr(), exponent.repr()))?,
        )
    }

    pub fn constant(self, expression: &Expression) -> Option<Real> {
        let context = self.0;
        let value = match &expression.node {
            Node::Number(number) => number.to_float(context.precision()).value(),
            Node::Pi => Real::pi(context.precision()),
            Node::E => Real::e(context.precision()),
            Node::Variable(_) => return None,
            Node::Negative(inner) => -self.constant(inner)?,
            Node::Sum(terms) => terms.iter().try_fold(Real::ZERO, |sum, term| {
                finite(context.add(sum.repr(), self.constant(term)?.repr()))
            })?,
            Node::Product(above, below) => {
                finite(context.div(self.product(above)?.repr(), self.product(below)?.repr()))?
            }
            Node::Power(base, exponent) => {
                let (base, exponent) = (self.constant(base)?, self.constant(exponent)?);
                match exponent.repr().is_int() && exponent.log2_est() < MAX_ARGUMENT_LOG {
                    true => finite(context.powi(base.repr(), exponent.to_int().value()))?,
                    false => self.power(&base, &exponent)?,
                }
            }
            Node::Call(function, argument) => self.apply(*function, &self.constant(argument)?)?,
        };
        (is_zero(&value) || value.log2_est().abs() <= MAX_LOG).then_some(value)
    }

    fn product(self, factors: &[Expression]) -> Option<Real> {
        factors.iter().try_fold(Real::ONE, |product, factor| {
            finite(self.0.mul(product.repr(), self.constant(factor)?.repr()))
        })
    }

    fn apply(self, function: Function, argument: &Real) -> Option<Real> {
        use Function::*;
        let (context, x) = (self.0, argument.repr());
        if matches!(function, Exp | Sinh | Cosh | Tanh) && argument.log2_est() > MAX_ARGUMENT_LOG {
            return None;
        }
        finite(match function {
            Abs => return Some(argument.clone().max(-argument)),
            Sqrt => context.sqrt(x),
            Cbrt => context.cbrt(x),
            Exp => context.exp(x, None),
            Log => context.ln(x, None),
            Sin => context.sin(x, None),
            Cos => context.cos(x, None),
            Tan => context.tan(x, None),
            Asin => context.asin(x, None),
            Acos => context.acos(x, None),
            Atan => context.atan(x, None),
            Sinh => context.sinh(x, None),
            Cosh => context.cosh(x, None),
            Tanh => context.tanh(x, None),
            Asinh => context.asinh(x, None),
            Acosh => context.acosh(x, None),
            Atanh => context.atanh(x, None),
        })
    }
}
