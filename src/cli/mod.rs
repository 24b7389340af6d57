//! The command line: it reads arguments, starts a [`Run`](crate::Run) and picks the exit status.

mod args;
mod destination;
mod execute;
mod folders;
mod hyphens;
mod messages;
mod printer;
mod problem;
mod progress;
mod shell;
mod signals;
mod slurm;
mod status;
mod theory;
mod values;
mod verify;

use crate::{Shard, report::text};
use args::{Arguments, Problem, Task};
use clap::{
    CommandFactory, Parser,
    error::{ContextKind, ErrorKind},
};
use execute::Share;
use signals::Signals;
use status::{Failure, Status};
use std::{env, process::ExitCode};

/// Runs the command with the arguments of this process.
pub fn main() -> ExitCode {
    ExitCode::from(run().unwrap_or_else(Failure::announce) as u8)
}

fn run() -> Result<Status, Failure> {
    let words = hyphens::protect_values(&Arguments::command(), env::args_os().collect())?;
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(error) => return explain(error),
    };
    match arguments.task {
        Task::Search(problem) => search(&problem),
        Task::Merge(args) => folders::merge(&args),
        Task::Status(args) => folders::status(&args),
        Task::Family(args) => theory::family(&args),
        Task::Density(args) => theory::density(&args),
        Task::Slurm(args) => slurm::run(&args),
        Task::Verify(arguments) => verify::run(&arguments),
    }
}

fn search(problem: &Problem) -> Result<Status, Failure> {
    let signals = Signals::watch()?;
    let common = problem.common();
    let share = Share {
        first: problem.seeks_first(),
        threads: common.threads.as_deref().map(values::threads).transpose()?,
        shard: common
            .shard
            .as_deref()
            .map_or(Ok(Shard::WHOLE), values::shard)?,
    };
    let search = problem::build(problem)?;
    if common.estimate {
        execute::estimate(&*search, share, common, &signals)
    } else {
        execute::search(&*search, share, common, &signals)
    }
}

/// Prints the help or the version that was asked for, or why the arguments were refused.
fn explain(mut error: clap::Error) -> Result<Status, Failure> {
    if !error.use_stderr() {
        error
            .print()
            .map_err(|source| Failure::writing(destination::STDOUT.as_ref(), source))?;
        return Ok(Status::Complete);
    }
    if error.kind() != ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.remove(ContextKind::Usage);
    }
    for line in error.to_string().lines() {
        messages::say(&text::display(line, text::LINE_LENGTH));
    }
    Ok(Status::Refused)
}
