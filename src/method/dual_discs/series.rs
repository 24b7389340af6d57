//! Some functions on a `p`-adic disc, each a polynomial in its parameter modulo a power of `p`.

use crate::arith::dot::exact_transform;
use dashu::{base::DivRem, integer::IBig};

/// A word holds a modulus up to this.
pub const WORD_BOUND: u64 = 1 << 63;

/// A residue, in a word or of any size.
pub trait Residue: Clone + PartialEq + From<u32> {
    fn add(&mut self, other: &Self, times: u32, modulus: &Self);
    fn times(&self, other: &Self, modulus: &Self) -> Self;
    /// The least residue modulo a divisor of the modulus.
    fn low(&self, divisor: u32) -> u32;
    /// # Panics
    /// Unless the division is exact.
    fn over(&self, divisor: u32) -> Self;
}

impl Residue for u64 {
    fn add(&mut self, other: &Self, times: u32, modulus: &Self) {
        let sum = *self + other.times(&times.into(), modulus);
        *self = sum.min(sum.wrapping_sub(*modulus));
    }

    fn times(&self, other: &Self, modulus: &Self) -> Self {
        match modulus.is_power_of_two() {
            true => self.wrapping_mul(*other) & (modulus - 1),
            false => (u128::from(*self) * u128::from(*other) % u128::from(*modulus)) as u64,
        }
    }

    fn low(&self, divisor: u32) -> u32 {
        match divisor.is_power_of_two() {
            true => *self as u32 & (divisor - 1),
            false => (self % u64::from(divisor)) as u32,
        }
    }

    fn over(&self, divisor: u32) -> Self {
        assert_eq!(self.low(divisor), 0, "a form is not integral on its disc");
        match divisor.is_power_of_two() {
            true => self >> divisor.trailing_zeros(),
            false => self / u64::from(divisor),
        }
    }
}

/// These are of either sign, and are reduced only by products.
impl Residue for IBig {
    fn add(&mut self, other: &Self, times: u32, _: &Self) {
        match times {
            1 => *self += other,
            _ => *self += other * times,
        }
    }

    fn times(&self, other: &Self, modulus: &Self) -> Self {
        self * other % modulus
    }

    fn low(&self, divisor: u32) -> u32 {
        crate::arith::modular::residue(self, divisor)
    }

    fn over(&self, divisor: u32) -> Self {
        let (quotient, rest) = self.div_rem(IBig::from(divisor));
        assert!(rest.is_zero(), "a form is not integral on its disc");
        quotient
    }
}

/// Each polynomial agrees with the power series of its function modulo `p^digits`, term by term.
#[derive(Clone)]
pub struct Series<R> {
    pub prime: u32,
    pub count: usize,
    /// The constant terms of all the functions, then their linear terms, and so on.
    pub terms: Vec<R>,
    pub digits: usize,
    pub modulus: R,
}

impl<R: Residue> Series<R> {
    /// Puts `t + step` for `t`.
    pub fn shift(&mut self, step: u32) {
        let (n, length) = (self.count, self.terms.len() / self.count);
        for done in 0..length {
            for order in (done + 1..length).rev() {
                let (lower, higher) = self.terms[(order - 1) * n..].split_at_mut(n);
                lower
                    .iter_mut()
                    .zip(&*higher)
                    .for_each(|(own, other)| own.add(other, step, &self.modulus));
            }
        }
    }

    /// The same with `p t` for `t`.
    pub fn zoomed(&self) -> Self {
        let (zero, prime, mut power) = (R::from(0), R::from(self.prime), R::from(1));
        let mut terms = Vec::with_capacity(self.terms.len());
        for column in self.terms.chunks_exact(self.count).take(self.digits) {
            terms.extend(column.iter().map(|own| own.times(&power, &self.modulus)));
            power = power.times(&prime, &self.modulus);
        }
        let nonzero = terms.iter().rposition(|own| *own != zero).unwrap_or(0);
        terms.truncate((nonzero / self.count + 1) * self.count);
        Self {
            terms,
            modulus: self.modulus.clone(),
            ..*self
        }
    }

    /// Whether a function is divisible by `p` on the part of the disc where `t` is `digit` modulo `p`.
    pub fn vanishes(&self, function: usize, digit: u32) -> bool {
        let terms = self.terms[function..].iter().step_by(self.count).rev();
        terms.fold(0, |value, own| {
            (value * digit + own.low(self.prime)) % self.prime
        }) == 0
    }

    /// Whether a function has degree 1 modulo `p`, and so one root in the disc (Hensel).
    pub fn has_one_root(&self, function: usize) -> bool {
        let mut terms = self.terms[function..].iter().step_by(self.count);
        terms.rposition(|own| own.low(self.prime) > 0) == Some(1)
    }

    pub fn select(&self, functions: &[usize]) -> Self {
        let columns = self.terms.chunks_exact(self.count);
        let terms = columns
            .flat_map(|column| functions.iter().map(|&own| column[own].clone()))
            .collect();
        Self {
            count: functions.len(),
            terms,
            modulus: self.modulus.clone(),
            ..*self
        }
    }

    /// Divides each function by `p` for as long as it can, and keeps one digit at least. Returns
    /// whether some function is then not 0 modulo `p`.
    pub fn remove_contents(&mut self) -> bool {
        let (n, p) = (self.count, self.prime);
        let (mut lost, mut has_unit) = (0, false);
        for function in 0..n {
            for own in 0..self.digits {
                if self.terms[function..]
                    .iter()
                    .step_by(n)
                    .any(|own| own.low(p) > 0)
                {
                    has_unit = true;
                    break;
                }
                if own + 1 < self.digits {
                    self.terms[function..]
                        .iter_mut()
                        .step_by(n)
                        .for_each(|own| *own = own.over(p));
                    lost = lost.max(own + 1);
                }
            }
        }
        (0..lost).for_each(|_| self.modulus = self.modulus.over(p));
        self.digits -= lost;
        let one = R::from(1);
        self.terms
            .iter_mut()
            .for_each(|own| *own = own.times(&one, &self.modulus));
        has_unit
    }
}

impl Series<IBig> {
    /// Replaces the functions by their combinations over `p^lost`, which must be integral.
    pub fn transform(&mut self, matrix: &[f64], lost: usize) {
        self.terms = exact_transform(matrix, &self.terms, self.count);
        let divisor = self.prime.pow(lost as u32);
        self.terms
            .iter_mut()
            .for_each(|own| *own = own.over(divisor));
        (self.modulus, self.digits) = (self.modulus.over(divisor), self.digits - lost);
    }
}
