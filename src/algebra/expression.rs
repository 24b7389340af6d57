//! The tree of a parsed expression.

use super::input;
use dashu::rational::RBig;
use std::{collections::BTreeSet, ops::Range};

/// An expression, with the bytes of the user's text that it came from.
#[derive(Debug, Clone, PartialEq)]
pub struct Expression {
    pub node: Node,
    pub span: Range<usize>,
}

impl Expression {
    /// The variables that occur, each once: x, y, z, w first, then the rest in natural order.
    pub fn variables(&self) -> Vec<String> {
        let mut names = BTreeSet::new();
        let mut pending = vec![self];
        while let Some(expression) = pending.pop() {
            match &expression.node {
                Node::Number(_) | Node::Pi | Node::E => {}
                Node::Variable(name) => drop(names.insert(name)),
                Node::Negative(inner) | Node::Call(_, inner) => pending.push(inner),
                Node::Sum(terms) => pending.extend(terms),
                Node::Product(factors, divisors) => pending.extend(factors.iter().chain(divisors)),
                Node::Power(base, exponent) => pending.extend([&**base, &**exponent]),
            }
        }
        let mut names: Vec<String> = names.into_iter().cloned().collect();
        input::sort_variables(&mut names);
        names
    }

    /// The exact value, if it is made of numbers by the four operations and integer powers,
    /// divides by no zero, and keeps within the limits on input.
    pub fn rational(&self) -> Option<RBig> {
        input::rational_value(self)
    }
}

/// Sums and products are flat, so that the depth of a tree is that of its brackets.
#[derive(Debug, Clone, PartialEq)]
pub enum Node {
    Number(RBig),
    Pi,
    /// The base of the natural logarithm.
    E,
    Variable(String),
    Negative(Box<Expression>),
    Sum(Vec<Expression>),
    /// The product of the first list, divided by the product of the second.
    Product(Vec<Expression>, Vec<Expression>),
    Power(Box<Expression>, Box<Expression>),
    Call(Function, Box<Expression>),
}

/// The elementary functions of one real variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Sqrt,
    Cbrt,
    Abs,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}
