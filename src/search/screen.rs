//! Quick proofs that a form is not small at a point.

use crate::{
    algebra::Polynomial,
    arith::{
        magnitude::{LOG_SLACK, log2, scaled},
        vector::{Point, height},
    },
};
use dashu::{base::RemEuclid, integer::IBig};

#[derive(Debug, Clone)]
struct Term {
    powers: [u32; 3],
    /// The coefficient over `2^scale`, and modulo 2^64.
    real: f64,
    residue: u64,
}

/// Rules out points where `|F(v / h)| > 2^constant / h^decay`, with `h` the height.
#[derive(Debug, Clone)]
pub struct Screen {
    terms: Vec<Term>,
    degree: u32,
    /// The sum of the absolute real coefficients.
    norm: f64,
    scale: f64,
    constant: f64,
    decay: f64,
    /// A bound below 2^60 on `|F(v)|`, if results have `F(v) != 0` and there is one.
    small_value: Option<u64>,
}

impl Screen {
    pub fn new(form: &Polynomial, constant: f64, decay: f64, greatest_value: Option<IBig>) -> Self {
        let scale = form.terms().map(|(_, c)| log2(c)).fold(0.0, f64::max) as i64;
        let term = |(powers, c): (&[u32], &IBig)| Term {
            powers: [powers[0], powers[1], powers[2]],
            real: scaled(c, -scale),
            residue: u64::try_from(c.rem_euclid(IBig::ONE << 64)).expect("a remainder"),
        };
        let terms: Vec<Term> = form.terms().map(term).collect();
        let small_value = greatest_value.and_then(|value| u64::try_from(value).ok());
        Self {
            norm: terms.iter().map(|term| term.real.abs()).sum(),
            terms,
            degree: form.degree(),
            scale: scale as f64,
            constant,
            decay,
            small_value: small_value.filter(|value| value >> 60 == 0),
        }
    }

    /// A bound on the binary logarithm of `|F(v / h)|` at the results of at least this height.
    pub fn log_allowed(&self, height: u64) -> f64 {
        self.constant - self.decay * libm::log2(height as f64) + LOG_SLACK
    }

    /// Each term with its monomial at `values`, where `times` is the product.
    fn monomials<T: Copy>(
        &self,
        values: [T; 3],
        one: T,
        times: impl Fn(T, T) -> T,
    ) -> impl Iterator<Item = (&Term, T)> {
        let powers: Vec<[T; 3]> = std::iter::successors(Some([one; 3]), |last| {
            Some([0, 1, 2].map(|c| times(last[c], values[c])))
        })
        .take(self.degree as usize + 1)
        .collect();
        self.terms.iter().map(move |term| {
            let [x, y, z] = [0, 1, 2].map(|c| powers[term.powers[c] as usize][c]);
            (term, times(times(x, y), z))
        })
    }

    /// Whether the value modulo 2^64 is that of a result.
    pub fn residue_fits(&self, point: Point) -> bool {
        self.small_value.is_none_or(|greatest| {
            let terms = self.monomials(point.map(|c| c as u64), 1, u64::wrapping_mul);
            let value = terms.fold(0u64, |sum, (term, monomial)| {
                sum.wrapping_add(term.residue.wrapping_mul(monomial))
            });
            (1..=greatest).contains(&(value as i64).unsigned_abs())
        })
    }

    /// See [`Judge::clearance`](super::engine::Judge::clearance).
    ///
    /// On the unit cube no term exceeds its coefficient. Each is rounded at most `4 n + 4` times
    /// and once more in each sum, and a step of `1/h` moves the form by at most `n norm / h`.
    pub fn clearance(&self, point: Point) -> u64 {
        let (height, degree) = (height(point) as f64, f64::from(self.degree));
        let terms = self.monomials(point.map(|c| c as f64 / height), 1.0, |a, b| a * b);
        let value: f64 = terms.map(|(term, monomial)| term.real * monomial).sum();
        let rounding = (4.0 * degree + self.terms.len() as f64 + 8.0) * f64::EPSILON * self.norm;
        let allowed = libm::exp2(self.log_allowed(height as u64) - self.scale);
        let excess = value.abs() - rounding - allowed;
        (0.999 * excess * height / (degree * self.norm)).ceil() as u64
    }
}
