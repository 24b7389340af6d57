//! Exact rows at the start of a block of cells.
//!
//! With `x` counted in half cells from the anchor, the row `(l, m, n)` takes on the axis the value
//! `N (l t + m u + n) = alpha + beta x + mu Gamma(x)`, where `mu = N m` and `Gamma` is the axis
//! less its tangent. `alpha` and `beta` are small differences of large terms, which wrapping
//! 256-bit products give directly.

use super::{
    columns::Column,
    shorten::{BETA_WEIGHT, GAMMA_WEIGHT},
};
use crate::lattice::{
    SCALE, Tube,
    reduce::{Change, improve},
};
use dashu::integer::IBig;
use ethnum::I256;

/// The most terms of an axis; the error bounds count on it.
const MOST_TERMS: usize = 32;

const fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// Three integer rows of determinant 1 or -1, with entries below 2^80.
#[derive(Clone, Copy)]
pub struct Rows {
    entries: [[i128; 3]; 3],
    negative: bool,
}

impl Rows {
    const STANDARD: Self = Self {
        entries: [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
        negative: false,
    };

    /// The rows after a change, if that is unimodular and nothing grows too large.
    #[inline(always)]
    pub fn changed(&self, change: &Change) -> Option<Self> {
        if !change.as_flattened().iter().all(|c| c.abs() < two_to(40)) {
            return None;
        }
        let (mut multiples, mut entries) = ([[0; 3]; 3], [[0; 3]; 3]);
        for r in 0..3 {
            let row = [
                change[r][0] as i64,
                change[r][1] as i64,
                change[r][2] as i64,
            ];
            multiples[r] = [row[0].into(), row[1].into(), row[2].into()];
            entries[r] = combination(row, &self.entries);
        }
        let (a, minors) = (multiples[0], wrapping_cross(&multiples[1], &multiples[2]));
        let determinant = a[0] * minors[0] + a[1] * minors[1] + a[2] * minors[2];
        let size = (entries.as_flattened().iter()).fold(0, |bits, e| bits | e.unsigned_abs());
        (determinant.abs() == 1 && size >> 80 == 0).then_some(Self {
            entries,
            negative: self.negative != (determinant < 0),
        })
    }

    /// The points on which one row is 1 and the others 0, modulo 2^128.
    pub fn dual_basis(&self) -> [[i128; 3]; 3] {
        [(1, 2), (2, 0), (0, 1)].map(|(a, b)| {
            let (a, b) = if self.negative { (b, a) } else { (a, b) };
            wrapping_cross(&self.entries[a], &self.entries[b])
        })
    }
}

#[inline(always)]
fn wrapping_cross(a: &[i128; 3], b: &[i128; 3]) -> [i128; 3] {
    let minor = |i: usize, j: usize| {
        a[i].wrapping_mul(b[j])
            .wrapping_sub(a[j].wrapping_mul(b[i]))
    };
    [minor(1, 2), minor(2, 0), minor(0, 1)]
}

/// `sum multiples[k] * vectors[k]`, modulo 2^128.
#[inline(always)]
pub fn combination(multiples: [i64; 3], vectors: &[[i128; 3]; 3]) -> [i128; 3] {
    let mut sum = [0i128; 3];
    for (multiple, vector) in multiples.iter().zip(vectors) {
        for (total, entry) in sum.iter_mut().zip(vector) {
            *total = total.wrapping_add(entry.wrapping_mul(i128::from(*multiple)));
        }
    }
    sum
}

/// A tube in machine words.
pub struct Graph {
    centre: I256,
    radius: I256,
    axis: Vec<I256>,
    real_axis: Vec<f64>,
    depth: u32,
    pub height: f64,
    /// The length of half a cell in the tube's parameter.
    pub half_cell: f64,
    /// The greatest `|x|` in a block.
    pub reach: f64,
    /// `Gamma''/2` with every term taken positive is at most this, throughout any block.
    pub bend: f64,
}

fn word(fixed: &IBig) -> I256 {
    let high = i128::try_from(fixed >> 128).expect("Graph::new checks the size");
    let low = u128::try_from(fixed - (IBig::from(high) << 128)).expect("a remainder");
    I256::from_words(high, low as i128)
}

/// An entry of a row as the nearest float.
#[inline(always)]
fn real_integer(x: i128) -> f64 {
    // Both parts are exact below 2^105, and the sum is rounded once.
    ((x >> 52) as i64) as f64 * two_to(52) + (x as i64 & ((1 << 52) - 1)) as f64
}

/// `x fraction / 2^63`, rounded down.
#[inline(always)]
fn times_fraction(x: I256, fraction: i64) -> I256 {
    let (high, low) = (x << 1u32).into_words();
    let times = |limb: u64| i128::from(limb) * i128::from(fraction);
    let second = (times(low as u64) >> 64) + times((low >> 64) as u64);
    let third = (second >> 64) + times(high as u64);
    let top = (third >> 64) + (high >> 64) * i128::from(fraction);
    I256::from_words(top, third << 64 | i128::from(second as u64))
}

/// A fixed-point word as a float, with an error of at most 2^-52 of its size, plus 2^-160.
#[inline(always)]
fn real(fixed: I256) -> f64 {
    let (high, low) = fixed.unsigned_abs().into_words();
    let limbs = [(high >> 64) as u64, high as u64, (low >> 64) as u64];
    let size = limbs[0] as f64 * two_to(192 - SCALE as i32)
        + (limbs[1] as f64 * two_to(128 - SCALE as i32)
            + limbs[2] as f64 * two_to(64 - SCALE as i32));
    if fixed.is_negative() { -size } else { size }
}

impl Graph {
    /// `None` unless the axis and its slope stay below 2^8, which keeps products in 256 bits.
    pub fn new(tube: &Tube, depth: usize, height: u64, block: u32) -> Option<Self> {
        let real_axis: Vec<f64> = tube.axis.iter().map(Tube::real).collect();
        let weighted = |(power, c): (usize, &f64)| c.abs() * (power + 1) as f64;
        let size = real_axis.iter().enumerate().map(weighted).sum::<f64>()
            + Tube::real(&tube.centre).abs()
            + Tube::real(&tube.radius);
        if size > 250.0 || !(3..=MOST_TERMS).contains(&real_axis.len()) || height >> 62 != 0 {
            return None;
        }
        let half_cell = two_to(-(depth as i32));
        let reach = f64::from(2 * block - 1);
        let farthest = 1.0 + (reach - 1.0) * half_cell;
        let bend = (real_axis.iter().enumerate().skip(2).rev()).fold(0.0, |sum, (power, c)| {
            sum * farthest + c.abs() * (power * (power - 1) / 2) as f64
        });
        Some(Self {
            centre: word(&tube.centre),
            radius: word(&tube.radius),
            axis: tube.axis.iter().map(word).collect(),
            real_axis,
            depth: depth as u32,
            // Rounded up, so that Z stays at most 1.
            height: (height as f64).next_up(),
            half_cell,
            reach,
            bend: bend * half_cell * half_cell * (1.0 + 1e-12),
        })
    }

    /// The axis at the centre of a cell. Horner's rule loses at most 2^9 units of the last place.
    #[inline(always)]
    pub fn place(&self, cell: u32) -> Place<'_> {
        let position = i64::from(2 * cell + 1) - (1 << self.depth);
        let times_position = |x: I256| times_fraction(x, position << (63 - self.depth));
        let (mut level, mut slope) = (I256::ZERO, I256::ZERO);
        for coefficient in self.axis.iter().rev() {
            slope = times_position(slope).wrapping_add(level);
            level = times_position(level).wrapping_add(*coefficient);
        }
        let mut taylor = [0.0; MOST_TERMS];
        let terms = self.real_axis.len();
        taylor[..terms].copy_from_slice(&self.real_axis);
        let (parameter, mut scale) = (position as f64 * self.half_cell, 1.0);
        for start in 0..terms {
            for power in (start..terms - 1).rev() {
                taylor[power] += parameter * taylor[power + 1];
            }
            taylor[start] *= scale;
            scale *= self.half_cell;
        }
        Place {
            graph: self,
            along: self.centre.wrapping_add(times_position(self.radius)),
            level,
            slope,
            taylor,
        }
    }
}

/// The centre of a cell: its `t` and `u`, the slope in the tube's parameter, and the Taylor
/// coefficients in `x`.
pub struct Place<'a> {
    graph: &'a Graph,
    along: I256,
    level: I256,
    slope: I256,
    taylor: [f64; MOST_TERMS],
}

impl Place<'_> {
    /// `(alpha, beta, mu)` of each row, each within 2^-51 of its size, plus 2^-70.
    ///
    /// The words are right modulo 2^32. A rough sum of floats shows that none has wrapped.
    #[inline(always)]
    fn measure(&self, rows: &Rows) -> Option<[[f64; 3]; 3]> {
        let graph = self.graph;
        let (along, level) = (real(self.along), real(self.level));
        let (radius, slope) = (real(graph.radius), real(self.slope));
        let mut measured = [[0.0; 3]; 3];
        for (row, &[l, m, n]) in measured.iter_mut().zip(&rows.entries) {
            let (rough_l, rough_m, rough_n) = (real_integer(l), real_integer(m), real_integer(n));
            let small = |a: f64, b: f64, c: f64| {
                (a + b + c).abs() + two_to(-49) * (a.abs() + b.abs() + c.abs()) < two_to(30)
            };
            if !small(rough_l * along, rough_m * level, rough_n)
                || !small(rough_l * radius, rough_m * slope, 0.0)
            {
                return None;
            }
            let (l, m) = (I256::from(l), I256::from(m));
            let combine = |a: I256, b: I256| l.wrapping_mul(a).wrapping_add(m.wrapping_mul(b));
            let value = combine(self.along, self.level).wrapping_add(I256::from(n) << SCALE);
            *row = [
                real(value) * graph.height,
                real(combine(graph.radius, self.slope)) * (graph.height * graph.half_cell),
                rough_m * graph.height,
            ];
        }
        Some(measured)
    }

    /// Reduced rows for this cell, shortest first, starting from a guess.
    pub fn reduce(&self, guess: Option<Rows>) -> Option<Rows> {
        let mut rows = (guess.filter(|g| self.measure(g).is_some())).unwrap_or(Rows::STANDARD);
        // Each round gains about 24 bits. Any basis is correct, so the limit only bounds the time.
        for _ in 0..40 {
            let (change, finished) = improve(self.measure(&rows)?.map(|[alpha, beta, mu]| {
                let gamma = mu * self.taylor[2];
                [
                    alpha + gamma / 2.0,
                    f64::from(BETA_WEIGHT) * beta,
                    f64::from(GAMMA_WEIGHT) * gamma,
                ]
            }));
            rows = rows.changed(&change)?;
            if finished {
                break;
            }
        }
        Some(rows)
    }
}

/// Each lane's rows and curve at its anchor.
pub struct Anchors {
    /// `alpha`, `beta` and `mu`, each for the three rows.
    pub measures: [[Column<f64>; 3]; 3],
    /// For each row, a bound on `|alpha| + |beta| + |gamma|` at any cell of the block, with every
    /// term taken positive, plus 2^-20 for the absolute errors.
    pub weights: [Column<f32>; 3],
    /// The coefficients of `Gamma`, from `x^2` up.
    pub gamma: Vec<Column<f64>>,
}

impl Anchors {
    pub fn new(graph: &Graph) -> Self {
        Self {
            measures: Default::default(),
            weights: Default::default(),
            gamma: vec![Column::default(); graph.axis.len() - 2],
        }
    }

    /// Anchors a lane, and returns its rows if they could be used. If not, the lane holds NaN,
    /// and its cells are declined.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, place: &Place, rows: Option<Rows>) -> Option<Rows> {
        let measured = rows.as_ref().and_then(|rows| place.measure(rows));
        let Graph { reach, bend, .. } = *place.graph;
        for (r, row) in measured.unwrap_or([[f64::NAN; 3]; 3]).iter().enumerate() {
            for (measures, value) in self.measures.iter_mut().zip(row) {
                measures[r][lane] = *value;
            }
            let (alpha, beta, mu) = (row[0].abs(), row[1].abs(), row[2].abs());
            let weight = alpha + (beta + two_to(-20)) * reach + mu * bend * reach * reach;
            self.weights[r][lane] = (weight + two_to(-20)) as f32;
        }
        for (column, coefficient) in self.gamma.iter_mut().zip(&place.taylor[2..]) {
            column[lane] = *coefficient;
        }
        measured.and(rows)
    }
}
