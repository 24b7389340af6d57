//! The plain exhaustive loops, one height a unit.

use crate::search::cells::{Receiver, Variety};
use crate::{
    arith::modular::low_bits,
    cover::Band,
    search::{Plan, Sink, work::digest},
};
use dashu::{base::Gcd, integer::IBig};
use std::ops::ControlFlow;

/// Takes a vector that may be a point.
pub type Trial<'a> = dyn Fn(&[i64], &mut dyn Sink) -> ControlFlow<()> + Send + Sync + 'a;

/// Tries every primitive vector of each height, up to sign.
pub struct DirectPlan<'a> {
    pub coordinates: usize,
    pub band: Band,
    /// The terms of a polynomial that vanishes at the points, modulo 2^64.
    pub screen: Vec<(Vec<u32>, u64)>,
    pub trial: Box<Trial<'a>>,
}

impl<'a> DirectPlan<'a> {
    /// For a variety whose weights are all 1.
    pub fn projective(variety: &'a Variety, band: Band, receive: Box<Receiver<'a>>) -> Self {
        let term = |(exponents, c): (&[u32], &IBig)| (exponents.to_vec(), low_bits(c));
        Self {
            coordinates: variety.weights.len(),
            band,
            screen: variety
                .equations
                .iter()
                .take(1)
                .flat_map(|e| e.terms().map(term))
                .collect(),
            trial: Box::new(move |vector, sink| {
                let point: Vec<IBig> = vector.iter().map(|&c| c.into()).collect();
                match variety.holds(&point) {
                    true => receive(point, sink),
                    false => ControlFlow::Continue(()),
                }
            }),
        }
    }

    /// Runs through the first `open` coordinates. Coordinate `face` is the last that is as large
    /// as the height, and is positive.
    fn fill(
        &self,
        vector: &mut [i64],
        open: usize,
        [face, height]: [i64; 2],
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        let place = open - 1;
        let range = match (place as i64).cmp(&face) {
            std::cmp::Ordering::Less => -height..=height,
            std::cmp::Ordering::Equal => height..=height,
            std::cmp::Ordering::Greater => 1 - height..=height - 1,
        };
        if place > 0 {
            return range.into_iter().try_for_each(|value| {
                vector[place] = value;
                self.fill(vector, place, [face, height], sink)
            });
        }
        let mut powers = Vec::new();
        for (exponents, coefficient) in &self.screen {
            let factors = vector.iter().zip(exponents).skip(1);
            let term = factors.fold(*coefficient, |term, (&c, &e)| {
                term.wrapping_mul((c as u64).wrapping_pow(e))
            });
            powers.resize(powers.len().max(exponents[0] as usize + 1), 0u64);
            powers[exponents[0] as usize] = powers[exponents[0] as usize].wrapping_add(term);
        }
        for value in range {
            vector[0] = value;
            if value % 4096 == 0 {
                sink.pulse()?;
            }
            let screened = (powers.iter().rev()).fold(0u64, |sum, &c| {
                sum.wrapping_mul(value as u64).wrapping_add(c)
            });
            if screened == 0
                && vector
                    .iter()
                    .fold(height as u64, |d, c| d.gcd(c.unsigned_abs()))
                    == 1
            {
                (self.trial)(vector, sink)?;
            }
        }
        ControlFlow::Continue(())
    }
}

impl Plan for DirectPlan<'_> {
    fn units(&self) -> u64 {
        self.band.high - self.band.low + 1
    }

    fn cost_before(&self, unit: u64) -> f64 {
        let vectors = |height: u64| libm::pow(2.0 * height as f64, self.coordinates as f64) / 2.0;
        let each = if self.screen.is_empty() { 3e-7 } else { 1e-8 };
        each * (vectors(self.band.low + unit) - vectors(self.band.low))
    }

    fn fingerprint(&self) -> u64 {
        digest("heights")
    }

    fn run(&self, unit: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        let (height, mut vector) = ((self.band.low + unit) as i64, vec![0; self.coordinates]);
        (0..self.coordinates as i64)
            .try_for_each(|face| self.fill(&mut vector, self.coordinates, [face, height], sink))
    }
}
