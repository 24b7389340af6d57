//! Every integer point near a plane curve, by lattice reduction.

mod algebra;
mod arith;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod cover;
mod error;
mod lattice;
mod report;
mod run;
mod search;

pub use dashu::{integer::IBig as Integer, rational::RBig as Rational};
pub use error::{Error, InputError};
pub use report::{Format, Report};
pub use run::{Estimate, Progress, Run, Stop, Summary};
pub use search::{
    Bound, Cubes, Description, Fermat, Field, Heights, InstructionSet, Method, Near, NearArc, Plan,
    Record, Schedule, Search, Segment, Sink, Stage, Tuning, Value,
};
