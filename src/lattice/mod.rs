//! Lists the integer points in the cone over a thin tube, by lattice reduction.
//!
//! A [`Tube`] is cut into cells. The vector [`kernel`] takes long runs of evenly curved cells;
//! a [`Slab`] takes any one cell, exactly. Both give their points as lines.

pub mod kernel;
mod reduce;
pub mod short;
mod slab;
mod tube;

pub use slab::{Plane, Slab};
pub use tube::{SCALE, Tube};

#[cfg(test)]
mod tests;
