//! Where the leading coefficients `a` of a reduced quartic and `H` of its Hessian lie.
//!
//! Over the reals, a quartic with the invariants `I` and `J` that takes a positive value is equivalent
//! to one of at most two *normal forms* `A (x^4 + e y^4) + C x^2 y^2`. Here `A > 0`, `e = +-1`,
//! `12 e A^2 = I - C^2`, and `2 C` is a root of `t^3 - 3 I t + J`. That carries `x^2 + y^2` over to a
//! quadratic form `Q` of determinant 1, and the quartic is *reduced* if `Q` is. With
//! `u = x^4 + e y^4` and `m = x^2 y^2`, a vector has `a = A u + C m` and `H = 8 C a + (4 I - 16 C^2) m`.

use crate::arith::{
    magnitude::{log2, scaled},
    roots::RealRoots,
};
use dashu::{
    base::{Abs, BitTest, SquareRoot},
    integer::IBig,
};

/// The least `Q^2` of a lattice is at most 4/3. A little more covers all rounding.
const REACH: f64 = 1.335;

/// `A`, `C` and `4 I - 16 C^2`, in units of `2^-bits`.
pub struct NormalForm {
    a: IBig,
    c: IBig,
    lift: IBig,
    /// Whether `e = 1`.
    is_round: bool,
    bits: usize,
}

impl NormalForm {
    /// That of the quartics with real roots, or that of the definite ones. `4 I^3 != J^2`.
    pub fn new([i, j]: &[IBig; 2], is_definite: bool, accuracy: usize) -> Option<Self> {
        // Neither `A` nor the lift is below `1 / I^3` or so.
        let bits = accuracy + 8 * i.clone().abs().max(j.clone().abs()).bit_len() + 64;
        let roots = RealRoots::new(&[j.clone(), i * -3, IBig::ZERO, IBig::ONE]);
        let is_round = roots.count() == 3;
        (is_round || !is_definite).then_some(())?;
        let c = roots.ceiling(is_definite.into(), bits - 1);
        let (i, square) = (i << (2 * bits), &c * &c);
        Some(Self {
            a: ((&i - &square).abs() / 12u8).sqrt().into(),
            lift: (i * 4 - square * 16) >> bits,
            c,
            is_round,
            bits,
        })
    }

    /// The corners `[a, H]` of a polygon that holds the first vector of each reduced basis. They are
    /// right to one rounding.
    pub fn corners(&self) -> Vec<[f64; 2]> {
        // In 64ths of `Q^2`. With `e = 1`, `u + 2 m = Q^2`; otherwise `u^2 + 4 m Q^2 = Q^4`, and
        // the polygon has the tangents of that parabola at five points.
        let corners: &[[i8; 2]] = match self.is_round {
            true => &[[0, 0], [64, 0], [32, 16]],
            false => &[[-64, 0], [-48, 8], [-16, 16], [16, 16], [48, 8], [64, 0]],
        };
        let corner = |&[u, m]: &[i8; 2]| {
            let a = &self.a * u + &self.c * m;
            let h = ((&self.c * &a * 8) >> self.bits) + &self.lift * m;
            [a, h].map(|own| REACH * scaled(&own, -6 - self.bits as i64))
        };
        corners.iter().map(corner).collect()
    }

    /// `Q` at a vector with these values of the quartic and its Hessian, in units of `2^-bits`.
    pub fn quadratic(&self, [a, h]: &[IBig; 2]) -> IBig {
        let m: IBig = (((h << self.bits) - &self.c * a * 8u8) << self.bits) / &self.lift;
        let u: IBig = ((a << (2 * self.bits)) - &self.c * &m) / &self.a;
        let square = match self.is_round {
            true => u + m * 2u8,
            false => IBig::from((&u * &u + &m * &m * 4u8).sqrt()) + m * 2u8,
        };
        assert!(square > IBig::ZERO, "Q is definite");
        (square << self.bits).sqrt().into()
    }

    /// The logarithm of a bound on `|q|`, if a reduced quartic is 1 at `(p, q)` and its Hessian is at
    /// most `2^size`. It follows from `q^2 <= Q(1, 0) Q(p, q)` and `Q^2 <= |u| + 4 |m|`.
    pub fn greatest_denominator(&self, size: f64) -> f64 {
        let [a, c, lift] = [&self.a, &self.c, &self.lift].map(|own| log2(own) - self.bits as f64);
        let m = size.max(c + 3.0) + 1.0 - lift;
        let u = (c + m).max(0.0) + 1.0 - a;
        (u.max(m + 2.0) + 1.0) / 4.0 + 0.2
    }
}

/// The `H` of a polygon over one `a`, widened by far more than the rounding.
pub fn column(corners: &[[f64; 2]], a: f64) -> Option<[f64; 2]> {
    let [width, height] =
        [0, 1].map(|k| 1e-13 * corners.iter().fold(1.0, |most, own| own[k].abs().max(most)));
    let mut range = [f64::INFINITY, f64::NEG_INFINITY];
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let [left, right] = if from[0] <= to[0] {
            [from, to]
        } else {
            [to, from]
        };
        if left[0] <= a + width && a - width <= right[0] {
            let at = |own: f64| {
                left[1] + (right[1] - left[1]) * ((own - left[0]) / (right[0] - left[0]))
            };
            let ends = [
                if a - width <= left[0] {
                    left[1]
                } else {
                    at(a - width)
                },
                if right[0] <= a + width {
                    right[1]
                } else {
                    at(a + width)
                },
            ];
            range = [
                range[0].min(ends[0].min(ends[1])),
                range[1].max(ends[0].max(ends[1])),
            ];
        }
    }
    (range[0] <= range[1]).then_some([range[0] - height, range[1] + height])
}
