//! Models against values from `dashu-float` at a much higher precision.

mod edges;
mod enclosure;
mod expressions;
mod oracle;
mod tightness;
