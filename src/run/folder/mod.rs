//! Run folders: one journal for each shard, of the finished units and their results.
//!
//! `docs/runs.md` gives the format. A unit counts as finished only through a line that also holds
//! its results and whose checksum is right. So whatever is torn, damaged or missing is work to do
//! again, and nothing else.

mod coverage;
mod format;
mod journal;
mod ledger;
mod lines;
mod record;
mod replay;
#[cfg(test)]
mod tests;

pub use coverage::Coverage;
pub(super) use format::{Findings, Header, PlanName};
pub(super) use journal::Journal;

use crate::Error;
use std::{io, path::Path};

/// Names the file in an error of the system.
fn about(path: &Path) -> impl Fn(io::Error) -> Error {
    |source| Error::File {
        path: path.to_owned(),
        source,
    }
}
