//! A variety in a weighted projective space, as the methods see it.

use crate::{algebra::Polynomial, cover::Band, search::Sink};
use dashu::{base::UnsignedAbs, integer::IBig};
use std::ops::ControlFlow;

/// Takes a point of a variety: integers whose coordinates of weight 1 are coprime. It is given
/// once, with either sign.
pub type Receiver<'a> = dyn Fn(Vec<IBig>, &mut dyn Sink) -> ControlFlow<()> + Send + Sync + 'a;

#[derive(Debug, Clone)]
pub struct Variety {
    /// Homogeneous in the weights.
    pub equations: Vec<Polynomial>,
    /// The height of a point is that of its coordinates of weight 1.
    pub weights: Vec<u32>,
    /// Coordinate `c` of a point of height `H` is at most `sizes[c] H^weights[c]`.
    pub sizes: Vec<IBig>,
    /// Forms whose zeros are not wanted. Methods may leave them out.
    pub avoided: Vec<Polynomial>,
}

impl Variety {
    pub fn projective(equations: Vec<Polynomial>, coordinates: usize) -> Self {
        Self {
            equations,
            weights: vec![1; coordinates],
            sizes: vec![IBig::ONE; coordinates],
            avoided: Vec::new(),
        }
    }

    /// Divides the equations by the avoided forms, which changes no wanted point.
    pub fn drop_avoided_factors(&mut self) {
        for form in self.avoided.iter().filter(|form| form.degree() > 0) {
            let form = form.primitive_part();
            for equation in &mut self.equations {
                while let Some(rest) = (equation.divide_exactly(&form)).filter(|q| q.degree() > 0) {
                    *equation = rest;
                }
            }
        }
    }

    /// The coordinates of weight 1.
    pub fn plain_coordinates(&self) -> impl Iterator<Item = usize> {
        (0..self.weights.len()).filter(|&c| self.weights[c] == 1)
    }

    pub fn is_in_band(&self, point: &[IBig], band: Band) -> bool {
        let height = self
            .plain_coordinates()
            .map(|c| (&point[c]).unsigned_abs())
            .max();
        height.is_some_and(|height| u64::try_from(height).is_ok_and(|height| band.contains(height)))
    }

    pub fn holds(&self, point: &[IBig]) -> bool {
        (self.equations.iter()).all(|equation| equation.evaluate(point).is_zero())
    }
}
