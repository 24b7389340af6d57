//! The model of an expression.

use super::{Obstacle, TaylorModel, centre};
use crate::algebra::expression::{Expression, Function, Node};
use dashu::integer::IBig;
use std::ops::Range;

/// An obstacle, with the span of the expression that met it.
type Failure = (Obstacle, Range<usize>);

/// The model of `expression` with every variable replaced by `variable`, at the precision of
/// `variable`. A failure comes with the span of the culprit, which for a division is the divisor.
pub fn evaluate(expression: &Expression, variable: &TaylorModel) -> Result<TaylorModel, Failure> {
    let precision = variable.precision();
    let model = match &expression.node {
        Node::Number(value) => Ok(TaylorModel::constant(value, precision)),
        Node::Pi => Ok(centre::pi(precision)),
        Node::E => variable.one().apply(Function::Exp),
        Node::Variable(_) => Ok(variable.clone()),
        Node::Negative(operand) => Ok(-&evaluate(operand, variable)?),
        Node::Sum(terms) => {
            let terms = evaluate_all(terms, variable)?;
            Ok(terms
                .iter()
                .fold(variable.point(IBig::ZERO), |sum, term| &sum + term))
        }
        Node::Product(factors, divisors) => {
            Ok(product(factors, divisors, &expression.span, variable)?)
        }
        Node::Power(base, exponent) if base.node == Node::E => {
            evaluate(exponent, variable)?.apply(Function::Exp)
        }
        Node::Power(base, exponent) => match exponent.rational() {
            Some(exponent) => evaluate(base, variable)?.rational_power(&exponent),
            None => {
                let operands = evaluate_all([&**base, &**exponent], variable)?;
                operands[0].power(&operands[1])
            }
        },
        Node::Call(function, argument) => evaluate(argument, variable)?.apply(*function),
    };
    model
        .and_then(TaylorModel::within_limit)
        .map_err(|obstacle| (obstacle, expression.span.clone()))
}

fn product(
    factors: &[Expression],
    divisors: &[Expression],
    span: &Range<usize>,
    variable: &TaylorModel,
) -> Result<TaylorModel, Failure> {
    let mut operands = evaluate_all(factors.iter().chain(divisors), variable)?.into_iter();
    let mut product = variable.one();
    for factor in operands.by_ref().take(factors.len()) {
        product = (&product * &factor)
            .within_limit()
            .map_err(|obstacle| (obstacle, span.clone()))?;
    }
    for (model, divisor) in operands.zip(divisors) {
        product = product
            .divide(&model)
            .map_err(|obstacle| (obstacle, divisor.span.clone()))?;
    }
    Ok(product)
}

/// The models of all the operands. One that is undefined settles the matter, so it is reported
/// before any other failure: nothing is gained by splitting around the pole of `1/t + log(t - 1)`.
fn evaluate_all<'a>(
    operands: impl IntoIterator<Item = &'a Expression>,
    variable: &TaylorModel,
) -> Result<Vec<TaylorModel>, Failure> {
    let mut models = Vec::new();
    let mut first_failure = None;
    for operand in operands {
        match evaluate(operand, variable) {
            Ok(model) => models.push(model),
            Err(failure @ (Obstacle::Undefined, _)) => return Err(failure),
            Err(failure) => first_failure = first_failure.or(Some(failure)),
        }
    }
    first_failure.map_or(Ok(models), Err)
}
