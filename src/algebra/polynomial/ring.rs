//! Sums, products and exact quotients. The operands must have the same number of variables.

use super::Polynomial;
use dashu::{base::DivRem, integer::IBig};
use std::{
    collections::{BTreeMap, HashMap},
    ops::{Add, Mul, Neg, Sub},
};

/// A polynomial being built as a sum of terms times polynomials.
pub struct TermSum {
    variables: usize,
    coefficients: HashMap<Vec<u32>, IBig>,
}

impl TermSum {
    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            coefficients: HashMap::new(),
        }
    }

    /// Adds `scale` * `monomial` * `polynomial`.
    pub fn add_multiple(&mut self, monomial: &[u32], scale: &IBig, polynomial: &Polynomial) {
        assert_eq!(self.variables, polynomial.variables);
        let mut key = vec![0; self.variables];
        for (exponents, coefficient) in polynomial.terms() {
            multiply_monomials(&mut key, monomial, exponents);
            match self.coefficients.get_mut(&key) {
                Some(sum) => *sum += scale * coefficient,
                None => drop(self.coefficients.insert(key.clone(), scale * coefficient)),
            }
        }
    }

    /// The number of monomials met so far, cancelled or not.
    pub fn monomials(&self) -> usize {
        self.coefficients.len()
    }

    pub fn finish(self) -> Polynomial {
        Polynomial::from_terms(self.variables, self.coefficients)
    }
}

fn multiply_monomials(product: &mut [u32], left: &[u32], right: &[u32]) {
    for ((sum, a), b) in product.iter_mut().zip(left).zip(right) {
        *sum = a + b;
    }
}

impl Polynomial {
    /// The polynomial with `value` in place of one variable.
    pub fn substitute(&self, variable: usize, value: &Self) -> Self {
        let mut powers = vec![Self::constant(self.variables, IBig::ONE)];
        let mut sum = TermSum::new(self.variables);
        for (exponents, coefficient) in self.terms() {
            let mut rest = exponents.to_vec();
            let power = std::mem::take(&mut rest[variable]) as usize;
            while powers.len() <= power {
                powers.push(&powers[powers.len() - 1] * value);
            }
            sum.add_multiple(&rest, coefficient, &powers[power]);
        }
        sum.finish()
    }

    /// The quotient by `divisor`, if that is not zero and divides `self` over the integers.
    pub fn divide_exactly(&self, divisor: &Self) -> Option<Self> {
        assert_eq!(self.variables, divisor.variables);
        let ((leading_monomial, leading_coefficient), tail) = divisor.terms.split_first()?;
        let mut remainder: BTreeMap<_, _> = self.terms.iter().cloned().collect();
        let mut quotient = Vec::new();
        let mut key = vec![0; self.variables];
        let degree = self.degree().saturating_sub(divisor.degree());
        // The leading term of a multiple is a multiple of the leading term.
        while let Some((mut monomial, coefficient)) = remainder.pop_last() {
            if coefficient.is_zero() {
                continue;
            }
            for (exponent, leading) in monomial.iter_mut().zip(leading_monomial) {
                *exponent = exponent.checked_sub(*leading)?;
            }
            let (scale, rest) = coefficient.div_rem(leading_coefficient);
            if !rest.is_zero() || monomial.iter().sum::<u32>() > degree {
                return None;
            }
            for (exponents, coefficient) in tail {
                multiply_monomials(&mut key, &monomial, exponents);
                match remainder.get_mut(&key) {
                    Some(sum) => *sum -= &scale * coefficient,
                    None => drop(remainder.insert(key.clone(), -(&scale * coefficient))),
                }
            }
            quotient.push((monomial, scale));
        }
        Some(Self::from_terms(self.variables, quotient))
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial::from_terms(self.variables, self.terms().map(|(e, c)| (e.to_vec(), -c)))
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        assert_eq!(self.variables, other.variables);
        let terms = self.terms.iter().chain(&other.terms);
        Polynomial::from_terms(self.variables, terms.cloned())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + &-other
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = TermSum::new(self.variables);
        for (monomial, scale) in self.terms() {
            product.add_multiple(monomial, scale, other);
        }
        product.finish()
    }
}

#[cfg(test)]
mod tests {
    use crate::algebra::testing::{random_point, random_polynomial, ternary};

    #[test]
    fn operators_commute_with_evaluation() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let variables = rng.usize(0..9);
            let [f, g] = [(); 2].map(|()| random_polynomial(&mut rng, variables));
            let point = random_point(&mut rng, variables);
            let (a, b) = (f.evaluate(&point), g.evaluate(&point));
            assert_eq!((&f + &g).evaluate(&point), &a + &b);
            assert_eq!((&f - &g).evaluate(&point), &a - &b);
            assert_eq!((&f * &g).evaluate(&point), &a * &b);
            assert_eq!((&f * &g).divide_exactly(&g), (!g.is_zero()).then_some(f));
        }
    }

    #[test]
    fn inexact_division_is_refused() {
        for (f, g) in [
            ("x^2+y^2", "x+y"),
            ("x+y", "2*x+2*y"),
            ("1", "z"),
            ("x^9", "x-y^9"),
        ] {
            assert_eq!(ternary(f).divide_exactly(&ternary(g)), None);
        }
    }
}
