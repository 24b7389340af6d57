//! What the searches in any number of variables share.
//!
//! A search cuts its variety into cells, halves them until their lattices are sparse, and lists
//! those. [`CellPlan`] turns any such [`Subdivision`] into work units.

mod arcs;
mod branches;
mod direct;
mod embedding;
mod plan;
mod values;
mod variety;

pub use arcs::{Arcs, Lattices, Locus, Needs, Piece, affordable_degree};
pub use branches::Branches;
pub use direct::DirectPlan;
pub use embedding::{Embedding, residue};
pub use plan::{CellPlan, Subdivision};
pub use values::{Task, Values};
pub use variety::{Receiver, Variety};
