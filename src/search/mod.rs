//! One module a problem. A search does no I/O and starts no threads.

mod arc;
mod cells;
mod cubes;
mod engine;
mod fermat;
mod filters;
mod form;
mod hall;
mod near;
mod nearness;
mod options;
mod points;
mod record;
mod screen;
mod words;
mod work;

pub use arc::NearArc;
pub use cubes::Cubes;
pub use fermat::Fermat;
pub use hall::Hall;
pub use near::Near;
pub use options::{Bound, Heights, InstructionSet, Method, Tuning};
pub use points::{Batch, Points};
pub use record::{Description, Field, Record, Segment, Value};
pub use work::{Plan, Schedule, Search, Sink, Stage};
