//! Threads, progress, cancellation, run folders and shards for any [`Search`]. It knows no
//! mathematics.

mod control;
mod crew;
mod estimate;
mod first;
mod folder;
#[cfg(test)]
mod mock;
mod queue;
mod shard;
mod summary;
#[cfg(test)]
mod tests;

pub use estimate::Estimate;
pub use folder::Coverage;
pub use shard::Shard;
pub use summary::{Progress, Stop, Summary};

use crate::{
    Error,
    work::{Record, Schedule, Search},
};
use control::{Control, Deliver, Worker, lock};
use crew::{Crew, ProgressCallback};
use folder::{Header, Journal};
use queue::{Queue, Source};
use std::{
    num::NonZero,
    ops::ControlFlow,
    path::Path,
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
    shard: Shard,
    folder: Option<&'a Path>,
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
            shard: Shard::WHOLE,
            folder: None,
        }
    }

    /// Sets the number of threads, clamped to 1 to [`MAX_THREADS`](Self::MAX_THREADS). If the
    /// system starts fewer, those do all the work.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads.clamp(1, Self::MAX_THREADS);
        self
    }

    /// Stops the run once `flag` is set, also while it is planning. The flag must then stay set.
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

    /// Runs only one part of the search. The summary then speaks of that part.
    pub fn shard(mut self, shard: Shard) -> Self {
        self.shard = shard;
        self
    }

    /// Records the run in a folder, and resumes what is recorded there. The recorded results are
    /// given again, so the outcome is that of one run. Shards may share a folder, and
    /// [`Coverage`] joins them. A stage that the folder knows is cut by its recorded
    /// [`Recipe`](crate::Recipe), whichever release chose that.
    pub fn folder(mut self, folder: &'a Path) -> Self {
        self.folder = Some(folder);
        self
    }

    fn journal(&self, schedule: Schedule) -> Result<Option<Journal>, Error> {
        let open = |folder| Journal::open(folder, Header::new(self.search, schedule), self.shard);
        self.folder.map(open).transpose()
    }

    /// Finds all results, in [`Record::output_order`]. A result beyond the
    /// [`sorted_limit`](Self::sorted_limit) ends the run with [`Stop::TooManyResults`].
    ///
    /// # Errors
    /// When a stage cannot be planned, or no thread can be started; when the run folder cannot be
    /// read or written, is of another problem, or is in use for the same shard.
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
    /// As for [`sorted`](Self::sorted). Refusals come before any result is given.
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
        let journal = self.journal(Schedule::Whole)?;
        let control = Control::new(self.cancel);
        let mut crew = Crew::new(&control, self.threads, self.on_progress);
        let source = Source::new(self.search, journal.as_ref());
        let stages = source.stages(Schedule::Whole);
        let Some(mut queue) = Queue::plan(source, &stages, self.shard, &mut crew)? else {
            return Ok(Summary::new(&control, Vec::new(), stages, Some(0.0)));
        };
        if let Some(journal) = &journal {
            queue.resume(journal, Worker::new(&control, deliver, None))?;
        }
        queue.run(&mut crew, deliver, true)?;
        let (finished, unfinished) = queue.finished_and_unfinished();
        Ok(Summary {
            damaged_lines: journal.as_ref().map_or(0, |journal| journal.damaged),
            ..Summary::new(&control, finished, unfinished, Some(queue.share_done()))
        })
    }
}

fn usable_cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}
