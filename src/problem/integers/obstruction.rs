//! Congruences that an equation cannot satisfy.

use super::Integers;
use crate::{algebra::Polynomial, arith::modular::residue};

/// A modulus is tried only if it has at most so many tuples of residues.
const MOST_TUPLES: u32 = 600_000;

/// Smaller ones first, so that the plainest reason is given.
const MODULI: [u32; 22] = [
    2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 25, 27, 29, 31, 32, 37, 49, 64, 81,
];

fn has_solution(equations: &[Polynomial], modulus: u32) -> bool {
    let count = equations[0].variables();
    let Some(tuples) = modulus
        .checked_pow(count as u32)
        .filter(|&own| own <= MOST_TUPLES)
    else {
        return true;
    };
    let reduced = |own: &Polynomial| {
        Vec::from_iter(
            own.terms()
                .map(|(own, c)| (own.to_vec(), residue(c, modulus))),
        )
    };
    let equations = Vec::from_iter(equations.iter().map(reduced));
    (0..tuples).any(|tuple| {
        let term = |(exponents, c): &(Vec<u32>, u32)| {
            let powers = exponents.iter().zip(0..);
            let factors = powers.flat_map(|(&own, k)| {
                std::iter::repeat_n(tuple / modulus.pow(k) % modulus, own as usize)
            });
            factors.fold(*c, |product, own| product * own % modulus)
        };
        (equations.iter()).all(|terms| terms.iter().map(term).sum::<u32>() % modulus == 0)
    })
}

impl Integers {
    /// A modulus at which the equations have no solution.
    pub(super) fn obstruction(&self) -> Option<u32> {
        let is_obstruction =
            |&own: &u32| self.max_value.is_none() && !has_solution(&self.equations, own);
        *self
            .obstruction
            .get_or_init(|| MODULI.into_iter().find(is_obstruction))
    }
}
