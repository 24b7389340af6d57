//! The planned stages, and the counters that hand their units to the workers.

use super::{
    Progress, Shard, Stop,
    control::{Control, Deliver, Worker, lock},
    crew::Crew,
    folder::{Findings, Journal, PlanName},
};
use crate::{
    Error,
    cover::interruptible,
    work::{Plan, Planned, Schedule, Search, Sink, Stage},
};
use std::{
    ops::Range,
    sync::{
        Mutex, OnceLock,
        atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
    },
    time::Instant,
};

/// How many steps a journal's table of a plan's costs has.
const COST_STEPS: u128 = 8;

/// Where stages and plans come from: the run folder as far as it knows them, or else the search.
#[derive(Clone, Copy)]
pub(super) struct Source<'s> {
    search: &'s dyn Search,
    journal: Option<&'s Journal>,
}

impl<'s> Source<'s> {
    pub fn new(search: &'s dyn Search, journal: Option<&'s Journal>) -> Self {
        Self { search, journal }
    }

    pub fn stages(self, schedule: Schedule) -> Vec<Stage> {
        (self.journal).map_or_else(|| self.search.stages(schedule), Journal::stages)
    }

    fn plan(self, stage: &Stage) -> Planned<'s> {
        match self.journal {
            Some(journal) => journal.precedents.plan(self.search, stage),
            None => self.search.plan(stage),
        }
    }
}

/// One shard's units of some stages. They are handed out one at a time and in order, so the
/// threads end within one unit of each other.
pub(super) struct Queue<'s> {
    pub stages: Vec<PlannedStage<'s>>,
    shard: Shard,
    journal: Option<&'s Journal>,
    /// The first error of the journal.
    failure: Mutex<Option<Error>>,
}

pub(super) struct PlannedStage<'s> {
    stage: Stage,
    pub plan: Box<dyn Plan + 's>,
    pub units: u64,
    /// The shard's units are numbered from 0, as slots: their count, and those still to be run.
    slots: u64,
    open: Vec<Range<u64>>,
    counters: Counters,
}

/// The two share a cache line with nothing else, since a worker updates both between units.
#[derive(Default)]
#[repr(align(128))]
struct Counters {
    claimed: AtomicU64,
    finished: AtomicU64,
}

impl PlannedStage<'_> {
    /// The next slot that no worker has had.
    fn claim(&self) -> Option<u64> {
        let mut place = self.counters.claimed.fetch_add(1, Relaxed);
        self.open.iter().find_map(|range| {
            let slot = (place < range.end - range.start).then(|| range.start + place);
            place = place.saturating_sub(range.end - range.start);
            slot
        })
    }

    fn name(&self) -> PlanName {
        PlanName::of(self.stage, &*self.plan)
    }

    /// The expected cost of the first `above / below` of the units.
    fn cost_of_share(&self, above: u128, below: u128) -> f64 {
        (self.plan).cost_before((u128::from(self.units) * above / below.max(1)) as u64)
    }

    /// Notes that all the results of one claimed unit were delivered.
    fn note_finished(&self) {
        self.counters.finished.fetch_add(1, Relaxed);
    }

    fn finished_units(&self) -> u64 {
        self.counters.finished.load(Relaxed)
    }

    fn is_finished(&self) -> bool {
        self.finished_units() == self.slots
    }

    pub fn cost(&self) -> f64 {
        self.plan.cost_before(self.units)
    }
}

impl<'s> Queue<'s> {
    /// Plans `stages` in parallel. `None` means that the run was halted first. Of several errors,
    /// that of the earliest stage is returned.
    pub fn plan(
        source: Source<'s>,
        stages: &[Stage],
        shard: Shard,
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
                let plan = interruptible(control.cancel, || source.plan(stage));
                if !control.is_cancelled() && plans[index].get_or_init(|| plan).is_err() {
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
            let slots = shard.slots(&stage, plan.units());
            planned.push(PlannedStage {
                stage,
                units: plan.units(),
                slots,
                open: std::iter::once(0..slots).collect(),
                plan,
                counters: Counters::default(),
            });
        }
        Ok(Some(Self {
            stages: planned,
            shard,
            journal: None,
            failure: Mutex::default(),
        }))
    }

    /// Delivers what `journal` holds, leaves its units out, and records the others in it.
    pub fn resume(&mut self, journal: &'s Journal, mut worker: Worker) -> Result<(), Error> {
        let named = |stage: &PlannedStage| {
            let cost = |step| stage.cost_of_share(step, COST_STEPS).min(1e30) as f32;
            (stage.name(), (0..=COST_STEPS).map(cost).collect())
        };
        let recorded = journal.resume(self.stages.iter().map(named).collect(), &mut worker)?;
        // If the worker was stopped, some recorded results may not have been delivered.
        let is_delivered = worker.pulse().is_continue();
        for (stage, finished) in self
            .stages
            .iter_mut()
            .zip(recorded)
            .filter(|_| is_delivered)
        {
            stage.open = finished.gaps(&(0..stage.slots)).collect();
            let open: u64 = stage.open.iter().map(|range| range.end - range.start).sum();
            *stage.counters.finished.get_mut() = stage.slots - open;
        }
        self.journal = Some(journal);
        Ok(())
    }

    /// Runs every unit, unless the run is halted. The progress has a share only if `is_whole`.
    pub fn run(&self, crew: &mut Crew, deliver: &Deliver, is_whole: bool) -> Result<(), Error> {
        let control = crew.control;
        let (started, share_before) = (Instant::now(), self.share_done());
        let progress = || {
            let share = self.share_done();
            let spent = started.elapsed().as_secs_f64();
            let is_known = is_whole && share > share_before;
            Progress {
                share_done: is_whole.then_some(share),
                seconds_left: is_known.then(|| spent * (1.0 - share) / (share - share_before)),
                ..self.progress(control)
            }
        };
        let drain = || self.drain(control, Worker::new(control, deliver, None));
        crew.work(self.units(), drain, progress)?;
        let saved = self.journal.map_or(Ok(()), Journal::save);
        lock(&self.failure).take().map_or(saved, Err)
    }

    /// Runs units on this thread until none is left or `worker` is stopped.
    pub fn drain(&self, control: &Control, mut worker: Worker) {
        for stage in &self.stages {
            let mut name = None;
            while let Some(slot) = stage.claim() {
                let started = Instant::now();
                worker.findings = self.journal.map(|_| Findings::default());
                if !worker.finishes(&*stage.plan, self.shard.unit(&stage.stage, slot)) {
                    return;
                }
                stage.note_finished();
                if let Some((journal, findings)) = self.journal.zip(worker.findings.take()) {
                    let name = name.get_or_insert_with(|| stage.name());
                    if let Err(error) = journal.note(name, slot, started.elapsed(), findings) {
                        lock(&self.failure).get_or_insert(error);
                        control.halt(Stop::Declined);
                    }
                }
            }
        }
    }

    /// The progress of a run whose length is not known.
    pub fn progress(&self, control: &Control) -> Progress {
        let open = self.stages.iter().find(|stage| !stage.is_finished());
        let stage = open.or(self.stages.last());
        Progress::new(control, stage.map_or(1, |open| open.stage.heights.min()))
    }

    /// How many units the shard has.
    pub fn units(&self) -> u64 {
        (self.stages.iter()).fold(0, |sum, stage| sum.saturating_add(stage.slots))
    }

    pub fn cost(&self) -> f64 {
        self.stages.iter().map(PlannedStage::cost).sum()
    }

    pub fn is_finished(&self) -> bool {
        self.stages.iter().all(PlannedStage::is_finished)
    }

    /// The share of the expected cost that is done, taking the finished units to be the lowest.
    pub fn share_done(&self) -> f64 {
        if self.is_finished() {
            return 1.0;
        }
        let cost_done =
            |s: &PlannedStage| s.cost_of_share(s.finished_units().into(), s.slots.into());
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
