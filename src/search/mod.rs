//! One module a problem. A search does no I/O and starts no threads.

mod options;
mod record;
mod work;

pub use options::{Bound, Heights, InstructionSet, Method, Tuning};
pub use record::{Description, Field, Record, Segment, Value};
pub use work::{Plan, Schedule, Search, Sink, Stage};
