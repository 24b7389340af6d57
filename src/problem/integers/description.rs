//! The title and the statement of a search for integer solutions, and what it says of a long one.

use super::Integers;
use crate::{
    InputError,
    algebra::Polynomial,
    arith::magnitude::log2,
    problem::choice::Planner,
    work::{Description, Field, Heights, Method, Question, Stage, Statement},
};
use dashu::integer::IBig;

const HOUR: f64 = 3600.0;

impl Integers {
    /// The expected seconds on one core, if the search can be planned.
    fn seconds(&self, heights: Heights) -> Option<f64> {
        Some(self.choose(&Stage::new(0, heights)).ok()?.seconds())
    }

    /// What one core does in an hour: a power of ten, found by doubling its digits and bisection.
    fn reach(&self) -> Option<String> {
        let fits = |digits: usize| {
            let heights = Heights::new(IBig::ONE, IBig::from(10).pow(digits));
            heights
                .ok()
                .and_then(|own| self.seconds(own))
                .is_some_and(|own| own <= HOUR)
        };
        let top = (log2(&self.heights.greatest()) / libm::log2(10.0)) as usize + 1;
        let (mut low, mut high) = (0, 8.min(top));
        while high < top && fits(high) {
            (low, high) = (high, (2 * high).min(top));
        }
        while high - low > 1 + low / 16 {
            let middle = low.midpoint(high);
            (low, high) = if fits(middle) {
                (middle, high)
            } else {
                (low, middle)
            };
        }
        (low > 0).then(|| format!("an hour on one core reaches about 1e{low}"))
    }

    /// A refusal of `auto`, with the height that it can reach if a lower one is the cure.
    pub(super) fn with_reach(&self, stage: &Stage, error: InputError) -> InputError {
        let is_free = self.tuning.method == Method::Auto && stage.recipe.is_none();
        match is_free.then(|| self.reach()).flatten() {
            Some(reach) => InputError::new("no method reaches this height for these equations")
                .help(format!("lower --height: {reach}")),
            None => error,
        }
    }

    fn warning_of_length(&self) -> Option<String> {
        (self.heights.max() > 0
            && self.tuning.method == Method::Auto
            && self.obstruction().is_none()
            && self.by_forms().is_none())
        .then_some(())?;
        let days = self.seconds(self.heights)? / (24.0 * HOUR);
        (days > 1.0).then(|| {
            let reach = self.reach().map_or(String::new(), |own| format!("; {own}"));
            format!("this search should take about {days:.0e} days on one core{reach}")
        })
    }

    pub(super) fn describe(&self) -> Description {
        let names = &self.variables;
        let shown = |polynomial: &Polynomial| polynomial.display(names);
        let equations = match self.max_value.as_ref().and(self.scale.as_ref()) {
            Some(scale) => {
                let numerator =
                    &self.equations[0] * &Polynomial::constant(2, scale.numerator().clone());
                vec![match scale.is_int() {
                    true => shown(&numerator),
                    false => format!("({})/{}", shown(&numerator), scale.denominator()),
                }]
            }
            None => self.equations.iter().map(shown).collect(),
        };
        let free = names
            .iter()
            .zip(&self.is_free)
            .filter(|(_, is_free)| **is_free);
        let free = Vec::from_iter(free.map(|(name, _)| name.clone()));
        let mut condition = match &self.max_value {
            Some(bound) => format!("0 < |{}| <= {bound}", equations[0]),
            None => format!("{} = 0", equations.join(" = ")),
        };
        condition.extend(self.dropped().map(|own| format!(", {} != 0", shown(own))));
        let mut reading = "height max |variable|".to_owned();
        reading.extend((!free.is_empty()).then(|| format!(", with {} free", free.join(", "))));
        let sign = if self.is_positive { "positive " } else { "" };
        let least = if self.from_zero || self.heights.min() > 1 {
            ""
        } else {
            "1 <= "
        };
        let title = format!(
            "{sign}integers ({reading}): {least}{}, with {condition}",
            self.heights
        );
        let explanation = vec![
            format!("variables: {}", names.join(", ")),
            format!("condition: {condition}"),
            format!("reading: {reading}"),
        ];
        // A line needs a free variable whose highest power has no constant coefficient in any equation.
        let is_held = |place: usize| {
            let is_constant = |own: &Polynomial| own.degree() == 0 && !own.is_zero();
            (self.equations.iter())
                .any(|own| own.coefficients_in(place)[1..].iter().any(is_constant))
        };
        let has_lines = (0..names.len()).any(|own| self.is_free[own] && !is_held(own));
        let fields = [
            (self.max_value.is_some(), Field::Value),
            (has_lines, Field::Through),
        ];
        let note =
            |modulus| format!("there is no solution modulo {modulus}, so none of any height");
        let question = Question::Integers {
            equations,
            poles: self.poles.iter().map(shown).collect(),
            excluded: self.excluded.iter().map(shown).collect(),
            variables: names.clone(),
            free,
            max_value: self.max_value.as_ref().map(Into::into),
            positive: self.is_positive,
            from_zero: self.from_zero,
        };
        Description {
            coordinates: names.clone(),
            fields: Vec::from_iter(fields.into_iter().filter(|own| own.0).map(|own| own.1)),
            notes: Vec::from_iter(self.obstruction().map(note)),
            warnings: Vec::from_iter(
                self.warnings
                    .iter()
                    .cloned()
                    .chain(self.warning_of_length()),
            ),
            explanation,
            ..Statement::new(question, Some(self.heights), self.tuning).described(title)
        }
    }
}
