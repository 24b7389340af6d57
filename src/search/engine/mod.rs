//! The one engine behind every search near a plane curve.
//!
//! A search supplies regions to cover and a [`Judge`] of single points. The engine finds the
//! candidates, by lattices or by the direct loop, and offers each to the judge exactly once.

mod direct;
mod judge;
mod lattice;
mod line;

pub use judge::{Judge, Survey};
pub use line::Line;

use super::{Heights, Method, Plan, Schedule, Stage, Tuning};
use crate::{
    InputError,
    cover::{Band, Domain, Effort, Region, cover},
};

/// The greatest height: with a margin, coordinates and their differences fit 64 bits.
const GREATEST_HEIGHT: u128 = 4_000_000_000_000_000_000;

/// Up to this height the direct loop is done before a cover would be.
const DIRECT_HEIGHT: u64 = 16;

/// The band of `heights`; `None` if they are none.
pub fn band(heights: Heights) -> Option<Band> {
    (heights.min() <= heights.max()).then(|| Band {
        low: heights.min() as u64,
        high: heights.max() as u64,
    })
}

pub fn check(heights: Heights) -> Result<Heights, InputError> {
    heights.at_most(GREATEST_HEIGHT)
}

pub fn stage_band(stage: &Stage) -> Result<Band, InputError> {
    Ok(band(check(stage.heights)?).expect("a stage has heights"))
}

/// The stages of `equations` equations. A stage costs what its greatest height does, so few and
/// wide stages are cheapest; the planner narrows a band where its tolerance calls for that.
pub fn stages(
    heights: Heights,
    equations: usize,
    schedule: Schedule,
    tuning: Tuning,
) -> Vec<Stage> {
    schedule.stages(heights, equations, tuning.shell_ratio(256))
}

/// The plan of a stage. `regions` must give regions and a domain that hold every result in a band.
pub fn plan<'a, R: Region>(
    stage: &Stage,
    tuning: Tuning,
    judge: &'a dyn Judge,
    regions: impl FnOnce(Band) -> (Vec<R>, Domain),
) -> Result<Box<dyn Plan + 'a>, InputError> {
    tuning.method.check(None)?;
    let band = stage_band(stage)?;
    if tuning.method == Method::Direct
        || (tuning.method == Method::Auto && band.high <= DIRECT_HEIGHT)
    {
        return Ok(Box::new(direct::DirectPlan { band, judge }));
    }
    let effort = Effort {
        cell_scale: tuning.cell_scale(),
        point_cost: judge.point_cost(),
    };
    let (regions, domain) = regions(band);
    let cover = cover(regions, &domain, effort)?;
    Ok(Box::new(lattice::LatticePlan::new(
        cover,
        judge,
        tuning.instruction_set,
    )))
}
