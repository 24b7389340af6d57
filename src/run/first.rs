//! The search upward for a result of least height.

use super::{
    Run, Summary,
    control::{Control, Worker, lock},
    crew::Crew,
    queue::Queue,
};
use crate::{Error, Integer, Record, Schedule, Stage};
use std::{ops::ControlFlow, sync::Mutex};

impl Run<'_> {
    /// Finds the result of least height; ties go to the first equation, then to the least
    /// coordinates. If the summary is incomplete, a better result may have been missed.
    ///
    /// Stages are planned one at a time, so a low result comes at once under any bound.
    ///
    /// # Errors
    /// When a stage that is reached cannot be planned, or no thread can be started.
    pub fn first(self) -> Result<(Option<Record>, Summary), Error> {
        let control = Control::new(self.cancel);
        let mut crew = Crew::new(&control, self.threads, self.on_progress);
        let best = Mutex::new(None::<Record>);
        let keep_best = |record: Record| {
            let mut best = lock(&best);
            if best.as_ref().is_none_or(|best| rank(&record) < rank(best)) {
                *best = Some(record);
            }
            ControlFlow::Continue(())
        };
        let may_hold_best = |stage: &Stage| {
            let least = Integer::from(stage.heights.min());
            lock(&best).as_ref().is_none_or(|best| least <= best.height)
        };

        let mut stages = self.search.stages(Schedule::Upward);
        let mut finished = 0;
        for &stage in stages.iter().take_while(|stage| may_hold_best(stage)) {
            let Some(queue) = Queue::plan(self.search, &[stage], &mut crew)? else {
                break;
            };
            let drain = || queue.drain(Worker::new(&control, &keep_best, None));
            crew.work(queue.units(), drain, || queue.progress(&control))?;
            if !queue.is_finished() {
                break;
            }
            finished += 1;
        }

        let mut unfinished = stages.split_off(finished);
        unfinished.retain(may_hold_best);
        let best = lock(&best).take();
        let summary = Summary {
            found: best.is_some().into(),
            ..Summary::new(&control, stages, unfinished, None)
        };
        Ok((best, summary))
    }
}

fn rank(record: &Record) -> (&Integer, usize, &[Integer]) {
    (&record.height, record.equation, &record.point)
}
