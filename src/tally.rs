//! Counts the steps of the vector kernels, for `benches/kernels.rs` on one thread. Without the
//! feature `tally`, counting does nothing.

/// What is counted. Each is of a whole vector of lanes, apart from the cells.
#[derive(Debug, Clone, Copy)]
pub enum Step {
    /// A kernel's own measure of its work: a cell of a tube, a disc, a seed or a chunk.
    Cell,
    /// The rows, ranges and quadratic of the cells of a tube.
    Frame,
    /// A round of greedy reduction.
    Round,
    /// Four lines of each cell of a tube.
    Stride,
    /// A halving of discs, apart from its rounds.
    Halving,
    /// The classes of Hall's seeds for one `F`.
    Classes,
    /// The windows for one sign of `B`.
    Windows,
    /// One value of `C`.
    Cubic,
    /// One value of `B`.
    Quadratic,
    /// The intersection of a chunk with a row of the sieve.
    Row,
}

#[cfg(feature = "tally")]
thread_local! {
    static COUNTS: [std::cell::Cell<usize>; Step::Row as usize + 1] = const { [const { std::cell::Cell::new(0) }; _] };
}

#[cfg(feature = "tally")]
#[inline(always)]
pub(crate) fn count(step: Step, times: usize) {
    COUNTS.with(|counts| counts[step as usize].update(|count| count + times));
}

#[cfg(not(feature = "tally"))]
#[inline(always)]
pub(crate) fn count(_: Step, _: usize) {}

/// How often this thread took a step since it last asked.
#[cfg(feature = "tally")]
pub fn take(step: Step) -> usize {
    COUNTS.with(|counts| counts[step as usize].take())
}
