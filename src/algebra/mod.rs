//! Polynomials, expressions and their parser, and Taylor models.

pub mod expression;
pub mod taylor;
