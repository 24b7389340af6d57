//! Where integer polynomials in one variable keep their sign on a range of integers.

use dashu::integer::IBig;
use std::{cmp::Ordering, ops::Range};

fn sign_at(polynomial: &[IBig], at: u64) -> Ordering {
    let value = (polynomial.iter().rev()).fold(IBig::ZERO, |value, c| value * at + c);
    value.cmp(&IBig::ZERO)
}

/// The least `i` in `range` at which `holds` fails, or its end. `holds` must not resume.
pub fn first_failure(range: Range<u64>, mut holds: impl FnMut(u64) -> bool) -> u64 {
    let (mut low, mut high) = (range.start, range.end);
    while low < high {
        let middle = low + (high - low) / 2;
        if holds(middle) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}

/// Ascending integers from 0 to `last`, such that `polynomial` keeps one sign strictly between
/// neighbours that differ by more than 1.
///
/// By induction from the highest derivative: where the next derivative keeps its sign, this one
/// is monotonic, and its one root is bracketed by bisection.
fn cuts(polynomial: &[IBig], last: u64) -> Vec<u64> {
    let mut cuts = vec![0, last];
    // The k-th derivative divided by k!, for k from the degree down to 0.
    let mut derivative: Vec<IBig> = Vec::new();
    for (k, coefficient) in polynomial.iter().enumerate().rev() {
        for (power, c) in derivative.iter_mut().enumerate() {
            *c = &*c * (k + 1) / (power + 1);
        }
        derivative.insert(0, coefficient.clone());
        let signs: Vec<_> = cuts.iter().map(|&at| sign_at(&derivative, at)).collect();
        for gap in 0..signs.len() - 1 {
            if signs[gap].is_ne() && signs[gap] == signs[gap + 1].reverse() {
                let inside = cuts[gap] + 1..cuts[gap + 1];
                let root = first_failure(inside, |at| sign_at(&derivative, at) == signs[gap]);
                cuts.extend([root - 1, root]);
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
    }
    cuts
}

/// Splits `0..count` into ranges on each of which every polynomial has one sign.
pub fn constant_sign_ranges(polynomials: &[Vec<IBig>], count: u64) -> Vec<Range<u64>> {
    let Some(last) = count.checked_sub(1) else {
        return Vec::new();
    };
    let mut ends = vec![0, count];
    for polynomial in polynomials {
        ends.extend(cuts(polynomial, last).iter().flat_map(|&at| [at, at + 1]));
    }
    ends.sort_unstable();
    ends.dedup();
    ends.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_are_constant_on_each_range() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            // Roots at integers, halves and thirds, often repeated, then perhaps moved a little.
            let mut polynomial = vec![IBig::from(rng.i8(-2..3))];
            for _ in 0..rng.usize(0..7) {
                let (slope, root) = (rng.i32(1..4), rng.i32(-1..12) * 5);
                polynomial.insert(0, IBig::ZERO);
                for power in 0..polynomial.len() {
                    let above = polynomial.get(power + 1).cloned().unwrap_or_default();
                    polynomial[power] = &polynomial[power] * slope - above * root;
                }
            }
            polynomial[0] += rng.i8(-1..2);
            let count = rng.u64(0..60);
            let ranges = constant_sign_ranges(&[polynomial.clone()], count);
            assert!(ranges.iter().cloned().flatten().eq(0..count));
            for range in ranges {
                let sign = sign_at(&polynomial, range.start);
                assert!(range.into_iter().all(|at| sign_at(&polynomial, at) == sign));
            }
        }
    }
}
