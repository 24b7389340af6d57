//! Threads, progress and cancellation for any [`Search`]. Knows no mathematics.

mod control;
mod crew;
mod estimate;
mod first;
#[cfg(test)]
mod mock;
mod queue;
mod summary;
#[cfg(test)]
mod tests;

pub use estimate::Estimate;
pub use summary::{Progress, Stop, Summary};

use crate::{Error, Record, Schedule, Search};
use control::{Control, Deliver, lock};
use crew::{Crew, ProgressCallback};
use queue::Queue;
use std::{
    num::NonZero,
    ops::ControlFlow,
    sync::{Mutex, atomic::AtomicBool},
    thread,
};

/// One run of a search. The results do not depend on the number of threads.
///
/// ```
/// use nearpoints::{Error, Run, Search};
///
/// fn print_points(search: &dyn Search) -> Result<(), Error> {
///     let (records, summary) = Run::new(search).threads(2).sorted()?;
///     for record in &records {
///         println!("{:?}", record.point);
///     }
///     if !summary.is_complete() {
///         eprintln!("still to search: {:?}", summary.unfinished);
///     }
///     Ok(())
/// }
/// ```
#[must_use = "a run starts with `sorted`, `stream`, `first` or `estimate`"]
pub struct Run<'a> {
    search: &'a dyn Search,
    threads: usize,
    cancel: Option<&'a AtomicBool>,
    on_progress: Option<ProgressCallback<'a>>,
    sorted_limit: usize,
}

impl<'a> Run<'a> {
    /// The most threads that a run starts.
    pub const MAX_THREADS: usize = 1024;

    /// A run on all the cores that this process may use.
    pub fn new(search: &'a dyn Search) -> Self {
        Self {
            search,
            threads: usable_cores().min(Self::MAX_THREADS),
            cancel: None,
            on_progress: None,
            sorted_limit: 20_000_000,
        }
    }

    /// Sets the number of threads, clamped to 1 to [`MAX_THREADS`](Self::MAX_THREADS). If the
    /// system starts fewer, those do all the work.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads.clamp(1, Self::MAX_THREADS);
        self
    }

    /// Stops the run once `flag` is set. A stage that is being planned is first planned to the end.
    pub fn cancel(mut self, flag: &'a AtomicBool) -> Self {
        self.cancel = Some(flag);
        self
    }

    /// Calls `callback` ten times a second, on the thread that started the run.
    pub fn on_progress(mut self, callback: impl FnMut(&Progress) + 'a) -> Self {
        self.on_progress = Some(Box::new(callback));
        self
    }

    /// Sets how many results [`sorted`](Self::sorted) may hold. The default is 20 million, which
    /// take about 5 GB.
    pub fn sorted_limit(mut self, results: usize) -> Self {
        self.sorted_limit = results;
        self
    }

    /// Finds all results, in [`Record::output_order`]. A result beyond the
    /// [`sorted_limit`](Self::sorted_limit) ends the run with [`Stop::TooManyResults`].
    ///
    /// # Errors
    /// When a stage cannot be planned, or no thread can be started.
    pub fn sorted(self) -> Result<(Vec<Record>, Summary), Error> {
        let limit = self.sorted_limit;
        let mut records = Vec::new();
        let shared = Mutex::new(&mut records);
        let mut summary = self.whole(&|record| {
            let mut records = lock(&shared);
            if records.len() == limit {
                return ControlFlow::Break(Stop::TooManyResults);
            }
            records.push(record);
            ControlFlow::Continue(())
        })?;
        records.sort_unstable_by(Record::output_order);
        summary.found = records.len() as u64;
        Ok((records, summary))
    }

    /// Gives each result to `callback` the moment it is found, in no fixed order and in constant
    /// memory.
    ///
    /// The workers take turns to call it, so a slow callback slows the search. After `Break` it is
    /// not called again, and the run ends with [`Stop::Declined`].
    ///
    /// # Errors
    /// When a stage cannot be planned, which is known before any result is given, or no thread
    /// can be started.
    pub fn stream(
        self,
        callback: impl FnMut(Record) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        let willing = Mutex::new(Some(callback));
        self.whole(&|record| {
            // A poisoned lock means that the callback has panicked.
            let Ok(mut callback) = willing.lock() else {
                return ControlFlow::Break(Stop::Declined);
            };
            if callback
                .as_mut()
                .is_some_and(|call| call(record).is_continue())
            {
                return ControlFlow::Continue(());
            }
            *callback = None;
            ControlFlow::Break(Stop::Declined)
        })
    }

    /// Plans every stage, then runs every unit.
    fn whole(self, deliver: &Deliver<'_>) -> Result<Summary, Error> {
        let control = Control::new(self.cancel);
        let mut crew = Crew::new(&control, self.threads, self.on_progress);
        let stages = self.search.stages(Schedule::Whole);
        let Some(queue) = Queue::plan(self.search, &stages, &mut crew)? else {
            return Ok(Summary::new(&control, Vec::new(), stages, Some(0.0)));
        };
        queue.run(&mut crew, deliver)?;
        let (finished, unfinished) = queue.finished_and_unfinished();
        Ok(Summary::new(
            &control,
            finished,
            unfinished,
            Some(queue.share_done()),
        ))
    }
}

fn usable_cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}
