//! Every integer point near a plane curve, by lattice reduction.

mod algebra;
mod arith;
mod error;
mod search;

pub use dashu::{integer::IBig as Integer, rational::RBig as Rational};
pub use error::{Error, InputError};
pub use search::{
    Bound, Description, Field, Heights, InstructionSet, Method, Plan, Record, Schedule, Search,
    Segment, Sink, Stage, Tuning, Value,
};
