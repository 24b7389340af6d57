//! Power series in a few variables, cut off at a total degree, modulo a power of 2.

use crate::algebra::Polynomial;
use dashu::integer::IBig;
use std::collections::HashMap;

/// The coefficients, in the order of [`Jets::exponents`].
pub type Jet = Vec<IBig>;

pub struct Jets {
    /// The monomials, by ascending degree.
    pub exponents: Vec<Vec<u32>>,
    /// How many monomials have each degree or less.
    counts: Vec<usize>,
    /// `sums[i][j]` is the place of the product of monomials `i` and `j`.
    sums: Vec<Vec<usize>>,
    mask: IBig,
}

/// The exponents of the monomials of one weighted degree.
pub fn monomials(weights: &[u32], degree: u32) -> Vec<Vec<u32>> {
    let Some((&last, rest)) = weights.split_last() else {
        return Vec::from_iter((degree == 0).then(Vec::new));
    };
    let with_power = |power: u32| {
        let shorter = monomials(rest, degree - power * last).into_iter();
        shorter.map(move |exponents| [exponents, vec![power]].concat())
    };
    (0..=degree / last).flat_map(with_power).collect()
}

/// The number of monomials up to a degree, or more than a million.
pub fn monomial_count(variables: usize, degree: usize) -> usize {
    (1..=variables).fold(1, |count: usize, k| count.min(1 << 21) * (degree + k) / k)
}

impl Jets {
    pub fn new(variables: usize, degree: usize, bits: usize) -> Self {
        let (mut exponents, mut counts) = (Vec::new(), Vec::new());
        for total in 0..=degree {
            exponents.extend(monomials(&vec![1; variables], total as u32));
            counts.push(exponents.len());
        }
        let places: HashMap<&[u32], usize> =
            (exponents.iter().map(Vec::as_slice)).zip(0..).collect();
        let sums_with = |a: &Vec<u32>| {
            let others = &exponents[..counts[degree - a.iter().sum::<u32>() as usize]];
            let sum = |b: &Vec<u32>| -> Vec<u32> { a.iter().zip(b).map(|(a, b)| a + b).collect() };
            others.iter().map(|b| places[&sum(b)[..]]).collect()
        };
        Self {
            sums: exponents.iter().map(sums_with).collect(),
            exponents,
            counts,
            mask: (IBig::ONE << bits) - 1,
        }
    }

    /// The number of terms up to a degree, or of all.
    pub fn terms_to(&self, degree: usize) -> usize {
        self.counts[degree.min(self.counts.len() - 1)]
    }

    pub fn variable(&self, index: usize) -> Jet {
        let is_own =
            |exponents: &Vec<u32>| exponents[index] == 1 && exponents.iter().sum::<u32>() == 1;
        self.exponents
            .iter()
            .map(|exponents| is_own(exponents).into())
            .collect()
    }

    pub fn zero(&self) -> Jet {
        vec![IBig::ZERO; self.exponents.len()]
    }

    pub fn reduce(&self, value: &IBig) -> IBig {
        value & &self.mask
    }

    fn product(&self, a: &Jet, b: &Jet, terms: usize) -> Jet {
        let mut product = self.zero();
        for (a, sums) in a[..terms]
            .iter()
            .zip(&self.sums)
            .filter(|(a, _)| !a.is_zero())
        {
            for (b, &place) in b.iter().zip(sums).take_while(|&(_, &place)| place < terms) {
                product[place] += a * b;
            }
        }
        product.iter().map(|c| self.reduce(c)).collect()
    }

    /// The polynomials at `values`, in the first `terms` terms, which must end a degree.
    pub fn evaluate(&self, polynomials: &[Polynomial], values: &[Jet], terms: usize) -> Vec<Jet> {
        let mut known = HashMap::new();
        let mut value = |polynomial: &Polynomial| {
            let mut sum = self.zero();
            for (exponents, coefficient) in polynomial.terms() {
                self.learn(exponents, values, terms, &mut known);
                let coefficient = self.reduce(coefficient);
                (sum.iter_mut().zip(&known[exponents])).for_each(|(s, c)| *s += c * &coefficient);
            }
            sum.iter().map(|c| self.reduce(c)).collect()
        };
        polynomials.iter().map(&mut value).collect()
    }

    /// Computes a monomial at `values`, from one of a lower degree.
    fn learn(
        &self,
        exponents: &[u32],
        values: &[Jet],
        terms: usize,
        known: &mut HashMap<Vec<u32>, Jet>,
    ) {
        if known.contains_key(exponents) {
            return;
        }
        let mut value = self.zero();
        value[0] = IBig::ONE;
        if let Some(variable) = exponents.iter().position(|&power| power > 0) {
            let mut lower = exponents.to_vec();
            lower[variable] -= 1;
            self.learn(&lower, values, terms, known);
            value = self.product(&known[&lower], &values[variable], terms);
        }
        known.insert(exponents.to_vec(), value);
    }
}
