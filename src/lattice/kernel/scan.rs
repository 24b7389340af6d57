//! Walks the lines of one vector of lanes, and tests each as [`super::sift`] describes.
//!
//! The lines are those within the ranges of `k`, `j` and `j +- k`. As `Q` is even, `(0, j)` stands
//! for `(0, -j)` too. The line through the origin is left out.

use super::columns::lanes_of;
use fearless_simd::prelude::*;

/// The lines of one `k` are tried so many at a time.
const STRIDE: usize = 4;

/// The most strides that are taken before their outcomes are read.
const BATCH: usize = 64;

/// Square roots are slow, so a stride is tested only when so many more have been started.
const LAG: usize = 2;

/// The cells of one vector of lanes, and the next line of each.
#[derive(Clone, Copy)]
pub struct Cells<V> {
    /// The coefficients of `k` and `j` in `b`, and of `k^2`, `k j` and `j^2` in `d`.
    pub b: [V; 2],
    pub d: [V; 3],
    /// The bound on the product.
    pub threshold: V,
    /// The next `k`, or NaN if the cell is not to be scanned; and the greatest.
    pub k: [V; 2],
    /// A lower bound on the next `j`.
    pub next_j: V,
    /// The ranges of `j`, `j + k` and `j - k`.
    pub ranges: [[V; 2]; 3],
}

/// In each lane, the lines from `(k, j)` on, each with its `S`.
#[derive(Clone, Copy)]
struct Stride<V> {
    k: V,
    j: V,
    roots: [V; STRIDE],
    /// A bit for each lane that still had lines; and those in which each line passed.
    active: u16,
    passed: [u16; STRIDE],
}

pub struct Scanner<S: Simd> {
    strides: [Stride<S::f32s>; BATCH],
}

impl<S: Simd> Scanner<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        assert!(S::f32s::LEN <= 16, "the lanes of a stride have 16 bits");
        let zero = S::f32s::splat(simd, 0.0);
        let stride = Stride {
            k: zero,
            j: zero,
            roots: [zero; STRIDE],
            active: 0,
            passed: [0; STRIDE],
        };
        Self {
            strides: [stride; BATCH],
        }
    }

    /// Gives the lane, `k` and `j` of each line that passes.
    #[inline(always)]
    pub fn scan(&mut self, simd: S, cells: &mut Cells<S::f32s>, mut pass: impl FnMut(usize, i32, i32)) {
        loop {
            let (count, mut hits) = self.batch_apart(simd, cells);
            while hits != 0 {
                let stride = &self.strides[hits.trailing_zeros() as usize];
                let passed = stride.passed.map(u32::from);
                for lane in lanes_of(passed.iter().fold(0, |any, lanes| any | lanes) & u32::from(stride.active)) {
                    let steps = (0..STRIDE).fold(0, |bits, step| bits | (passed[step] >> lane & 1) << step);
                    for step in lanes_of(steps) {
                        pass(lane, stride.k[lane] as i32, stride.j[lane] as i32 + step as i32);
                    }
                }
                hits &= hits - 1;
            }
            if count < BATCH {
                return;
            }
        }
    }

    /// In a function of its own, the loop has all the registers.
    #[inline(never)]
    fn batch_apart(&mut self, simd: S, cells: &mut Cells<S::f32s>) -> (usize, u64) {
        simd.vectorize(
            #[inline(always)]
            || self.batch(simd, cells),
        )
    }

    /// Returns how many strides it took, and a bit for each in which a line passed.
    #[inline(always)]
    fn batch(&mut self, simd: S, cells: &mut Cells<S::f32s>) -> (usize, u64) {
        let Cells {
            d: [d_kk, d_kj, d_jj],
            k: [mut k, greatest_k],
            next_j: mut j,
            ranges: [plain, sum, difference],
            ..
        } = *cells;
        let (one, reach) = (S::f32s::splat(simd, 1.0), plain[1].max(-plain[0]));
        let lowest = S::f32s::splat(simd, f32::MIN);
        let (mut count, mut hits) = (0, 0);
        while count < BATCH {
            let active = k.simd_le(greatest_k).to_bitmask() as u16;
            if active == 0 {
                break;
            }
            let central = k.simd_eq(0.0);
            let start = plain[0].max(sum[0] - k).max(difference[0] + k);
            let end = plain[1].min(sum[1] - k).min(difference[1] + k);
            j = j.max(central.select(one, start));

            let (stride, d_0, d_1) = (&mut self.strides[count], d_kk * k * k, d_kj * k);
            (stride.k, stride.j, stride.active) = (k, j, active);
            for (step, root) in stride.roots.iter_mut().enumerate() {
                let j = if step == 0 { j } else { j + step as f32 };
                *root = d_jj.mul_add(j, d_1).mul_add(j, d_0).abs().sqrt();
            }
            j += STRIDE as f32;
            let ends_row = j.simd_gt(central.select(reach, end));
            (k, j) = (ends_row.select(k + 1.0, k), ends_row.select(lowest, j));

            if let Some(earlier) = count.checked_sub(LAG) {
                hits |= u64::from(self.test(earlier, cells)) << earlier;
            }
            count += 1;
        }
        for earlier in count.saturating_sub(LAG)..count {
            hits |= u64::from(self.test(earlier, cells)) << earlier;
        }
        (cells.k[0], cells.next_j) = (k, j);
        (count, hits)
    }

    /// Says whether some line of a stride passes.
    #[inline(always)]
    fn test(&mut self, index: usize, cells: &Cells<S::f32s>) -> bool {
        let (stride, [b_k, b_j], mut any) = (&mut self.strides[index], cells.b, 0);
        let b_0 = b_k * stride.k;
        for step in 0..STRIDE {
            let j = if step == 0 { stride.j } else { stride.j + step as f32 };
            let (b, root) = (b_j.mul_add(j, b_0), stride.roots[step]);
            let fraction = root - root.round_ties_even();
            let gap = fraction - (b - b.round_ties_even()).copysign(fraction);
            stride.passed[step] = (gap * root).abs().simd_le(cells.threshold).to_bitmask() as u16;
            any |= stride.passed[step];
        }
        any & stride.active != 0
    }
}
