//! One search for each combination of the values of some parameters.

use super::{
    choice::{Chosen, Planner, inapplicable},
    members::{self, Label, Members},
};
use crate::{
    InputError,
    input::source::ReadOptions,
    work::{
        Algorithm, Description, Field, Heights, Plan, Planned, Question, Schedule, Search, Stage,
        StatedReading, Statement, Tuning, Values,
    },
};
use dashu::integer::IBig;

const MOST_MEMBERS: usize = 1_000_000;

/// Makes the search of a member, whose values are among the options.
pub type Maker = dyn Fn(&ReadOptions) -> Result<Box<dyn Search>, InputError> + Sync;

/// The parts of a family's problem that its members do not show.
pub struct FamilyText {
    pub texts: Vec<String>,
    pub excluded: Vec<String>,
    pub free: Vec<String>,
    pub options: ReadOptions,
    /// The last parameter varies fastest.
    pub ranges: Vec<(String, Values)>,
    pub first_of_each: bool,
}

pub struct ParameterFamily {
    text: FamilyText,
    make: Box<Maker>,
    counts: Vec<usize>,
    heights: Heights,
    description: Option<Description>,
}

impl ParameterFamily {
    /// # Errors
    /// When there are too many members, or all are refused.
    pub fn new(text: FamilyText, heights: Heights, make: Box<Maker>) -> Result<Self, InputError> {
        let counts: Vec<IBig> = text
            .ranges
            .iter()
            .map(|(_, values)| values.count())
            .collect();
        if counts.iter().product::<IBig>() > MOST_MEMBERS.into() {
            let error = InputError::new(format!("a family may have up to {MOST_MEMBERS} members"));
            return Err(error.help("narrow the ranges of --set"));
        }
        let counts = counts
            .iter()
            .filter_map(|count| count.try_into().ok())
            .collect();
        let mut family = Self {
            text,
            make,
            counts,
            heights,
            description: None,
        };
        family.description = Some(family.describe()?);
        Ok(family)
    }

    /// Reads every member, since their fields and their numbers of coordinates can differ.
    fn describe(&self) -> Result<Description, InputError> {
        let (mut first, mut refusal) = (None::<(Label, Description)>, None);
        let (mut notes, mut warnings, mut coordinates, mut fields) =
            (vec![], vec![], vec![], vec![]);
        for place in 0..self.count() {
            let (label, own) = self.member(place);
            let own = match own {
                Ok(search) => search.description(),
                Err(error) => {
                    notes.push(label.refusal(&error));
                    refusal.get_or_insert(error);
                    continue;
                }
            };
            if first.is_none() {
                fields.clone_from(&own.fields);
            }
            // A line of any member needs its columns.
            fields.retain(|field| own.fields.contains(field) || *field == Field::Through);
            if own.fields.contains(&Field::Through) && !fields.contains(&Field::Through) {
                fields.push(Field::Through);
            }
            if own.coordinates.len() > coordinates.len() {
                coordinates.clone_from(&own.coordinates);
            }
            if warnings.is_empty() {
                warnings.extend(
                    own.warnings
                        .iter()
                        .map(|warning| format!("{label}: {warning}")),
                );
            }
            first.get_or_insert((label, own));
        }
        let (label, first) = first.ok_or_else(|| refusal.expect("a family has a member"))?;
        let member = first.statement.expect("a member is a search of this crate");
        let question = Question::Family {
            texts: self
                .text
                .texts
                .iter()
                .map(|text| text.trim_start_matches(' ').into())
                .collect(),
            excluded: self.text.excluded.clone(),
            free: self.text.free.clone(),
            reading: StatedReading::new(&self.text.options, &self.text.ranges),
            member: Box::new(member.clone()),
            first_of_each: self.text.first_of_each,
        };
        let title = format!(
            "a family of {} searches, of which {label} is {}",
            self.count(),
            first.title
        );
        fields.push(Field::Parameters);
        Ok(Description {
            coordinates,
            fields,
            notes,
            warnings,
            explanation: first.explanation,
            ..Statement {
                question,
                embedding: None,
                ..member
            }
            .described(title)
        })
    }
}

impl Members for ParameterFamily {
    fn count(&self) -> usize {
        self.counts.iter().product()
    }

    fn member(&self, place: usize) -> (Label, Result<Box<dyn Search>, InputError>) {
        let (mut options, mut label, mut step) =
            (self.text.options.clone(), Vec::new(), self.count());
        for ((name, values), count) in self.text.ranges.iter().zip(&self.counts) {
            step /= count;
            let value = values.get(place / step % count);
            label.push(format!("{name}={value}"));
            options.values.push((name.clone(), value));
        }
        (
            Label::Parameters(place as u64 + 1, label.join(" ").into()),
            (self.make)(&options),
        )
    }
}

impl Search for ParameterFamily {
    fn description(&self) -> Description {
        self.description
            .clone()
            .expect("it was made with the family")
    }

    fn stages(&self, _: Schedule) -> Vec<Stage> {
        let statement = (self.description.as_ref()).and_then(|own| own.statement.as_ref());
        let from_zero = statement.and_then(|own| own.question.height_zero()) == Some(true);
        let has_heights = from_zero || self.heights.least() <= self.heights.greatest();
        Vec::from_iter(has_heights.then(|| Stage::new(0, self.heights)))
    }

    fn plan(&self, stage: &Stage) -> Result<Box<dyn Plan + '_>, InputError> {
        self.planned(stage)
    }
}

impl Planner for ParameterFamily {
    fn tuning(&self) -> Tuning {
        Tuning::default()
    }

    fn cut(&self, _: &Stage, algorithm: Algorithm, _: Tuning) -> Planned<'_> {
        match algorithm {
            Algorithm::Lines => Ok(members::plan(self, self.text.first_of_each)),
            _ => Err(inapplicable()),
        }
    }

    fn choose(&self, stage: &Stage) -> Chosen<'_> {
        self.candidate(stage, Algorithm::Lines)
    }
}
