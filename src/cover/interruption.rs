//! Lets a planner see that its run has been cancelled.

use crate::InputError;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

scoped_tls::scoped_thread_local!(static CANCEL: AtomicBool);

/// Plans, until the flag is set. Whatever comes out after that must be discarded: a chooser may
/// have taken the interruption for the refusal of one method.
pub fn interruptible<T>(cancel: Option<&AtomicBool>, plan: impl FnOnce() -> T) -> T {
    match cancel {
        Some(flag) => CANCEL.set(flag, plan),
        None => plan(),
    }
}

/// Every long loop of a planner calls this.
pub fn check_interruption() -> Result<(), InputError> {
    match CANCEL.is_set() && CANCEL.with(|flag| flag.load(Relaxed)) {
        true => Err(InputError::new("the planning was interrupted")),
        false => Ok(()),
    }
}

/// Works out something short that is kept for later runs, and so must not be cut off.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    CANCEL.set(&AtomicBool::new(false), work)
}
