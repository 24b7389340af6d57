//! One module a question: what a result is, and which method to use. No I/O, and no threads.

mod choice;
mod cubes;
mod fermat;
mod function_field;
mod hall;
mod integers;
mod labelled;
mod members;
mod near;
mod near_arc;
#[cfg(feature = "cli")]
pub mod parameters;
mod points;
mod spelling;

pub use cubes::Cubes;
pub use fermat::Fermat;
pub use function_field::FunctionField;
pub use hall::Hall;
pub use integers::Integers;
pub use labelled::Labeller;
pub use near::Near;
pub use near_arc::NearArc;
#[cfg(feature = "cli")]
pub use points::Reading;
pub use points::{Batch, Points};
