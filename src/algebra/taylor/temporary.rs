//! The exact value of a plainly rational expression.

use crate::algebra::expression::{Expression, Node};
use dashu::rational::RBig;

impl Expression {
    /// The value, if the expression is made of numbers and the four operations alone.
    pub fn rational(&self) -> Option<RBig> {
        let product = |factors: &[Self]| {
            factors.iter().try_fold(RBig::ONE, |product, factor| {
                Some(product * factor.rational()?)
            })
        };
        match &self.node {
            Node::Number(value) => Some(value.clone()),
            Node::Negative(operand) => Some(-operand.rational()?),
            Node::Sum(terms) => terms
                .iter()
                .try_fold(RBig::ZERO, |sum, term| Some(sum + term.rational()?)),
            Node::Product(factors, divisors) => {
                let divisor = product(divisors).filter(|divisor| !divisor.is_zero())?;
                Some(product(factors)? / divisor)
            }
            _ => None,
        }
    }
}
