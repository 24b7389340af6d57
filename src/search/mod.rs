//! One module a problem. A search does no I/O and starts no threads.

mod arc;
mod cells;
mod closeness;
mod cubes;
mod engine;
mod fermat;
mod filters;
mod form;
mod function_field;
mod hall;
mod labelled;
mod modulus;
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
pub use filters::{LETTERS, xyz};
pub use function_field::FunctionField;
pub use hall::Hall;
pub use labelled::Labeller;
pub use near::Near;
pub use options::{Bound, Heights, InstructionSet, Method, Tuning};
#[cfg(feature = "cli")]
pub use points::Reading;
pub use points::{Batch, Points};
pub use record::{Description, Field, Record, Segment, Value, merit};
pub use work::{Plan, Schedule, Search, Sink, Stage};
