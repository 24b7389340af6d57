//! The last levels below an exact disc, which have nearly all the discs, in vector code.
//!
//! Each lane takes one disc through the same steps as the exact code. A disc for which the floats
//! or the digits do not suffice is handed back.

mod discs;
mod saturation;
mod series;

pub use series::limb_digits;

use super::{
    forms::Lengths,
    roots::{Leftover, follow},
    series::Series,
};
use crate::{
    arith::{lanes::Reals, vector::set_bits},
    work::Sink,
};
use dashu::integer::IBig;
use discs::{Discs, Workspace};
use fearless_simd::{Level, dispatch, prelude::*};
use series::Radix;
use std::{ops::ControlFlow, rc::Rc};

/// The errors of the floats may grow by about this many bits.
const SPARE_BITS: f64 = 36.0;

/// The digits that it takes to reach short forms, from forms that are too long by `excess` bits.
/// A level shortens the forms by half as many digits as it uses.
pub fn digits_needed(excess: f64, n: usize, prime: u32) -> f64 {
    2.0 * excess / libm::log2(prime.into()) + 0.6 * n as f64 + 2.0 + spare_digits(n, prime)
}

/// Those of them that go to a last level that overshoots, and to the roots of the short forms.
pub fn spare_digits(n: usize, prime: u32) -> f64 {
    0.4 * n as f64 + 12.0 / libm::log2(prime.into())
}

/// The most digits that the lanes should use in dimension `n`, before their errors are too large.
pub fn reach(n: usize, prime: u32) -> f64 {
    let digits_a_step = (n - 1) as f64 / (n + 1).div_ceil(limb_digits(prime)) as f64;
    digits_a_step * SPARE_BITS / (0.72 * libm::log2(n as f64 + 1.0)) + digits_needed(0.0, n, prime)
}

/// An exact disc with too few short forms.
pub struct Anchor<'a> {
    pub series: &'a Series<IBig>,
    pub lengths: &'a Lengths,
    /// How many digits of the series to use, and how many more of the parameter fix a point.
    pub digits: usize,
    pub levels: usize,
}

impl Anchor<'_> {
    /// Searches its parts, and notes what is left of them.
    pub fn search(
        &self,
        level: Level,
        left: &mut Vec<Leftover>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        dispatch!(level, simd => Frontier::new(simd, self, left).run(sink))
    }
}

/// A part of the disc in one lane of some discs.
struct Part<S: Simd> {
    whole: Rc<Discs<S>>,
    lane: usize,
    digit: u32,
    /// The digits from the anchor on, as a number whose last digit is `digit`.
    path: u64,
}

struct Frontier<'a, S: Simd> {
    radix: Radix<S>,
    anchor: &'a Anchor<'a>,
    /// The parts that wait, by their depth below the anchor.
    waiting: Vec<Vec<Part<S>>>,
    left: &'a mut Vec<Leftover>,
}

impl<'a, S: Simd> Frontier<'a, S> {
    #[inline(always)]
    fn new(simd: S, anchor: &'a Anchor<'a>, left: &'a mut Vec<Leftover>) -> Self {
        let prime = anchor.series.prime;
        let depths = anchor.levels.min(u64::MAX.ilog(prime.into()) as usize);
        Self {
            radix: Radix::new(simd, prime),
            anchor,
            waiting: (0..depths).map(|_| Vec::new()).collect(),
            left,
        }
    }

    #[inline(always)]
    fn run(&mut self, sink: &mut dyn Sink) -> ControlFlow<()> {
        let (anchor, width) = (self.anchor, Reals::<S>::LEN);
        let mut workspace = Workspace::new(&self.radix, anchor.series.count);
        let mut discs = Discs::new(&self.radix, anchor.series, anchor.lengths, anchor.digits);
        let (mut depth, mut paths, mut lanes, mut spare) = (0, vec![0], 1, Vec::new());
        loop {
            let shared = Rc::new(discs);
            self.cut(&shared, depth, &paths, lanes);
            spare.extend(Rc::into_inner(shared));
            sink.pulse()?;
            // Deep parts go first, to save memory, but only when they fill the lanes.
            let full = self.waiting.iter().rposition(|own| own.len() >= width);
            match full.or_else(|| self.waiting.iter().position(|own| !own.is_empty())) {
                Some(next) => depth = next,
                None => return ControlFlow::Continue(()),
            }
            let start = self.waiting[depth].len().saturating_sub(width);
            let parts = self.waiting[depth].split_off(start);
            let part = |lane: usize| &parts[lane.min(parts.len() - 1)];
            let sources =
                Vec::from_iter((0..width).map(|lane| (&*part(lane).whole, part(lane).lane)));
            discs = (spare.pop()).unwrap_or_else(|| Discs::empty(&self.radix, anchor.series.count));
            discs.gather(&self.radix, &sources);
            let digits = Reals::<S>::from_fn(self.radix.simd, |lane| part(lane).digit.into());
            let is_sound = discs.narrow(&self.radix, digits, &mut workspace);
            let used = (1 << parts.len()) - 1;
            lanes = is_sound.to_bitmask() & used;
            paths.clear();
            paths.extend(parts.iter().map(|own| own.path));
            spare.extend(
                parts
                    .into_iter()
                    .filter_map(|own| Rc::into_inner(own.whole)),
            );
            for lane in set_bits(used & !lanes) {
                self.hand_back(paths[lane], depth);
            }
        }
    }

    fn hand_back(&mut self, path: u64, depth: usize) {
        self.left.push(Leftover {
            path: self.digits_of(path, depth),
            is_single: false,
        });
    }

    fn digits_of(&self, path: u64, depth: usize) -> Vec<u32> {
        let p = u64::from(self.radix.prime);
        Vec::from_iter(
            (0..depth as u32)
                .rev()
                .map(|place| (path / p.pow(place) % p) as u32),
        )
    }

    /// Goes on to the parts on which all short forms vanish, in the lanes whose bits are set.
    #[inline(always)]
    fn cut(&mut self, discs: &Rc<Discs<S>>, depth: usize, paths: &[u64], lanes: u64) {
        let (n, p, levels) = (discs.series.count, self.radix.prime, self.anchor.levels);
        let is_last = discs.short_count(&self.radix).simd_ge(2.0).to_bitmask();
        let mut followed = 0;
        for digit in 0..p {
            let mut alive = lanes & !followed;
            for form in 0..n {
                let short = alive & discs.is_short(form).to_bitmask();
                if short != 0 {
                    alive &= !short | discs.series.vanishes(&self.radix, form, digit).to_bitmask();
                }
            }
            followed |= alive & is_last;
            for lane in set_bits(alive & !is_last) {
                let path = paths[lane] * u64::from(p) + u64::from(digit);
                match self.waiting.get_mut(depth + 1) {
                    Some(waiting) => waiting.push(Part {
                        whole: discs.clone(),
                        lane,
                        digit,
                        path,
                    }),
                    None => self.hand_back(path, depth + 1),
                }
            }
        }
        for lane in set_bits(followed) {
            let is_short = |&form: &usize| discs.is_short(form).to_bitmask() >> lane & 1 == 1;
            let short = Vec::from_iter((0..n).filter(is_short).take(3));
            let digits = discs.digits[lane] as usize;
            let series = discs.series.in_words(&self.radix, lane, &short, digits);
            let mut path = self.digits_of(paths[lane], depth);
            follow(series, (levels - depth, false), &mut path, self.left);
        }
    }
}
