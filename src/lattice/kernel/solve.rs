//! The points of one line at which `|Q|` is within the tolerance, in `f64`.
//!
//! The roots are computed without cancellation. They are, to a relative error of a few roundings,
//! the exact roots of a quadratic whose coefficients differ by a few roundings, and the tolerance
//! has room for both.

use super::frame::Frames;

/// `count` points from the coordinates `start`, with the last coordinate rising by 1.
pub struct Run {
    pub start: [i64; 3],
    pub count: u64,
}

impl Frames {
    /// How many lines the lane's cell has, if its tolerance is a bound.
    pub fn certified_lines(&self, lane: usize) -> Option<u32> {
        let span = |r: usize| self.greatest[r][lane] - self.least[r][lane] + 1.0;
        (self.tolerance[lane] >= 0.0).then(|| (span(0) * span(1)) as u32)
    }

    /// The points of a line of a certified cell: those around each root.
    pub fn solve(&self, lane: usize, line: u32) -> [Option<Run>; 2] {
        let columns = (self.greatest[1][lane] - self.least[1][lane]) as u32 + 1;
        let k = self.least[0][lane] + f64::from(line / columns);
        let j = self.least[1][lane] + f64::from(line % columns);
        let (a, tolerance) = (self.square[lane], self.tolerance[lane]);
        let b = self.linear[0][lane] * k + self.linear[1][lane] * j;
        let [kk, kj, jj] = self.constant.each_ref().map(|column| column[lane]);
        let c = (kk * k + kj * j) * k + jj * j * j;

        let Some([left, right]) = roots(a, b, c - tolerance) else {
            return [None, None];
        };
        // Certified ranges are below 1e15, so the casts are exact, or saturate outside them.
        let first = ceiling(left).max(self.least[2][lane] as i64);
        let last = (-ceiling(-right)).min(self.greatest[2][lane] as i64);
        let (end, restart) = match roots(a, b, c + tolerance) {
            Some([left, right]) => (last.min(-ceiling(-left)), ceiling(right)),
            None => (last, i64::MAX),
        };
        [(first, end), (restart.max(first).max(end + 1), last)].map(|(first, last)| {
            (first <= last).then(|| Run {
                start: [k as i64, j as i64, first],
                count: (last - first) as u64 + 1,
            })
        })
    }
}

/// The least integer at or above `x`, kept within 2^62.
fn ceiling(x: f64) -> i64 {
    let truncated = (x as i64).clamp(-(1 << 62), 1 << 62);
    truncated + i64::from((truncated as f64) < x)
}

/// The real roots of `a x^2 + 2 b x + c`, ascending, for `a > 0`.
fn roots(a: f64, b: f64, c: f64) -> Option<[f64; 2]> {
    let discriminant = b * b - a * c;
    if discriminant < 0.0 {
        return None;
    }
    let sum = -(b + discriminant.sqrt().copysign(b));
    let (far, near) = (sum / a, if sum == 0.0 { 0.0 } else { c / sum });
    Some([far.min(near), far.max(near)])
}
