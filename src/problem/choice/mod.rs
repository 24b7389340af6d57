//! Choosing a recipe for a stage, apart from cutting the stage by it.
//!
//! A choice compares plans by their expected seconds. It uses no clock and only portable
//! arithmetic, so all the shards of one release choose alike, on any machine.

pub mod pace;

use crate::{
    InputError,
    work::{Algorithm, Method, Model, Plan, Planned, Recipe, Sink, Stage, Tuning, cost},
};
use std::ops::ControlFlow;

/// Up to this height the direct loop takes less time than covering a plane curve with tubes.
const DIRECT_HEIGHT: u128 = 16;

/// The next embedding is tried only if this one costs less than this fraction of the one before.
const STEEP_FALL: f64 = 0.8;

/// A plan, with the recipe that made it. Its costs are expected seconds.
pub struct Candidate<'a> {
    recipe: Recipe,
    plan: Box<dyn Plan + 'a>,
    pace: f64,
}

pub type Chosen<'a> = Result<Candidate<'a>, InputError>;

/// What a problem knows of its methods.
pub trait Planner {
    fn tuning(&self) -> Tuning;

    /// The units of a stage. They must never change: run folders count on them.
    ///
    /// # Errors
    /// When the algorithm does not apply.
    fn cut(&self, stage: &Stage, algorithm: Algorithm, tuning: Tuning) -> Planned<'_>;

    /// The plan that the tuning asks for, or else the one that should be fastest. It is free to
    /// change in any release.
    fn choose(&self, stage: &Stage) -> Chosen<'_>;

    /// The measured seconds for each nominal second of a plan: see [`pace`].
    fn pace(&self, _stage: &Stage, algorithm: Algorithm, _nominal_seconds: f64) -> f64 {
        pace::usual(algorithm)
    }

    fn priced<'a>(&self, stage: &Stage, recipe: Recipe, plan: Box<dyn Plan + 'a>) -> Candidate<'a> {
        let pace = self.pace(stage, recipe.algorithm, cost(&*plan));
        Candidate { recipe, plan, pace }
    }

    /// Follows a recipe in another model of the problem.
    fn follow_in(&self, _: Model, _: &Stage, _: Recipe) -> Chosen<'_> {
        Err(inapplicable())
    }

    fn follow(&self, stage: &Stage, mut recipe: Recipe) -> Chosen<'_> {
        if let Some(model) = recipe.model.take() {
            return self.follow_in(model, stage, recipe);
        }
        let plan = self.cut(stage, recipe.algorithm, recipe.applied_to(self.tuning()))?;
        Ok(self.priced(stage, recipe, plan))
    }

    fn candidate(&self, stage: &Stage, algorithm: Algorithm) -> Chosen<'_> {
        self.follow(stage, Recipe::new(algorithm, self.tuning()))
    }

    /// Implements `Search::plan`: follows the recipe of the stage if it has one, or else chooses.
    fn planned(&self, stage: &Stage) -> Planned<'_> {
        Ok(Box::new(match stage.recipe {
            Some(recipe) => self.follow(stage, recipe)?,
            None => self.choose(stage)?,
        }))
    }
}

/// The refusal of an algorithm that a problem does not have, or not at these heights.
pub fn inapplicable() -> InputError {
    InputError::new("the recorded method does not apply to this problem")
}

/// Tubes around a plane curve, or the direct loop.
pub fn plane_algorithm(stage: &Stage, method: Method) -> Result<Algorithm, InputError> {
    method.check(None)?;
    Ok(match method {
        Method::Direct => Algorithm::Direct,
        Method::Auto if stage.heights.max() <= DIRECT_HEIGHT => Algorithm::Direct,
        _ => Algorithm::Tubes,
    })
}

/// The first plan, unless it was refused or the second costs less.
pub fn cheaper<'a>(first: Chosen<'a>, second: Chosen<'a>) -> Chosen<'a> {
    match (first, second) {
        (Ok(first), Ok(second)) if second.seconds() < first.seconds() => Ok(second),
        (Err(_), Ok(second)) => Ok(second),
        (first, _) => first,
    }
}

/// The cheapest of a plan and the embeddings from number `first` on.
///
/// As the degree rises the cost falls and then rises, so we stop where it no longer falls steeply.
/// Each embedding takes several times as long to plan as the one before, and is tried only if the
/// best plan so far is slow enough to pay for that. `embedded(number, ceiling)` plans one, and may
/// give `None` as soon as it sees that the plan costs more than `ceiling` seconds.
pub fn cheapest<'a>(
    mut best: Candidate<'a>,
    first: u32,
    embedded: impl Fn(u32, f64) -> Result<Option<Candidate<'a>>, InputError>,
) -> Candidate<'a> {
    let worth_planning = |earlier: u32| 2.0 * libm::pow(10.0, earlier.into());
    // Stop planning an embedding once it costs more than the best plan, unless we need its full
    // cost to decide whether to try the third.
    let ceiling = Some(best.seconds()).filter(|&seconds| seconds < worth_planning(2));
    let mut last_seconds = f64::INFINITY;
    for earlier in 0.. {
        if best.seconds() < worth_planning(earlier) {
            break;
        }
        match embedded(first + earlier, ceiling.unwrap_or(f64::INFINITY)) {
            Ok(None) => {}
            Ok(Some(plan)) => {
                let is_falling = plan.seconds() < STEEP_FALL * last_seconds;
                last_seconds = plan.seconds();
                if last_seconds < best.seconds() {
                    best = plan;
                }
                if !is_falling {
                    break;
                }
            }
            Err(_) => break,
        }
    }
    best
}

impl<'a> Candidate<'a> {
    /// This plan of another model of a variety, as one of the variety.
    pub fn in_model(
        self,
        model: Model,
        lift: impl FnOnce(Box<dyn Plan + 'a>) -> Box<dyn Plan + 'a>,
    ) -> Self {
        Self {
            recipe: Recipe {
                model: Some(model),
                ..self.recipe
            },
            plan: lift(self.plan),
            pace: self.pace,
        }
    }

    pub fn seconds(&self) -> f64 {
        cost(self)
    }
}

impl Plan for Candidate<'_> {
    fn units(&self) -> u64 {
        self.plan.units()
    }

    fn cost_before(&self, unit: u64) -> f64 {
        self.pace * self.plan.cost_before(unit)
    }

    fn fingerprint(&self) -> u64 {
        self.plan.fingerprint()
    }

    fn recipe(&self) -> Option<Recipe> {
        Some(self.recipe)
    }

    fn run(&self, unit: u64, sink: &mut dyn Sink) -> ControlFlow<()> {
        self.plan.run(unit, sink)
    }
}
