//! Cells that are proved to hold every result: [`real`] ones, and [`padic`] ones.

mod heights;
mod interruption;
pub mod padic;
pub mod real;

pub use heights::Heights64;

pub use interruption::{check_interruption, interruptible, uninterrupted};

use crate::InputError;

/// The refusal of a search that has too many cells to number.
pub fn endless() -> InputError {
    InputError::new("the search has more than 2^64 work units, and would never end")
        .help("tighten the bound or lower the height")
}
