//! The tree of a parsed expression.

use dashu::rational::RBig;
use std::ops::Range;

/// An expression, with the bytes of the user's text that it came from.
#[derive(Debug, Clone, PartialEq)]
pub struct Expression {
    pub node: Node,
    pub span: Range<usize>,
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
