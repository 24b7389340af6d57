//! Follows the common roots of some functions on a disc, digit by digit.

use super::series::{Residue, Series};

/// A part of a disc that may hold wanted points.
pub struct Leftover {
    /// The digits that lead to it.
    pub path: Vec<u32>,
    /// Whether it is known to hold one at most.
    pub is_single: bool,
}

/// The digits at which all of some functions vanish, each with the series of its part.
pub fn parts<R: Residue>(
    series: &Series<R>,
    vanishing: &[usize],
    is_wanted: impl Fn(u32) -> bool,
) -> impl Iterator<Item = (u32, Series<R>)> {
    let (mut shifted, mut offset) = (None::<Series<R>>, 0);
    let survives = move |&digit: &u32| {
        is_wanted(digit) && vanishing.iter().all(|&own| series.vanishes(own, digit))
    };
    (0..series.prime).filter(survives).map(move |digit| {
        if digit > 0 {
            (shifted.get_or_insert_with(|| series.clone())).shift(digit - offset);
        }
        offset = digit;
        (digit, shifted.as_ref().unwrap_or(series).zoomed())
    })
}

/// Follows the common roots of some functions for `levels` more digits, which it adds to `path`, or
/// until the digits of the series run out. Adds each such path to `ends`.
pub fn follow<R: Residue>(
    mut series: Series<R>,
    (levels, is_single): (usize, bool),
    path: &mut Vec<u32>,
    ends: &mut Vec<Leftover>,
) {
    if levels == 0 || !series.remove_contents() {
        let path = path.clone();
        return ends.push(Leftover { path, is_single });
    }
    let all = Vec::from_iter(0..series.count);
    let is_single = is_single || all.iter().any(|&own| series.has_one_root(own));
    for (digit, part) in parts(&series, &all, |_| true) {
        path.push(digit);
        follow(part, (levels - 1, is_single), path, ends);
        path.pop();
    }
}
