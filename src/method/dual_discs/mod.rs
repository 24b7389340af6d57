//! Rational points of a curve by `p`-adic discs and their dual lattices (after Elkies, section 2.4).
//!
//! On a branch, `n` monomials of one degree are power series `v(t)` over `Z_p`. At a wanted point
//! they take integer values `u`, at most `B` in size, and `u` is a unit times `v(t)`. Let `w` be a
//! linear form with coefficients in `Z[1/p]` such that `w v(t)` is `p`-integral on a disc. Then
//! `w u` is an integer. If `w` is *short*, with `|w|_1 B < 1`, that integer is 0: so `t` is a root
//! of `w v`.
//!
//! These forms make a lattice. Each of the `p` parts of a disc has a larger one, of index about
//! `p^(n (n-1) / 2)`, so that about `B^(2/(n-1))` discs have short forms. Their common roots are
//! then followed digit by digit, until a root fixes the only rational point that it can be.
//! Nothing is enumerated, and LLL is not trusted: it only proposes forms.

mod cost;
mod forms;
mod lanes;
mod monomials;
mod reconstruction;
mod roots;
mod saturation;
mod series;
mod walk;

use super::variety::{Receiver, Variety};
use crate::{
    InputError,
    arith::vector::big_height,
    cover::{
        check_interruption, endless,
        padic::curve::{Branch, Curve, Neighbourhood, PRIME_BOUND, Remnant, Work},
    },
    lattice::coarse::CoarseLll,
    work::{Heights, Plan, Sink, Tuning, digest},
};
use cost::{Cost, UNIT_COST};
use dashu::integer::IBig;
use fearless_simd::Level;
use monomials::Monomials;
use reconstruction::Wanted;
use std::{ops::ControlFlow, sync::OnceLock};
use walk::{Root, Walk};

/// The greatest height. Its cube still fits the floats of the lattices.
pub const GREATEST_HEIGHT: u128 = 10u128.pow(37);

/// A branch with its embedding, in `p^depth` units.
struct Part {
    branch: Branch,
    embedding: usize,
    cost: Cost,
    root: OnceLock<Root>,
    units_before: u64,
    cost_before: f64,
}

pub struct DualDiscPlan<'a> {
    wanted: Wanted<'a>,
    least_height: IBig,
    embeddings: Vec<Monomials>,
    parts: Vec<Part>,
    /// The last unit decides these.
    remnants: Vec<Remnant>,
    receive: Box<Receiver<'a>>,
    units: u64,
    cost: f64,
    level: Level,
}

/// What shapes the units of a plan, beside its variety.
#[derive(Clone, Copy)]
pub struct Setting {
    pub heights: Heights,
    pub prime: u32,
    /// By default each branch takes the one of least nominal cost.
    pub embedding: Option<u32>,
    pub tuning: Tuning,
}

pub fn check_prime(prime: u32) -> Result<(), InputError> {
    if crate::arith::modular::primes_below(PRIME_BOUND).any(|own| own == prime) {
        return Ok(());
    }
    Err(
        InputError::new(format!("{prime} is not a prime below {PRIME_BOUND}"))
            .help("give one such as 2, 3 or 7"),
    )
}

pub fn has_embedding(variety: &Variety, embedding: u32, height: &IBig) -> bool {
    Monomials::new(variety, embedding, height).is_some()
}

impl<'a> DualDiscPlan<'a> {
    /// `curve` has the equations of the variety, whose weights are all 1.
    ///
    /// # Errors
    /// When the `work` does not suffice to cover it, or the embedding is too large.
    pub fn new(
        variety: &'a Variety,
        curve: &Curve,
        setting: Setting,
        work: &mut Work,
        receive: Box<Receiver<'a>>,
    ) -> Result<Self, InputError> {
        let Setting {
            heights,
            prime,
            embedding,
            tuning,
        } = setting;
        check_prime(prime)?;
        let wanted = Wanted::new(variety, heights.at_most(GREATEST_HEIGHT)?.greatest(), prime);
        let is_small = |around: &Neighbourhood| {
            around.digits >= wanted.digits || wanted.candidate(around).is_some()
        };
        let cover = curve.cover(prime, work, is_small).map_err(|_| {
            InputError::new(format!(
                "the equations do not resolve into branches of a curve at the prime {prime}"
            ))
            .help("give the equations of a reduced curve, or try another --prime")
        })?;
        let of_number = |own: u32| Monomials::new(variety, own, &wanted.height);
        let mut embeddings = Vec::from_iter(of_number(embedding.unwrap_or(1)));
        if embeddings.is_empty() {
            let error = InputError::new(
                "the embedding has too many monomials, or too large ones at this height",
            );
            return Err(error.help("use a lower --embedding"));
        }
        let (mut parts, mut units, mut seconds) = (Vec::new(), 0u64, 1e-5);
        for branch in cover.branches.into_iter().filter(|own| !wanted.avoids(own)) {
            check_interruption()?;
            let of = |own: &Monomials| Cost::new(&branch, own, prime, tuning.cell_scale());
            let (mut best, mut cost) = (0, of(&embeddings[0]));
            // The cost falls and then rises, with a jump at each level.
            for place in (1..).take_while(|_| embedding.is_none()) {
                if place > best + 2 || cost.seconds < 2e-4 {
                    break;
                }
                if place == embeddings.len() {
                    embeddings.extend(of_number(place as u32 + 1));
                }
                match embeddings.get(place).map(of) {
                    Some(own) if own.seconds < cost.seconds => (best, cost) = (place, own),
                    Some(_) => {}
                    None => break,
                }
            }
            // A branch off the variety has only a few roots to follow. The test is too dear for
            // a branch of one unit.
            let digits = wanted.digits.min(u64::MAX.ilog(prime.into()) as usize);
            if cost.depth > 0
                && wanted
                    .failing_equation(&branch.expand(&IBig::ZERO, 0, digits), digits)
                    .is_some()
            {
                cost = Cost {
                    seconds: UNIT_COST,
                    digits,
                    depth: 0,
                };
            }
            parts.push(Part {
                branch,
                embedding: best,
                cost,
                root: OnceLock::new(),
                units_before: units,
                cost_before: seconds,
            });
            units = u64::from(prime)
                .checked_pow(cost.depth)
                .and_then(|own| own.checked_add(units))
                .filter(|&own| own < u64::MAX)
                .ok_or_else(endless)?;
            seconds += cost.seconds;
        }
        Ok(Self {
            wanted,
            least_height: heights.least(),
            embeddings,
            parts,
            remnants: cover.remnants,
            receive,
            units: units + 1,
            cost: seconds,
            level: tuning.instruction_set.level(),
        })
    }

    fn decide(&self, point: Vec<IBig>, sink: &mut dyn Sink) -> ControlFlow<()> {
        let is_tall = big_height(&point) >= self.least_height;
        match is_tall && self.wanted.variety.holds(&point) {
            true => (self.receive)(point, sink),
            false => ControlFlow::Continue(()),
        }
    }

    /// The part that has a unit, and the unit's number in it. The last unit has none.
    fn locate(&self, unit: u64) -> Option<(&Part, u64)> {
        let part =
            self.parts[..self.parts.partition_point(|part| part.units_before <= unit)].last();
        part.filter(|_| unit + 1 < self.units)
            .map(|part| (part, unit - part.units_before))
    }
}

impl Plan for DualDiscPlan<'_> {
    fn units(&self) -> u64 {
        self.units
    }

    fn cost_before(&self, unit: u64) -> f64 {
        let share = |part: &Part, own: u64| {
            own as f64 / libm::pow(self.wanted.prime.into(), part.cost.depth.into())
        };
        match self.locate(unit) {
            Some((part, own)) => part.cost_before - 1e-5 + part.cost.seconds * share(part, own),
            None if unit < self.units => self.cost - 1e-5,
            None => self.cost,
        }
    }

    fn fingerprint(&self) -> u64 {
        let parts = self
            .parts
            .iter()
            .map(|part| format!(" {} {}", part.branch.name(), part.cost.depth));
        digest(&format!(
            "dual discs at {} {}{}",
            self.wanted.prime,
            self.remnants.len(),
            String::from_iter(parts)
        ))
    }

    fn run(&self, unit: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        let Some((part, own)) = self.locate(unit) else {
            let point = |own: &Remnant| {
                self.wanted
                    .candidate(&own.around)
                    .filter(|point| own.holds(point, self.wanted.prime))
            };
            return self
                .remnants
                .iter()
                .filter_map(point)
                .try_for_each(|point| self.decide(point, sink));
        };
        let (branch, wanted, p) = (&part.branch, &self.wanted, u64::from(self.wanted.prime));
        let root = part.root.get_or_init(|| {
            Root::new(
                branch,
                &self.embeddings[part.embedding],
                wanted,
                part.cost.digits,
            )
        });
        let decide = |point, sink: &mut dyn Sink| self.decide(point, sink);
        let digits = (0..part.cost.depth)
            .map(|place| (own / p.pow(place) % p) as u32)
            .collect();
        Walk {
            branch,
            root,
            wanted,
            decide: &decide,
            sink,
            lll: CoarseLll::default(),
            level: self.level,
        }
        .run(digits)
    }
}
