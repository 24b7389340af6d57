//! The words that methods, problems and runs share.
//!
//! A [`Search`] is a problem, whose [`Statement`] a journal can store. Its [`Heights`] are cut into
//! [`Stage`]s, and a [`Recipe`] cuts a stage into the units of a [`Plan`]. A unit gives its
//! [`Record`]s to a [`Sink`].

mod bound;
mod decimal;
mod heights;
mod mapped;
mod plan;
mod recipe;
mod record;
mod stage;
mod statement;
mod tuning;

pub use bound::{Bound, positive};
pub use decimal::Decimal;
pub use heights::Heights;
pub use mapped::Mapped;
pub use plan::{Collector, Nothing, Plan, Planned, Search, Sink, cost, digest};
pub use recipe::{Algorithm, CellScale, Model, Recipe};
pub use record::{Description, Field, Record, Segment, Value, merit};
pub use stage::{Schedule, Stage};
pub use statement::{
    Exponents, Question, StatedBound, StatedFilters, StatedIntegers, StatedReading, Statement,
    Values,
};
pub use tuning::{InstructionSet, Method, Tuning};
