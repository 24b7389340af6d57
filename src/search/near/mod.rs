//! Small values of a ternary form, and points close to its curve (Elkies, section 2.1).

mod collapse;
mod input;
mod pencils;

pub use input::positive;

use super::{
    Bound, Description, Field, Heights, Plan, Record, Schedule, Search, Segment, Sink, Stage,
    Tuning, Value,
    engine::{self, Judge, Line, Survey},
    filters::{Filters, xyz},
    form::FormPoints,
    nearness::Nearness,
    record::merit,
    words::Words,
};
use crate::{
    InputError,
    algebra::Equation,
    arith::vector::{Point, big, with_positive_end},
    cover::Band,
    lattice::Plane,
};
use collapse::{Collapse, Role};
use dashu::{integer::IBig, rational::RBig};
use pencils::Pencils;
use std::ops::{ControlFlow, Range};

/// The integer vectors near the curve of a form in three variables, up to sign.
///
/// A result has its last nonzero coordinate positive.
///
/// ```
/// use nearpoints::{Bound, Heights, Near, Run};
///
/// let klein = "x^3*y + y^3*z + z^3*x";
/// let search = Near::new(klein, None, Bound::Merit(300.into()), Heights::up_to(12_000))?
///     .exclude("x*y*z")?;
/// let (records, summary) = Run::new(&search).sorted()?;
/// assert!(summary.is_complete());
/// assert!(records.iter().any(|r| r.point == [7211, -8381, 11010].map(Into::into)));
/// # Ok::<(), nearpoints::Error>(())
/// ```
#[derive(Debug)]
pub struct Near {
    equation: Equation,
    bound: Bound,
    heights: Heights,
    points: FormPoints,
    pencils: Option<Pencils>,
    tuning: Tuning,
}

impl Near {
    /// The search near `form`. `variables` gives the order of the coordinates; by default it is
    /// `x`, `y`, `z`, `w`, then the rest in natural order.
    ///
    /// # Errors
    /// Unless `form` is a nonzero form of degree at most 100 in three variables, the bound is
    /// positive (a distance may be 0), and the heights are at most 4e18.
    pub fn new(
        form: &str,
        variables: Option<&[String]>,
        bound: Bound,
        heights: Heights,
    ) -> Result<Self, InputError> {
        let heights = engine::check(heights)?;
        let equation = input::ternary_form(form, variables)?;
        let (form, top) = (equation.numerator.clone(), heights.max() as u64);
        let (degree, denominator) = (form.degree(), RBig::from(equation.denominator.clone()));
        let nearness = match &bound {
            Bound::Merit(merit) => {
                positive(merit, "merit")?;
                let bound = denominator * RBig::from(degree) / merit;
                Nearness::by_value(form, bound, degree as i32 - 3, top)
            }
            Bound::MaxValue(value) => {
                positive(value, "greatest value").map_err(|error| {
                    error.help("give a value above 0; --distance 0 lists the points on the curve")
                })?;
                Nearness::by_value(form, denominator * value, 0, top)
            }
            Bound::Distance(distance) => {
                if !distance.is_zero() {
                    positive(distance, "distance")?;
                }
                Nearness::by_distance(&form, distance)
            }
        };
        let mut filters = Filters::default();
        filters.primitive = nearness.is_by_distance();
        for pole in &equation.poles {
            filters.exclude(pole.clone());
        }
        Ok(Self {
            equation,
            bound,
            heights,
            points: FormPoints { nearness, filters },
            pencils: None,
            tuning: Tuning::default(),
        })
    }

    /// Keeps only the points whose coordinates have no common factor.
    #[must_use]
    pub fn primitive(mut self) -> Self {
        self.points.filters.primitive = true;
        self
    }

    /// Keeps only the points whose coordinates are all positive.
    #[must_use]
    pub fn positive(mut self) -> Self {
        self.points.filters.require_positive();
        self
    }

    /// Drops the zeros of a polynomial in the form's variables.
    ///
    /// # Errors
    /// When it is no such polynomial, or is 0.
    pub fn exclude(mut self, polynomial: &str) -> Result<Self, InputError> {
        (self.points.filters).exclude_text(polynomial, &self.equation.variables)?;
        Ok(self)
    }

    /// Reports results that are dense on a rational line as [`Segment`]s.
    #[must_use]
    pub fn collapse_lines(mut self) -> Self {
        self.pencils = Some(Pencils::of(&self.points.nearness.radical));
        self
    }

    /// Chooses the method, or the rest of the tuning too.
    #[must_use]
    pub fn tuned(mut self, tuning: impl Into<Tuning>) -> Self {
        self.tuning = tuning.into();
        self
    }

    fn collapse(&self) -> Option<Collapse<'_>> {
        self.pencils.as_ref().map(|pencils| Collapse {
            points: &self.points,
            pencils,
        })
    }

    fn record(&self, point: Point) -> Option<Record> {
        let listed = with_positive_end(point);
        let (tested, distance) = self.points.nearness.test(listed)?;
        if !self.points.filters.admits(point) {
            return None;
        }
        let mut record = Record::at(listed);
        if let Some((collapse, band)) = self.collapse().zip(engine::band(self.heights)) {
            match collapse.role(point, band) {
                Role::Single => {}
                Role::Inside => return None,
                Role::First { step, count } => {
                    let sign = if listed == point { 1 } else { -1 };
                    record.segment = Some(Box::new(Segment {
                        step: big(step.map(|c| c * sign)).to_vec(),
                        count,
                        primitive_only: self.points.filters.primitive,
                    }));
                }
            }
        }
        let form = &self.equation.numerator;
        let numerator = distance.map_or(tested, |_| form.evaluate(&record.point));
        let value = RBig::from_parts(numerator, self.equation.denominator.clone());
        record.merit = merit(form.degree(), &record.height, &value);
        record.value = Some(Value::Exact(value));
        record.distance = distance;
        Some(record)
    }
}

impl Search for Near {
    fn description(&self) -> Description {
        let Equation {
            variables,
            numerator,
            denominator,
            poles,
        } = &self.equation;
        let form_in = |names: &[String]| match denominator.is_one() {
            true => numerator.display(names),
            false => format!("({})/{denominator}", numerator.display(names)),
        };
        let form = form_in(variables);
        let mut fields = vec![Field::Value, Field::Merit];
        fields.extend(
            self.points
                .nearness
                .is_by_distance()
                .then_some(Field::Distance),
        );
        let (option, condition, bound) = match &self.bound {
            Bound::Merit(merit) => ("merit", "merit >=", merit),
            Bound::MaxValue(value) => ("max-value", "|value| <=", value),
            Bound::Distance(distance) => ("distance", "distance <=", distance),
        };
        let words = (Words::new("near").word(format!("({form})")))
            .option("vars", variables.join(","))
            .option(option, bound)
            .flag("lines=collapse", self.pencils.is_some());
        let words = self.points.filters.spell(words, variables);
        fields.extend(self.pencils.as_ref().map(|_| Field::Segment));
        let filters = self.points.filters.describe(variables);
        let cleared = format!("the quotients were cleared: the value is that of {form}");
        Description {
            title: format!(
                "near {form}: {}, {condition} {bound}{filters}",
                self.heights
            ),
            arguments: words.finish(self.heights, self.tuning),
            formula: Some(form_in(&xyz())),
            coordinates: variables.clone(),
            fields,
            notes: (!poles.is_empty()).then_some(cleared).into_iter().collect(),
        }
    }

    fn stages(&self, schedule: Schedule) -> Vec<Stage> {
        engine::stages(self.heights, 1, schedule, self.tuning)
    }

    fn plan(&self, stage: &Stage) -> Result<Box<dyn Plan + '_>, InputError> {
        engine::plan(stage, self.tuning, self, |band| {
            (
                self.points.nearness.regions(band),
                self.points.filters.domain(),
            )
        })
    }
}

impl Judge for Near {
    fn decide(&self, point: Point, sink: &mut dyn Sink) -> ControlFlow<()> {
        (self.record(point)).map_or(ControlFlow::Continue(()), |record| sink.found(record))
    }

    fn point_cost(&self) -> f64 {
        self.points.nearness.point_cost()
    }

    fn clearance(&self, point: Point) -> u64 {
        self.points.nearness.screen.clearance(point)
    }

    fn may_accept(&self, point: Point) -> bool {
        self.points.may_hold(point)
    }

    fn narrow(&self, line: &Line) -> Vec<Range<u64>> {
        let collapsed = self.collapse().and_then(|collapse| collapse.narrow(line));
        collapsed.unwrap_or_else(|| self.points.narrow(line))
    }

    fn survey(&self, sector: [&[IBig; 3]; 2], height: &IBig, band: Band) -> Survey {
        self.points.nearness.survey(sector, height, band)
    }

    fn plane(&self, span: [&[IBig; 3]; 2]) -> Plane {
        let step = self.pencils.as_ref().and_then(|p| p.in_plane(span));
        match (self.points.plane(span), step) {
            (Plane::List, Some(step)) => Plane::Along(big(step)),
            (treatment, _) => treatment,
        }
    }
}
