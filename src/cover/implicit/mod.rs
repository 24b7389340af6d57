//! The real locus of a form: smooth arcs, singular points, ovals and valleys alike.
//!
//! A region is a strip `t = centre + radius s`, `u = axis(s) + width w`, `|s|, |w| <= 1`, with the
//! form written as a polynomial in `s` and `w`. It starts as a whole face. It is dropped where the
//! form is provably too large; Newton steps bend and narrow it around one branch or a cluster of
//! them; and where they stall it is halved. No step needs the curve to be smooth.

mod newton;
mod patch;
mod tolerance;

pub use tolerance::Tolerance;

use super::{
    Band, Chart,
    domain::Placement,
    planner::{Enclosure, Region, Slack},
};
use crate::{
    InputError,
    arith::{
        magnitude::{ceil_exp2, log2, scaled},
        series,
    },
    lattice::{SCALE, Tube},
};
use dashu::integer::IBig;
use newton::SHIFT_BITS;
use patch::Patch;

/// How many times a strip is halved to keep it out of its neighbour's part of the face.
const OVERHANG_HALVINGS: u8 = 5;

#[derive(Clone)]
pub struct Implicit<'a> {
    tolerance: &'a Tolerance,
    chart: Chart,
    band: Band,
    /// The strip, whose thickness is the rounding that the axis has gathered.
    strip: Tube,
    /// The width is `2^-narrowness`.
    narrowness: usize,
    /// The strip as it was last cut lengthwise. It holds the region's results too.
    walls: Tube,
    overhang_halvings: u8,
    traced: Patch,
    companions: Vec<Patch>,
}

impl<'a> Implicit<'a> {
    /// The three faces.
    pub fn faces(tolerance: &'a Tolerance, band: Band) -> [Self; 3] {
        // As many branches as the degree can run together.
        let bits = band.thinnest() * tolerance.traced.degree() as usize;
        Chart::FACES.map(|chart| Self {
            tolerance,
            chart,
            band,
            strip: Tube {
                thickness: IBig::ZERO,
                ..Tube::square()
            },
            narrowness: 0,
            walls: Tube::square(),
            overhang_halvings: 0,
            traced: Patch::of_form(&tolerance.traced, chart, bits),
            companions: (tolerance.companions.iter())
                .map(|form| Patch::of_form(form, chart, bits))
                .collect(),
        })
    }

    fn width(&self) -> IBig {
        IBig::ONE << (SCALE - self.narrowness)
    }

    fn tube(&self, width: IBig) -> Tube {
        let mut tube = self.strip.clone();
        tube.thickness += width;
        tube
    }

    fn map_patches(&mut self, change: impl Fn(Patch) -> Patch) {
        self.traced = change(self.traced.clone());
        self.companions = self.companions.drain(..).map(change).collect();
    }

    /// A bound on the traced polynomial at every result, in its units; `None` if there are none.
    fn allowed(&self) -> Option<IBig> {
        let bound = self.tolerance.at(self.band.low, &self.companions);
        if self.tolerance.is_unattainable(bound, self.band) {
            return None;
        }
        let [least, greatest] = self.traced.magnitudes();
        let bound = (bound - self.traced.unit as f64).min(log2(&greatest) + 8.0);
        Some(ceil_exp2(bound) + &self.traced.error).filter(|allowed| least <= *allowed)
    }

    fn coarsen(&mut self) {
        let log_width = self.narrowness as f64 - self.band.thinnest() as f64;
        self.traced = self.traced.clone().coarsened_for(log_width, 1);
        let companions = std::mem::take(&mut self.companions);
        self.companions = self.tolerance.coarsen(companions, &self.traced, log_width);
    }

    /// Exchanges `t` and `u` in a rectangle that no Newton step has touched, if the curve is
    /// steep there.
    fn orient(&mut self) {
        let untouched = self.strip.axis.len() <= 1 && self.walls.thickness == self.width();
        if !untouched || !self.strip.thickness.is_zero() {
            return;
        }
        let size = |j: usize, i: usize| {
            let term = self.traced.rows.get(j).and_then(|row| row.get(i));
            term.map_or(f64::NEG_INFINITY, log2)
        };
        let shortness = SCALE - self.strip.halvings();
        if size(0, 1) + shortness as f64 > size(1, 0) + self.narrowness as f64 + 0.5 {
            self.strip = Tube {
                centre: series::constant(&self.strip.axis),
                radius: self.width(),
                axis: vec![self.strip.centre.clone()],
                thickness: IBig::ZERO,
            };
            self.narrowness = shortness;
            self.walls = self.tube(self.width());
            self.chart = self.chart.transposed();
            self.map_patches(|patch| patch.transposed());
        }
    }

    /// Bends the strip along the branches and at least halves its width, if it can.
    fn newton_step(&mut self, allowed: &IBig) -> Option<()> {
        let (power, _) = self.traced.leading_power(1)?;
        let shift = newton::guess(&self.traced, power, allowed)?;
        let sheared = self.traced.sheared_rows(&shift, SHIFT_BITS);
        let known = 1.0 + scaled(&series::norm(&shift), -(SHIFT_BITS as i64)).next_up();
        let reach = newton::reach(&sheared.0, sheared.1, power, known, allowed)?;
        let room = self.band.thinnest().saturating_sub(self.narrowness);
        let narrowing = Some((-reach as usize).min(room)).filter(|&bits| bits > 0)?;

        self.traced = self.traced.narrowed(sheared, narrowing);
        for patch in &mut self.companions {
            *patch = patch.narrowed(patch.sheared_rows(&shift, SHIFT_BITS), narrowing);
        }
        let width = [self.width()];
        self.strip.thickness +=
            series::add_product(&mut self.strip.axis, &shift, &width, SHIFT_BITS);
        self.narrowness += narrowing;
        Some(())
    }

    /// How the strip lies to its walls.
    fn placement(&self) -> Placement {
        let mut offset = self.strip.axis.clone();
        offset.resize(offset.len().max(self.walls.axis.len()).max(1), IBig::ZERO);
        (offset.iter_mut().zip(&self.walls.axis)).for_each(|(own, wall)| *own -= wall);
        let spread = self.width() + &self.strip.thickness;
        let side = |sign: i8| {
            let mut gap: Vec<IBig> = offset.iter().map(|c| c * sign).collect();
            gap[0] += &self.walls.thickness;
            Placement::of(&gap, &spread)
        };
        side(1).min(side(-1))
    }

    fn slack(&self, allowed: &IBig, placement: Placement) -> Slack {
        // Tight if the polynomial is within a small multiple of its bound on the middle quarter.
        let middle = (self.traced.rows.iter().rev())
            .fold(IBig::ZERO, |sum, row| (sum >> 2) + series::norm(row));
        let [low, high] =
            [self.band.low, self.band.high].map(|h| self.tolerance.at(h, &self.companions));
        let at_finest = self.narrowness >= self.band.thinnest();
        if middle > allowed * 8 && !at_finest {
            Slack::Approximation
        } else if placement == Placement::Crossing && self.overhang_halvings < OVERHANG_HALVINGS {
            Slack::Overhang
        } else if low > high + 1.0 && *allowed > &self.traced.error * 2 && !at_finest {
            Slack::Band
        } else {
            Slack::Tight
        }
    }

    /// Whether the polynomial varies more across the strip than along it. A strip that follows
    /// the curve is cut lengthwise only when that is very much so.
    fn varies_across(&self) -> bool {
        let along: IBig = self
            .traced
            .rows
            .iter()
            .map(|row| series::variation(row))
            .sum();
        let across: IBig = (self.traced.rows.iter().skip(1))
            .map(|row| series::norm(row))
            .sum();
        across > along * if self.strip.axis.len() > 1 { 4 } else { 1 }
    }

    fn half_along(mut self, index: u128) -> Self {
        self.map_patches(|patch| patch.half_along(index));
        for tube in [&mut self.strip, &mut self.walls] {
            *tube = tube.part(1, index);
        }
        self
    }

    fn half_across(mut self, index: u128) -> Self {
        self.map_patches(|patch| patch.half_across(index));
        self.narrowness += 1;
        let width = self.width();
        self.strip
            .axis
            .resize(self.strip.axis.len().max(1), IBig::ZERO);
        self.strip.axis[0] += if index == 0 { -&width } else { width.clone() };
        self.walls = self.tube(width);
        self.overhang_halvings = 0;
        self
    }
}

impl Region for Implicit<'_> {
    fn band(&self) -> Band {
        self.band
    }

    fn within(&self, band: Band) -> Self {
        Self {
            band,
            ..self.clone()
        }
    }

    fn enclose(&mut self) -> Result<Enclosure, InputError> {
        self.orient();
        let (allowed, placement) = loop {
            self.coarsen();
            let placement = self.placement();
            let Some(allowed) = self.allowed().filter(|_| placement != Placement::Outside) else {
                return Ok(Enclosure::Empty);
            };
            if self.newton_step(&allowed).is_none() {
                break (allowed, placement);
            }
        };
        let reach = (self.traced.leading_power(1))
            .and_then(|(power, _)| newton::reach(&self.traced.rows, 0, power, 1.0, &allowed));
        let tube = self.tube(newton::fraction_of(
            &self.width(),
            reach.unwrap_or(0.0).min(0.0),
        ));
        let slack = self.slack(&allowed, placement);
        Ok(Enclosure::Tube(self.chart, tube, slack))
    }

    fn halves(mut self, to_shorten: bool) -> [Self; 2] {
        if !to_shorten && self.varies_across() {
            return [self.clone().half_across(0), self.half_across(1)];
        }
        if to_shorten && self.placement() == Placement::Crossing {
            self.overhang_halvings = self.overhang_halvings.saturating_add(1);
        }
        [self.clone().half_along(0), self.half_along(1)]
    }
}
