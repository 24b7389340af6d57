//! What a branch should cost, and how it is cut into units.

use super::{lanes, monomials::Monomials};
use crate::cover::padic::curve::Branch;

/// The nominal seconds of a unit, unless the way down to it is dear.
pub const UNIT_COST: f64 = 0.02;

/// What a branch should take under an embedding, in nominal seconds.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The digits of its series, and those of the parameter that a unit fixes.
    pub digits: usize,
    pub depth: u32,
}

/// The nominal seconds of the steps in dimension `n`, fitted to measurements with 8 lanes.
struct Steps {
    n: f64,
    /// The bits in a digit, and the reductions that a level takes.
    bits: f64,
    rounds: f64,
}

impl Steps {
    /// One exact disc, with series of so many orders and words.
    fn exact(&self, orders: f64, words: f64) -> f64 {
        let n = self.n;
        3e-8 * self.rounds * n * n * (n + orders) * words + 2e-8 * n * orders * orders
    }

    /// A disc in each lane.
    fn lanes(&self, orders: f64, limbs: f64) -> f64 {
        let n = self.n;
        2.2e-6 * self.rounds
            + 7e-9 * n * n * n * self.bits.sqrt() * (1.0 + n / 24.0)
            + 6.6e-10 * n * orders * limbs * (orders + n * self.rounds)
    }
}

impl Cost {
    pub fn new(branch: &Branch, monomials: &Monomials, prime: u32, cell_scale: f64) -> Self {
        let (count, p) = (monomials.count(), f64::from(prime));
        let (n, bits, (terms, products)) = (count as f64, libm::log2(p), branch.size());
        let lift = 1e-5 + 2.2e-6 * terms as f64;
        let Some(level) = branch.level().map(|own| own as f64) else {
            return Self {
                seconds: lift,
                digits: 0,
                depth: 0,
            };
        };
        let steps = Steps {
            n,
            bits,
            rounds: ((n + 1.0) / lanes::limb_digits(prime) as f64).ceil(),
        };
        // The bits by which the forms are too long, on a disc at each depth.
        let gain = (n - 1.0).max(1.0) * bits / 2.0;
        let size = libm::log2(monomials.bound) + 0.5 * libm::log2(n) + 0.03 * n - 1.0;
        let excess = |depth: f64| size - gain * (level + depth);
        let needed = |depth: f64| lanes::digits_needed(excess(depth).max(0.0), count, prime);
        let orders = |depth: f64| (n + needed(depth) / (level + depth)).min(needed(depth) + 1.0);
        let words = |depth: f64| 1.0 + needed(depth) * bits / 128.0;
        let exact = |depth: f64| steps.exact(orders(depth), words(depth));
        let digits = needed(0.0) + (n - 1.0) * level + 2.0;
        let root = lift
            + digits
                * (7.4e-9 * words(-level) * digits * (products as f64 + n) + 1.2e-7 * terms as f64)
            + exact(0.0) * level.min(digits / n);
        let (mut below, mut discs, mut lane_discs) = (0.0, 1.0, 1.0);
        for depth in (0..400).map(f64::from) {
            // The part of the discs that have too few short forms.
            let open = (0.5 + excess(depth)).clamp(0.0, 1.0);
            if open == 0.0 {
                break;
            }
            discs *= p * open;
            if needed(depth) > lanes::reach(count, prime) {
                below += discs * exact(depth + 1.0);
            } else {
                lane_discs *= p * open;
                let (batches, limbs) = (
                    discs / 8.0 + 0.5 * discs / lane_discs,
                    1.0 + needed(depth) * bits / 22.0,
                );
                below += batches * steps.lanes(orders(depth), limbs);
            }
        }
        // A unit pays for the way down to it, which must stay the smaller part.
        let (mut depth, mut way) = (0, 0.0);
        loop {
            way += exact(f64::from(depth + 1));
            let unit = below / libm::pow(p, f64::from(depth + 1));
            if depth == 64 || unit < UNIT_COST.max(12.0 * way) * cell_scale {
                break;
            }
            depth += 1;
        }
        Self {
            seconds: root + below,
            digits: digits as usize,
            depth,
        }
    }
}
