//! The planned stages, and the counters that hand their units to the workers.

use super::{
    Progress,
    control::{Control, Deliver, Worker},
    crew::Crew,
};
use crate::{Error, Plan, Search, Stage};
use std::{
    sync::{
        OnceLock,
        atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
    },
    time::Instant,
};

/// The units of some stages. They are handed out one at a time and in order, so the threads end
/// within one unit of each other.
pub(super) struct Queue<'s> {
    pub stages: Vec<PlannedStage<'s>>,
}

pub(super) struct PlannedStage<'s> {
    stage: Stage,
    pub plan: Box<dyn Plan + 's>,
    pub units: u64,
    counters: Counters,
}

/// On a cache line of their own: a worker finishes one unit and claims the next in one visit.
#[derive(Default)]
#[repr(align(128))]
struct Counters {
    claimed: AtomicU64,
    finished: AtomicU64,
}

impl PlannedStage<'_> {
    /// The next unit that no worker has had.
    fn claim(&self) -> Option<u64> {
        let advance = |unit: u64| (unit < self.units).then(|| unit + 1);
        self.counters
            .claimed
            .fetch_update(Relaxed, Relaxed, advance)
            .ok()
    }

    /// Notes that all the results of one claimed unit were delivered.
    fn note_finished(&self) {
        self.counters.finished.fetch_add(1, Relaxed);
    }

    fn finished_units(&self) -> u64 {
        self.counters.finished.load(Relaxed)
    }

    fn is_finished(&self) -> bool {
        self.finished_units() == self.units
    }

    pub fn cost(&self) -> f64 {
        self.plan.cost_before(self.units)
    }
}

impl<'s> Queue<'s> {
    /// Plans `stages` in parallel. `None` means that the run was halted first. Of several errors,
    /// that of the earliest stage is returned.
    pub fn plan(
        search: &'s dyn Search,
        stages: &[Stage],
        crew: &mut Crew,
    ) -> Result<Option<Self>, Error> {
        let control = crew.control;
        let plans: Vec<_> = stages.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let plan_some = || {
            while !control.is_halted() {
                let index = next.fetch_add(1, Relaxed);
                let Some(stage) = stages.get(index) else {
                    return;
                };
                if plans[index].get_or_init(|| search.plan(stage)).is_err() {
                    next.store(stages.len(), Relaxed);
                }
            }
        };
        let height = stages.first().map_or(1, |stage| stage.heights.min());
        crew.work(stages.len() as u64, plan_some, || Progress {
            planning: true,
            ..Progress::new(control, height)
        })?;

        let mut planned = Vec::with_capacity(stages.len());
        for (&stage, plan) in stages.iter().zip(plans) {
            let Some(plan) = plan.into_inner().transpose()? else {
                return Ok(None);
            };
            planned.push(PlannedStage {
                stage,
                units: plan.units(),
                plan,
                counters: Counters::default(),
            });
        }
        Ok(Some(Self { stages: planned }))
    }

    /// Runs every unit, unless the run is halted.
    pub fn run(&self, crew: &mut Crew, deliver: &Deliver) -> Result<(), Error> {
        let control = crew.control;
        let started = Instant::now();
        let progress = || {
            let share = self.share_done();
            let spent = started.elapsed().as_secs_f64();
            Progress {
                share_done: Some(share),
                seconds_left: (share > 0.0).then(|| spent * (1.0 - share) / share),
                ..self.progress(control)
            }
        };
        let drain = || self.drain(Worker::new(control, deliver, None));
        crew.work(self.units(), drain, progress)
    }

    /// Runs units on this thread until none is left or `worker` is stopped.
    pub fn drain(&self, mut worker: Worker) {
        for stage in &self.stages {
            while let Some(unit) = stage.claim() {
                if !worker.finishes(&*stage.plan, unit) {
                    return;
                }
                stage.note_finished();
            }
        }
    }

    /// The progress of a run whose length is not known.
    pub fn progress(&self, control: &Control) -> Progress {
        let open = self.stages.iter().find(|stage| !stage.is_finished());
        let stage = open.or(self.stages.last());
        Progress::new(control, stage.map_or(1, |open| open.stage.heights.min()))
    }

    pub fn units(&self) -> u64 {
        (self.stages.iter()).fold(0, |sum, stage| sum.saturating_add(stage.units))
    }

    pub fn cost(&self) -> f64 {
        self.stages.iter().map(PlannedStage::cost).sum()
    }

    pub fn is_finished(&self) -> bool {
        self.stages.iter().all(PlannedStage::is_finished)
    }

    /// The share of the modelled cost that is done, taking the finished units to be the lowest.
    pub fn share_done(&self) -> f64 {
        if self.is_finished() {
            return 1.0;
        }
        let cost_done = |stage: &PlannedStage| stage.plan.cost_before(stage.finished_units());
        let done: f64 = self.stages.iter().map(cost_done).sum();
        if done > 0.0 { done / self.cost() } else { 0.0 }
    }

    pub fn finished_and_unfinished(&self) -> (Vec<Stage>, Vec<Stage>) {
        let select = |finished: bool| {
            let stages = self
                .stages
                .iter()
                .filter(|stage| stage.is_finished() == finished);
            stages.map(|planned| planned.stage).collect()
        };
        (select(true), select(false))
    }
}
