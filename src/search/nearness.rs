//! The exact condition that a point is near the curve of a form, and the regions that it implies.

use super::{
    engine::{Line, Survey},
    filters::vanishes_on,
    screen::Screen,
};
use crate::{
    algebra::{Polynomial, squarefree_factors},
    arith::{
        magnitude::{log2, log2_rational, ratio},
        series,
        vector::{Point, big, dot, height},
    },
    cover::{Band, Implicit, Tolerance},
};
use dashu::{base::Abs, integer::IBig, rational::RBig};

#[derive(Debug, Clone)]
enum Condition {
    /// `0 < |F(v)| <= bound * height^power`.
    Value { bound: RBig, power: i32 },
    /// `F(v)^2 <= squared_distance |v|^2 |grad F(v)|^2`.
    Distance {
        squared_distance: RBig,
        gradient: [Polynomial; 3],
    },
}

#[derive(Debug, Clone)]
pub struct Nearness {
    /// The form `F` of the condition.
    form: Polynomial,
    condition: Condition,
    /// The form without its repeated factors.
    pub radical: Polynomial,
    pub screen: Screen,
    tolerances: Vec<Tolerance>,
}

pub fn radical(factors: &[(Polynomial, u32)]) -> Polynomial {
    let one = Polynomial::from_terms(3, [(vec![0; 3], IBig::ONE)]);
    (factors.iter()).fold(one, |product, (factor, _)| &product * factor)
}

impl Nearness {
    /// `0 < |form(v)| <= bound * height^power`, for `power <= degree` and heights up to `top`.
    pub fn by_value(form: Polynomial, bound: RBig, power: i32, top: u64) -> Self {
        let factors = squarefree_factors(&form);
        // The factors are primitive, so by Gauss's lemma what is left is the content.
        let content = (form.terms()).fold(IBig::ZERO, |divisor, (_, c)| {
            dashu::base::Gcd::gcd(divisor, c).into()
        });
        let (constant, decay) = (
            log2_rational(&bound),
            f64::from(form.degree() as i32 - power),
        );
        let greatest = (&bound * IBig::from(top).pow(power.max(0) as usize)).floor();
        Self {
            screen: Screen::new(&form, constant, decay, Some(greatest)),
            tolerances: Tolerance::of_value(&factors, constant - log2(&content), decay),
            radical: radical(&factors),
            form,
            condition: Condition::Value { bound, power },
        }
    }

    pub fn by_distance(form: &Polynomial, distance: &RBig) -> Self {
        let radical = radical(&squarefree_factors(form));
        // On a face |v| <= sqrt 3, and |grad F| is at most the degree times the coefficients' sum.
        let norm: IBig = radical.terms().map(|(_, c)| c.clone().abs()).sum();
        let constant = log2_rational(distance) + log2(&(norm * 2 * radical.degree()));
        Self {
            screen: Screen::new(&radical, constant, 0.0, None),
            tolerances: vec![Tolerance::of_distance(&radical, log2_rational(distance))],
            condition: Condition::Distance {
                squared_distance: distance.sqr(),
                gradient: [0, 1, 2].map(|variable| radical.derivative(variable)),
            },
            form: radical.clone(),
            radical,
        }
    }

    /// Regions that hold every near point of the band.
    pub fn regions(&self, band: Band) -> Vec<Implicit<'_>> {
        let faces = |tolerance| Implicit::faces(tolerance, band);
        self.tolerances.iter().flat_map(faces).collect()
    }

    /// The modelled seconds to decide a point.
    pub fn point_cost(&self) -> f64 {
        let forms = if self.is_by_distance() { 5.0 } else { 1.0 };
        1e-6 + 5e-8 * forms * self.form.terms().count() as f64
    }

    pub fn is_by_distance(&self) -> bool {
        matches!(self.condition, Condition::Distance { .. })
    }

    /// `(size, scale, F(v))`, where the condition is `size <= bound * scale`.
    fn sides(&self, point: Point) -> (IBig, IBig, IBig) {
        let vector = big(point);
        let value = self.form.evaluate(&vector);
        match &self.condition {
            Condition::Value { power, .. } => {
                let growth = |power: i32| IBig::from(height(point)).pow(power.max(0) as usize);
                (value.clone().abs() * growth(-power), growth(*power), value)
            }
            Condition::Distance { gradient, .. } => {
                let gradient = gradient.each_ref().map(|partial| partial.evaluate(&vector));
                let scale = dot(&vector, &vector) * dot(&gradient, &gradient);
                (&value * &value, scale, value)
            }
        }
    }

    fn bound(&self) -> &RBig {
        match &self.condition {
            Condition::Value { bound, .. } => bound,
            Condition::Distance {
                squared_distance, ..
            } => squared_distance,
        }
    }

    /// If the point is near: `F(v)`, and the distance if that is the condition.
    pub fn test(&self, point: Point) -> Option<(IBig, Option<f64>)> {
        let (size, scale, value) = self.sides(point);
        if &size * self.bound().denominator() > &scale * self.bound().numerator() {
            return None;
        }
        match (self.is_by_distance(), value.is_zero()) {
            (false, zero) => (!zero).then_some((value, None)),
            (true, true) => Some((value, Some(0.0))),
            (true, false) => Some((value, Some(ratio(&size, &scale).sqrt()))),
        }
    }

    /// Whether no point is near in the plane through the origin and two vectors, since the value
    /// is 0 all over it.
    pub fn rules_out_plane(&self, span: [&[IBig; 3]; 2]) -> bool {
        !self.is_by_distance() && vanishes_on(&self.radical, span)
    }

    /// See [`Judge::survey`](super::engine::Judge::survey).
    pub fn survey(&self, [centre, half]: [&[IBig; 3]; 2], height: &IBig, band: Band) -> Survey {
        let values = self.form.along_line(centre, half);
        let allowed =
            self.screen.log_allowed(band.low) + f64::from(self.form.degree()) * log2(height);
        let [least, greatest] = [
            series::least_magnitude(&values).max(IBig::ZERO),
            series::norm(&values),
        ];
        if log2(&least) > allowed {
            Survey::Empty
        } else if log2(&greatest) > allowed + f64::from(self.form.degree()) {
            Survey::Patchy
        } else {
            Survey::Unknown
        }
    }

    /// Polynomials in the index of a line's point, whose signs fix whether it is near.
    pub fn along(&self, line: &Line) -> Vec<Vec<IBig>> {
        let (start, step) = (big(line.start), big(line.step));
        let value = self.form.along_line(&start, &step);
        let coordinate = |c: usize| vec![start[c].clone(), step[c].clone()];
        let above = [self.bound().numerator().clone()];
        let below = [IBig::from(self.bound().denominator().clone())];
        let difference = |left: &[IBig], sign: i8, right: &[IBig]| {
            sum_of_products(&[(left, &[&below[0] * sign]), (right, &above)])
        };
        match &self.condition {
            Condition::Value { power, .. } => {
                let growth = |power: i32| {
                    (0..power).fold(vec![IBig::ONE], |product, _| {
                        sum_of_products(&[(&product, &coordinate(line.face))])
                    })
                };
                let (size, scale) = (
                    sum_of_products(&[(&value, &growth(-power))]),
                    growth(*power),
                );
                vec![
                    difference(&size, 1, &scale),
                    difference(&size, -1, &scale),
                    value,
                ]
            }
            Condition::Distance { gradient, .. } => {
                let square =
                    |[x, y, z]: [Vec<IBig>; 3]| sum_of_products(&[(&x, &x), (&y, &y), (&z, &z)]);
                let slope = square(gradient.each_ref().map(|g| g.along_line(&start, &step)));
                let scale = sum_of_products(&[(&slope, &square([0, 1, 2].map(coordinate)))]);
                vec![difference(
                    &sum_of_products(&[(&value, &value)]),
                    -1,
                    &scale,
                )]
            }
        }
    }
}

fn sum_of_products(pairs: &[(&[IBig], &[IBig])]) -> Vec<IBig> {
    let mut sum = Vec::new();
    for (left, right) in pairs {
        series::add(&mut sum, series::product(left, right));
    }
    sum
}
