//! Every search against plain loops, published results, and itself under other tunings.

mod arcs;
mod collapse;
mod cubes;
mod fermat;
mod forms;
mod hall;
mod planted;
mod points;
mod recognize;
mod support;
