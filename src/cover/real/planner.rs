//! Subdivides regions until each has a tube that is cheap to search.
//!
//! Every step replaces a region by regions that hold all its results, drops a region that is
//! proved to hold none, or keeps a tube that holds them. The choice among steps affects only time.

use super::{Chart, Cover, Domain, Layout, Piece, domain::Placement, layout::Effort};
use crate::{
    InputError,
    cover::{Heights64, check_interruption},
    lattice::Tube,
};

/// The most regions that one cover may examine.
const MOST_REGIONS: usize = 20_000_000;

/// A tube of fewer nominal seconds is not halved just because it sticks out of its domain or
/// region.
const NEGLIGIBLE_COST: f64 = 3e-3;

/// A set of possible results: a part of a face, in a range of heights.
pub trait Region: Clone {
    /// The range of heights, which the planner may narrow.
    fn heights(&mut self) -> &mut Heights64;

    /// Encloses the region's results as closely as it can without subdividing.
    fn enclose(&mut self) -> Result<Enclosure, InputError>;

    /// Whether halving the region would shorten the tube that it gave last.
    fn shortens(&self) -> bool {
        true
    }

    /// Whether the tube reaches into a neighbouring region, so that a shorter one would save work.
    fn overhangs(&self) -> bool {
        false
    }

    /// Two regions that together hold this one's results. `to_shorten` asks for two shorter tubes;
    /// otherwise the region takes the cut that most improves its enclosure.
    fn halves(self, to_shorten: bool) -> [Self; 2];
}

pub enum Enclosure {
    /// There are no results.
    Empty,
    /// Nothing is known until the region is smaller.
    Unknown,
    Tube(Chart, Tube, Slack),
}

/// What would make a tube smaller.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slack {
    /// Subdividing the region.
    Approximation,
    /// Narrowing the range of heights: the tolerance is wider at the low heights.
    Heights,
    /// Nothing.
    Tight,
}

/// Tubes that hold every result of `regions` in `domain`.
pub fn cover<R: Region>(
    mut regions: Vec<R>,
    domain: &Domain,
    effort: Effort,
) -> Result<Cover, InputError> {
    let mut pieces = Vec::new();
    for _ in 0..MOST_REGIONS {
        let Some(mut region) = regions.pop() else {
            return Cover::new(pieces);
        };
        check_interruption()?;
        let (chart, tube, slack) = match region.enclose()? {
            Enclosure::Empty => continue,
            Enclosure::Unknown => {
                regions.extend(region.halves(false));
                continue;
            }
            Enclosure::Tube(chart, tube, slack) => (chart, tube, slack),
        };
        let placement = domain.placement(&tube, chart);
        if placement == Placement::Outside {
            continue;
        }
        let heights = *region.heights();
        let wasteful = effort.is_wasteful(&tube, heights);
        if wasteful && slack == Slack::Approximation {
            regions.extend(region.halves(false));
            continue;
        }
        if let Some(ranges) = heights
            .halves()
            .filter(|_| wasteful && slack == Slack::Heights)
        {
            for heights in ranges {
                *region.heights() = heights;
                regions.push(region.clone());
            }
            continue;
        }
        let allowance = &tube.thickness >> 4;
        let tube = tube.simplified(&allowance);
        let sticks_out =
            region.shortens() && (placement == Placement::Crossing || region.overhangs());
        match Layout::of(&tube, heights, effort) {
            Some(layout) if !sticks_out || layout.cost < NEGLIGIBLE_COST => {
                pieces.push(Piece::new(chart, heights, tube, layout));
            }
            _ => regions.extend(region.halves(true)),
        }
    }
    Err(InputError::new(format!(
        "the curve needs more than {MOST_REGIONS} regions to cover it at this height"
    ))
    .help("lower the height, or search the factors of the form one at a time"))
}
