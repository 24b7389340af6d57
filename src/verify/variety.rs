//! The equations that a row of `points` or `recognize` must satisfy.

use super::{
    findings::{Fault, Kind},
    form::check_size,
};
use crate::{
    InputError,
    algebra::Polynomial,
    input::source::{ReadOptions, Shape},
    problem::Reading,
};
use dashu::{
    base::{Abs, Gcd},
    integer::IBig,
};

/// A reading, and that of release 0.1.0 if it was another.
pub struct Variety(Reading, Option<Box<Variety>>);

impl Variety {
    pub fn parse(texts: &[impl AsRef<str>], options: &ReadOptions) -> Result<Self, InputError> {
        let (reading, mut former) = (Reading::of(texts, options)?, options.clone());
        former.as_first_release = true;
        let former = (!reading.is_as_first_release).then(|| Reading::of(texts, &former).ok());
        Ok(Self(
            reading,
            former.flatten().map(|own| Box::new(Self(own, None))),
        ))
    }

    /// Whether the integer solutions have `count` coordinates, and the rational points more.
    pub fn lacks_denominator(&self, count: usize) -> bool {
        count == self.0.variables.len() && count < self.0.weights.len()
    }

    pub fn former(&self) -> Option<&Self> {
        self.1.as_deref()
    }

    /// Whether a polynomial, homogenised by the last coordinate with the weights, vanishes at
    /// `point`.
    fn vanishes(&self, polynomial: &Polynomial, point: &[IBig]) -> Result<bool, Fault> {
        let weight =
            |term: &[u32]| -> u32 { term.iter().zip(&self.0.weights).map(|(e, w)| e * w).sum() };
        let top = polynomial
            .terms()
            .map(|(term, _)| weight(term))
            .max()
            .unwrap_or(0);
        check_size(point, top as usize, polynomial.terms().len())?;
        let term = |(term, c): (&[u32], &IBig)| {
            let powers = point
                .iter()
                .zip(term)
                .map(|(x, &power)| x.pow(power as usize));
            powers.product::<IBig>() * c * point[point.len() - 1].pow((top - weight(term)) as usize)
        };
        Ok(polynomial.terms().map(term).sum::<IBig>().is_zero())
    }

    /// The equation of a plane curve, with the weight of `y` if the equation is affine.
    pub fn plane_curve(&self) -> Option<(&Polynomial, Option<u32>)> {
        let ([equation], &[_, weight, _]) = (&self.0.equations[..], &self.0.weights[..]) else {
            return None;
        };
        Some((equation, (equation.variables() == 2).then_some(weight)))
    }

    /// The point with its last nonzero coordinate positive, where that is the same point.
    pub fn with_normal_sign(&self, point: Vec<IBig>) -> Vec<IBig> {
        let is_plain = self.0.shape != Shape::Hyperelliptic;
        match point.iter().rfind(|c| !c.is_zero()) {
            Some(last) if is_plain && *last < IBig::ZERO => point.into_iter().map(|c| -c).collect(),
            _ => point,
        }
    }

    /// The height of a line, if it is on the variety. An equation of degree `d` vanishes on the
    /// line if it does at more than `d` of its points.
    pub fn line_height(&self, point: &[IBig], through: &[IBig]) -> Result<IBig, Fault> {
        let height = self.height(point)?.max(self.height(through)?);
        let is_one_point =
            self.with_normal_sign(point.to_vec()) == self.with_normal_sign(through.to_vec());
        for equation in &self.0.equations {
            for times in 1..=equation.degree() {
                let moved: Vec<IBig> = point
                    .iter()
                    .zip(through)
                    .map(|(a, b)| a + b * times)
                    .collect();
                if is_one_point || !self.vanishes(equation, &moved)? {
                    return Err(Kind::Wrong.because("the line is not on the variety"));
                }
            }
        }
        Ok(height)
    }

    /// The height of a point, if it is on the variety.
    pub fn height(&self, point: &[IBig]) -> Result<IBig, Fault> {
        let Reading {
            equations,
            poles,
            weights,
            shape,
            ..
        } = &self.0;
        let wrong = |cause: &str| Err(Kind::Wrong.because(cause));
        if point.len() != weights.len() {
            return wrong(&format!(
                "a point of this variety has {} coordinates",
                weights.len()
            ));
        }
        let is_weighted = *shape == Shape::Hyperelliptic;
        let plain = || {
            (point.iter().enumerate())
                .filter(|(place, c)| !(c.is_zero() || is_weighted && *place == 1))
        };
        let divisor = plain().fold(IBig::ZERO, |divisor, (_, c)| divisor.gcd(c).into());
        if divisor.is_zero() || !(divisor.is_one() || is_weighted) {
            return wrong("the point should be primitive");
        }
        for equation in equations {
            if !self.vanishes(equation, point)? {
                return wrong("the point is not on the variety");
            }
        }
        for pole in poles {
            if self.vanishes(pole, point)? {
                return wrong("a denominator is 0 at the point");
            }
        }
        if *shape == Shape::Affine && point[point.len() - 1].is_zero() {
            return wrong("the point is at infinity");
        }
        Ok(plain()
            .map(|(_, c)| c.clone().abs())
            .max()
            .unwrap_or_default()
            / divisor)
    }
}
