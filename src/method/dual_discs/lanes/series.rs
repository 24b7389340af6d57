//! The series of the forms of one disc in each lane, as integers of several limbs.
//!
//! A limb is a float that holds an integer, and its base is a power of `p`. So arithmetic modulo a
//! higher power only needs carries. Every operation is exact, since all stays below 2^51.

use super::super::series::{Series, WORD_BOUND};
use crate::arith::lanes::{DIVIDEND_BOUND, Divisor, Mask, Reals, dot_products};
use dashu::{base::DivRemAssign, integer::IBig};
use fearless_simd::prelude::*;
use std::cell::Cell;

/// The base is at most this. Between operations, no limb is greater in size.
const LIMB_BOUND: u32 = 1 << 22;

/// In a matrix for [`LaneSeries::transform`], the sizes in a row add up to less than this.
pub const ROW_BOUND: f64 = DIVIDEND_BOUND / (2 * LIMB_BOUND) as f64;

/// A prime, and the base of the limbs.
pub struct Radix<S: Simd> {
    pub simd: S,
    pub prime: u32,
    /// The digits in a limb.
    pub digits: usize,
    /// The powers of the prime, from 1 to the base.
    pub powers: Vec<Divisor<S>>,
}

pub fn limb_digits(prime: u32) -> usize {
    LIMB_BOUND.ilog(prime) as usize
}

impl<S: Simd> Radix<S> {
    #[inline(always)]
    pub fn new(simd: S, prime: u32) -> Self {
        let digits = limb_digits(prime);
        let power = |own: usize| Divisor::splat(simd, prime.pow(own as u32).into());
        Self {
            simd,
            prime,
            digits,
            powers: (0..=digits).map(power).collect(),
        }
    }

    #[inline(always)]
    pub fn splat(&self, value: f64) -> Reals<S> {
        Reals::<S>::splat(self.simd, value)
    }
}

/// Polynomials modulo `p^digits`. A lane may agree with its functions to fewer digits.
pub struct LaneSeries<S: Simd> {
    pub count: usize,
    pub digits: usize,
    pub limbs: usize,
    /// By order, then by limb from the lowest, then by function.
    pub terms: Vec<Reals<S>>,
}

impl<S: Simd> LaneSeries<S> {
    /// The same in every lane, to some of its digits.
    #[inline(always)]
    pub fn new(radix: &Radix<S>, series: &Series<IBig>, digits: usize) -> Self {
        let (limbs, base) = (digits.div_ceil(radix.digits), radix.powers[radix.digits]);
        let mut terms = Vec::with_capacity(series.terms.len() * limbs);
        for column in series.terms.chunks_exact(series.count) {
            let mut rests = column.to_vec();
            for place in 0..limbs * series.count {
                let limb = rests[place % series.count].div_rem_assign(base.value[0] as i32);
                terms.push(radix.splat(limb.into()));
            }
        }
        Self {
            count: series.count,
            digits,
            limbs,
            terms,
        }
    }

    /// The length of the terms of one order.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.count * self.limbs
    }

    #[inline(always)]
    pub fn orders(&self) -> usize {
        self.terms.len() / self.stride()
    }

    /// The lowest limbs of the terms of an order.
    #[inline(always)]
    pub fn low(&self, order: usize) -> &[Reals<S>] {
        &self.terms[order * self.stride()..][..self.count]
    }

    /// Brings each limb down to about half its base. Then a multiple of `p^digits` is all zeros.
    #[inline(always)]
    fn carry(&mut self, radix: &Radix<S>) {
        let (n, stride, base) = (self.count, self.stride(), radix.powers[radix.digits]);
        let top = radix.powers[self.digits - (self.limbs - 1) * radix.digits];
        for column in self.terms.chunks_exact_mut(stride) {
            for place in 0..stride - n {
                let (carry, limb) = base.divide(column[place]);
                column[place] = limb;
                column[place + n] += carry;
            }
            for limb in &mut column[stride - n..] {
                *limb = top.remainder(*limb);
            }
        }
    }

    /// Puts `digit + p t` for `t`.
    #[inline(always)]
    pub fn narrow(&mut self, radix: &Radix<S>, digit: Reals<S>) {
        radix.simd.vectorize(
            #[inline(always)]
            || {
                let (stride, orders) = (self.stride(), self.orders());
                // A pass of Horner's rule, taken in this order, multiplies sizes by `p` at most.
                let most_passes = (ROW_BOUND as u32).ilog(radix.prime) as usize;
                for pass in 1..orders {
                    let terms = Cell::from_mut(&mut self.terms[(orders - 1 - pass) * stride..]);
                    let terms = terms.as_slice_of_cells();
                    for (own, higher) in terms.iter().zip(&terms[stride..]) {
                        own.set(digit.mul_add(higher.get(), own.get()));
                    }
                    if pass % most_passes == 0 || pass + 1 == orders {
                        self.carry(radix);
                    }
                }
                self.terms.truncate(self.digits * stride);
                for (order, column) in self.terms.chunks_exact_mut(stride).enumerate() {
                    let zeros = order / radix.digits * self.count;
                    let factor = radix.powers[order % radix.digits].value;
                    for place in (zeros..stride).rev() {
                        column[place] = column[place - zeros] * factor;
                    }
                    column[..zeros].fill(radix.splat(0.0));
                }
                self.carry(radix);
                let mut length = self.terms.len();
                while length > 1 && self.terms[length - 1].simd_eq(0.0).all_true() {
                    length -= 1;
                }
                self.terms.truncate(length.next_multiple_of(stride));
            },
        );
    }

    /// Replaces the functions by their combinations over `divisor`, which divides the base, and keeps
    /// so many `digits`. Returns the lanes in which the division was exact.
    #[inline(always)]
    pub fn transform(
        &mut self,
        radix: &Radix<S>,
        (matrix, divisor): (&[Reals<S>], Divisor<S>),
        digits: usize,
        products: &mut Vec<Reals<S>>,
    ) -> Mask<S> {
        let (n, stride, orders) = (self.count, self.stride(), self.orders());
        products.resize(self.terms.len(), radix.splat(0.0));
        dot_products(radix.simd, [&self.terms, matrix], n, products);
        (self.digits, self.limbs) = (digits, digits.div_ceil(radix.digits));
        let (base, kept) = (radix.powers[radix.digits], self.stride());
        let (cofactor, mut inexact) = (divisor.divide(base.value).0, radix.splat(0.0));
        self.terms.truncate(orders * kept);
        for (column, sums) in (self.terms.chunks_exact_mut(kept)).zip(products.chunks_exact(stride))
        {
            for function in 0..n {
                let (mut carry, low) = base.divide(sums[function]);
                let (mut quotient, rest) = divisor.divide(low);
                inexact += rest.abs();
                let mut place = function;
                while place < kept {
                    let sum = sums.get(place + n).map_or(carry, |sum| *sum + carry);
                    let limb;
                    (carry, limb) = base.divide(sum);
                    let (next, rest) = divisor.divide(limb);
                    column[place] = rest.mul_add(cofactor, quotient);
                    (quotient, place) = (next, place + n);
                }
            }
        }
        inexact.simd_eq(0.0)
    }

    /// The lanes in which a function is divisible by `p` wherever `t` is `digit` modulo `p`.
    #[inline(always)]
    pub fn vanishes(&self, radix: &Radix<S>, function: usize, digit: u32) -> Mask<S> {
        let (mut sum, mut power) = (radix.splat(0.0), 1);
        for limb in self.terms[function..].iter().step_by(self.stride()) {
            sum = limb.mul_add(f64::from(power), sum);
            power = power * digit % radix.prime;
        }
        radix.powers[1].remainder(sum).simd_eq(0.0)
    }

    /// Some functions of one lane, to as many of its `digits` as fit a word.
    pub fn in_words(
        &self,
        radix: &Radix<S>,
        lane: usize,
        functions: &[usize],
        digits: usize,
    ) -> Series<u64> {
        let prime = radix.prime;
        let digits = digits.min(WORD_BOUND.ilog(prime.into()) as usize);
        let (modulus, base) = (
            u64::from(prime).pow(digits as u32),
            i128::from(prime.pow(radix.digits as u32)),
        );
        let value = |limbs: &[Reals<S>]| {
            let low = (limbs.iter().step_by(self.count)).take(digits.div_ceil(radix.digits));
            let sum = low.rfold(0, |sum, own| sum * base + i128::from(own[lane] as i64));
            sum.rem_euclid(modulus.into()) as u64
        };
        let columns = self.terms.chunks_exact(self.stride());
        Series {
            prime,
            count: functions.len(),
            terms: columns
                .flat_map(|column| functions.iter().map(|&own| value(&column[own..])))
                .collect(),
            digits,
            modulus,
        }
    }
}
