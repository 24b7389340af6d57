//! A positive real exponent, exact when it is rational.

use super::{
    expression::Expression,
    taylor::{Obstacle, Precision, TaylorModel, evaluate},
};
use dashu::rational::RBig;

#[derive(Debug, Clone)]
pub enum Exponent {
    Rational(RBig),
    /// A constant expression.
    Real(Expression),
}

impl Exponent {
    pub fn model(&self, precision: Precision) -> Result<TaylorModel, Obstacle> {
        match self {
            Self::Rational(value) => Ok(TaylorModel::constant(value, precision)),
            Self::Real(expression) => {
                let unused = TaylorModel::constant(&RBig::ZERO, precision);
                evaluate(expression, &unused).map_err(|(obstacle, _)| obstacle)
            }
        }
    }

    /// `base^n`.
    pub fn raise(&self, base: &TaylorModel) -> Result<TaylorModel, Obstacle> {
        match self {
            Self::Rational(value) => base.rational_power(value),
            Self::Real(_) => base.power(&self.model(base.precision())?),
        }
    }

    /// `base^(1/n)`.
    pub fn root(&self, base: &TaylorModel) -> Result<TaylorModel, Obstacle> {
        match self {
            Self::Rational(value) => base.rational_power(&(RBig::ONE / value)),
            Self::Real(_) => {
                let one = TaylorModel::constant(&RBig::ONE, base.precision());
                base.power(&one.divide(&self.model(base.precision())?)?)
            }
        }
    }
}
