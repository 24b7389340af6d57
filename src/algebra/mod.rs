//! Polynomials, expressions and their parser, and Taylor models.

mod closure;
mod exponent;
pub mod expression;
mod input;
mod polynomial;
mod squarefree;
pub mod taylor;
#[cfg(test)]
mod testing;

pub use closure::falls_of_degree;
pub use exponent::Exponent;
pub use input::{
    Equation, parse_equation, parse_expression, parse_expressions, parse_integer, parse_number,
    parse_system, sort_variables, split_list, split_range,
};
#[cfg(feature = "cli")]
pub use input::{equation_lines, numbered_lines, parse_integers};
pub use polynomial::Polynomial;
pub use squarefree::{squarefree_factors, without_repeated_factors};
