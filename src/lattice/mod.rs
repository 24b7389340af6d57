//! Lists the integer points in the cone over a thin tube, by lattice reduction.
//!
//! A [`Tube`] is cut into cells. The vector [`kernel`] takes long runs of evenly curved cells;
//! a [`Slab`] takes any one cell, exactly. Both give their points as lines. In higher
//! dimensions, [`short`] lists a box in an exact lattice, and [`zonotope`] a thin real region.

mod greedy;
pub mod kernel;
mod lll;
mod reduce;
pub mod short;
mod slab;
mod subspace;
mod tube;
pub mod zonotope;

pub use slab::{Plane, Slab};
pub use subspace::Subspace;
pub use tube::{SCALE, Tube};

#[cfg(test)]
mod tests;
