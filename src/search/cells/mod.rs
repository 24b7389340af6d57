//! What the searches in any number of variables share.
//!
//! A search cuts its variety into cells, halves them until their lattices are sparse, and lists
//! those. [`CellPlan`] turns any such [`Subdivision`] into work units.

mod arcs;
mod branches;
mod embedding;
mod plan;
mod variety;

pub use arcs::{Arcs, Needs};
pub use branches::Branches;
pub use embedding::{Embedding, residue};
pub use plan::{CellPlan, Subdivision};
pub use variety::{Receiver, Variety};
