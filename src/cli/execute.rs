//! Runs a search, or estimates it, in the way that the common options ask.

use super::{
    args::Common,
    destination::{self, STDOUT},
    messages::{self, Notice, say},
    printer::Printer,
    progress::Bar,
    signals::Signals,
    status::{Failure, Status},
};
use crate::{Description, Run, Search, Stop, report::text};
use std::{
    io::{self, Write},
    sync::atomic::Ordering::Relaxed,
};

pub fn search(
    search: &dyn Search,
    threads: Option<usize>,
    common: &Common,
    signals: &Signals,
) -> Result<Status, Failure> {
    let description = search.description();
    // The reader of a pipe may print to the same terminal, and the bar cannot make way for it.
    let piped = common.stream && common.output_file().is_none() && destination::stdout_is_pipe();
    let bar = Bar::new(!common.quiet && !piped);
    let printer = Printer::open(common, &description, signals, &bar)?;
    let run = start(search, &description, threads, common, signals).on_progress(|progress| {
        bar.update(progress);
        if printer.flush().is_break() {
            signals.cancel.store(true, Relaxed);
        }
        // Planning cannot be cancelled, but with no result to print there is no need to wait.
        if progress.planning && progress.found == 0 && signals.cancel.load(Relaxed) {
            bar.clear();
            let notice = Notice::while_planning(progress.height);
            printer
                .finish(&[], false, Some(notice))
                .unwrap_or_else(Failure::announce)
                .exit();
        }
    });
    let outcome = if common.first {
        run.first()
            .map(|(best, summary)| (Vec::from_iter(best), summary))
    } else if common.stream {
        run.stream(|record| printer.write(&record))
            .map(|summary| (Vec::new(), summary))
    } else {
        run.sorted()
    };
    bar.clear();

    let (records, summary) = outcome?;
    let notice = (!summary.is_complete()).then(|| Notice::new(&summary));
    let status = printer.finish(&records, summary.found > 0, notice)?;
    if summary.is_complete() && !common.quiet {
        say(&messages::complete(&summary, &description.title));
    }
    Ok(status)
}

pub fn estimate(
    search: &dyn Search,
    threads: Option<usize>,
    common: &Common,
    signals: &Signals,
) -> Result<Status, Failure> {
    let give_up = |stop: &Stop| {
        let reason = format!("{}; no estimate was made", messages::cause(stop));
        Notice {
            reason,
            details: Vec::new(),
        }
        .announce();
        Status::Incomplete
    };
    let run = start(search, &search.description(), threads, common, signals).on_progress(|_| {
        if signals.cancel.load(Relaxed) {
            give_up(&Stop::Cancelled).exit();
        }
    });
    let estimate = run.estimate()?;
    if let Some(stop) = &estimate.stop {
        return Ok(give_up(stop));
    }
    let line = messages::estimate(&estimate, common.format);
    (signals.watch_write(|| writeln!(io::stdout(), "{line}")))
        .map_err(|source| Failure::writing(STDOUT.as_ref(), source))?;
    Ok(Status::Complete)
}

/// Prints the notes, and sets up a run that signals cancel.
fn start<'a>(
    search: &'a dyn Search,
    description: &Description,
    threads: Option<usize>,
    common: &Common,
    signals: &'a Signals,
) -> Run<'a> {
    if !common.quiet {
        for note in &description.notes {
            say(&format!(
                "note: {}",
                text::display(note, 2 * text::LINE_LENGTH)
            ));
        }
    }
    signals.note_search_started();
    let run = Run::new(search).cancel(&signals.cancel);
    match threads {
        Some(threads) => run.threads(threads),
        None => run,
    }
}
