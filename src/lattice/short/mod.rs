//! Lattices of any small dimension: reduction, and a complete list of the vectors in a box.
//!
//! The basis is exact. Floats choose the steps of the reduction, where any choice is correct, and
//! bound the enumeration only through a certified quadratic form.

mod enumerate;
#[cfg(test)]
mod tests;
mod word;

pub use enumerate::Ellipsoid;
pub use word::Word;

/// The greatest dimension; the error bounds count on it.
pub const GREATEST_DIMENSION: usize = 32;

/// A vector is swapped forward when that shrinks the square of a Gram-Schmidt length by this.
const LOVASZ: f64 = 0.8;

/// A basis of a lattice in `Z^n`, with the coordinates of some vectors in that basis.
#[derive(Clone)]
pub struct Basis<W> {
    pub dimension: usize,
    /// The basis vectors, one after another.
    vectors: Vec<W>,
    /// For each basis vector, its coefficient in each tracked vector.
    pub coefficients: Vec<W>,
    /// The basis vectors in floats, each coordinate over its bound.
    scaled: Vec<f64>,
    /// The index of the lattice is 2 to this; and the logarithm of the product of the bounds.
    index_bits: usize,
    log_box: f64,
}

/// Room for the Gram-Schmidt data, and the inverse bounds of the coordinates.
pub struct Reducer {
    inverse_bounds: Vec<f64>,
    log_box: f64,
    /// Row `i` holds `mu_ij` for `j < i`, then the squared length of `b_i*`.
    orthogonal: Vec<f64>,
    products: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Rows `target` and `source` of a matrix, which differ.
fn two_rows<T>(matrix: &mut [T], width: usize, target: usize, source: usize) -> [&mut [T]; 2] {
    let rows = [target, source].map(|row| row * width..(row + 1) * width);
    matrix.get_disjoint_mut(rows).expect("two different rows")
}

impl<W: Word> Basis<W> {
    /// The standard basis, in which row `i` of `coefficients` is coordinate `i`.
    pub fn standard(dimension: usize, coefficients: Vec<W>) -> Self {
        let entry = |place: usize| W::from_small(place.is_multiple_of(dimension + 1).into());
        Self {
            coefficients,
            ..Self::spanned_by(
                dimension,
                (0..dimension * dimension).map(entry).collect(),
                0,
            )
        }
    }

    /// A basis of determinant `2^index_bits`, that tracks nothing.
    pub fn spanned_by(dimension: usize, vectors: Vec<W>, index_bits: usize) -> Self {
        Self {
            dimension,
            vectors,
            coefficients: Vec::new(),
            scaled: vec![0.0; dimension * dimension],
            index_bits,
            log_box: 0.0,
        }
    }

    /// The same basis, tracking other vectors.
    pub fn tracking(&self, coefficients: Vec<W>) -> Self {
        Self {
            vectors: self.vectors.clone(),
            coefficients,
            scaled: self.scaled.clone(),
            ..*self
        }
    }

    pub fn vector(&self, index: usize) -> &[W] {
        &self.vectors[index * self.dimension..][..self.dimension]
    }

    fn scaled(&self, index: usize) -> &[f64] {
        &self.scaled[index * self.dimension..][..self.dimension]
    }

    /// The number of tracked vectors.
    pub fn width(&self) -> usize {
        self.coefficients.len() / self.dimension
    }

    /// Takes `times(b_source)` from `b_target`, where `times` multiplies by an integer.
    fn subtract(&mut self, target: usize, source: usize, times: impl Fn(W) -> W) {
        let width = self.width();
        let [into, from] = two_rows(&mut self.vectors, self.dimension, target, source);
        into.iter_mut()
            .zip(from)
            .for_each(|(a, b)| *a = a.minus(times(*b)));
        let [into, from] = two_rows(&mut self.coefficients, width, source, target);
        into.iter_mut()
            .zip(from)
            .for_each(|(a, b)| *a = a.plus(times(*b)));
    }

    fn swap(&mut self, a: usize, b: usize) {
        fn swap_rows<T>(matrix: &mut [T], width: usize, a: usize, b: usize) {
            let [a, b] = two_rows(matrix, width, a, b);
            a.swap_with_slice(b);
        }
        let width = self.width();
        swap_rows(&mut self.vectors, self.dimension, a, b);
        swap_rows(&mut self.scaled, self.dimension, a, b);
        swap_rows(&mut self.coefficients, width, a, b);
    }

    /// The largest entry of a basis vector, roughly.
    fn size(&self, index: usize) -> f64 {
        (self.vector(index).iter()).fold(0.0, |size, entry| entry.real().abs().max(size))
    }

    /// Passes to a sublattice of index a power of 2 that still holds the tracked vectors, over
    /// the 2-adic integers. Returns whether a further call, after reduction, might gain more.
    ///
    /// This is Gaussian elimination modulo 2 on the coefficients: a row that becomes even is
    /// halved, and its basis vector doubled. Doublings are limited, so no entry can overflow.
    pub fn tighten(&mut self) -> bool {
        let (n, width) = (self.dimension, self.width());
        let mut pivots = [None::<usize>; GREATEST_DIMENSION];
        let mut unfinished = false;
        for row in (0..n).rev() {
            let size = libm::frexp(self.size(row)).1 as usize;
            let room = W::BITS.saturating_sub(size + SPARE_BITS);
            for doublings in 0.. {
                for (other, pivot) in pivots.iter().enumerate().take(n).skip(row + 1).rev() {
                    if pivot.is_some_and(|column| {
                        self.coefficients[row * width + column].valuation() == 0
                    }) {
                        self.subtract(other, row, |entry| entry);
                    }
                }
                let own = &mut self.coefficients[row * width..][..width];
                pivots[row] = own.iter().position(|entry| entry.valuation() == 0);
                if pivots[row].is_some() || doublings == room.min(2 * n) {
                    unfinished |= pivots[row].is_none() && doublings == 2 * n;
                    break;
                }
                self.index_bits += 1;
                own.iter_mut().for_each(|entry| *entry = entry.halved());
                (self.vectors[row * n..][..n].iter_mut())
                    .for_each(|entry| *entry = entry.shifted_up(1));
            }
        }
        unfinished
    }
}

/// A basis vector is not doubled to within this many bits of the width of a word.
pub const SPARE_BITS: usize = 14;

impl Reducer {
    /// For the box in which coordinate `c` is at most `bounds[c]` in size.
    pub fn new(bounds: &[f64]) -> Self {
        assert!(
            bounds.len() <= GREATEST_DIMENSION,
            "the dimension is too great"
        );
        Self {
            inverse_bounds: bounds.iter().map(|bound| 1.0 / bound).collect(),
            log_box: bounds.iter().map(|&bound| libm::log2(bound)).sum(),
            orthogonal: vec![0.0; bounds.len() * bounds.len()],
            products: vec![0.0; bounds.len()],
        }
    }

    fn rescale<W: Word>(&self, basis: &mut Basis<W>, index: usize) {
        let row = index * basis.dimension..(index + 1) * basis.dimension;
        let entries = basis.vectors[row.clone()].iter().zip(&self.inverse_bounds);
        for (scaled, (entry, inverse)) in basis.scaled[row].iter_mut().zip(entries) {
            *scaled = entry.real() * inverse;
        }
    }

    /// Computes row `k` of the Gram-Schmidt data, and returns the squared length of `b_k`.
    fn orthogonalise<W: Word>(&mut self, basis: &Basis<W>, k: usize) -> f64 {
        let n = basis.dimension;
        let (earlier, own) = self.orthogonal.split_at_mut(k * n);
        for (j, row) in earlier.chunks_exact(n).enumerate() {
            self.products[j] =
                dot(basis.scaled(k), basis.scaled(j)) - dot(&row[..j], &self.products);
            own[j] = self.products[j] / row[j];
        }
        let norm = dot(basis.scaled(k), basis.scaled(k));
        own[k] = norm - dot(&own[..k], &self.products);
        norm
    }

    /// Takes from `b_k` the multiples of earlier vectors that floats can see in it.
    fn shorten<W: Word>(&mut self, basis: &mut Basis<W>, k: usize, norm: f64) -> bool {
        let (n, mut changed) = (basis.dimension, false);
        let (earlier, own) = self.orthogonal.split_at_mut(k * n);
        for (j, row) in earlier.chunks_exact(n).enumerate().rev() {
            let mu = own[j];
            if mu.abs() > 0.51 && mu * mu * row[j] > 1e-18 * norm {
                // The quotient is `digits 2^shift`.
                let shift = if mu.abs() < 1e15 {
                    0
                } else {
                    libm::frexp(mu).1 - 50
                };
                let part = if shift == 0 {
                    mu
                } else {
                    libm::scalbn(mu, -shift)
                };
                let digits = (part + 0.5f64.copysign(part)) as i64;
                let multiple = W::from_small(digits).shifted_up(shift as usize);
                basis.subtract(k, j, |entry| entry.times(multiple));
                let quotient = if shift == 0 { digits as f64 } else { mu };
                own.iter_mut()
                    .zip(&row[..j])
                    .for_each(|(a, b)| *a -= quotient * b);
                changed = true;
            }
        }
        changed
    }

    /// LLL reduction. The limit on its steps only bounds the time.
    pub fn reduce<W: Word>(&mut self, basis: &mut Basis<W>) {
        let n = basis.dimension;
        (0..n).for_each(|index| self.rescale(basis, index));
        basis.log_box = self.log_box;
        let mut k = 0;
        for _ in 0..n * n * W::BITS * 8 {
            if k == n {
                break;
            }
            let norm = self.orthogonalise(basis, k);
            if self.shorten(basis, k, norm) {
                self.rescale(basis, k);
            } else if k > 0 && self.wants_swap(n, k) {
                basis.swap(k - 1, k);
                k -= 1;
            } else {
                k += 1;
            }
        }
    }

    fn wants_swap(&self, n: usize, k: usize) -> bool {
        let (mu, before) = (
            self.orthogonal[k * n + k - 1],
            self.orthogonal[(k - 1) * (n + 1)],
        );
        self.orthogonal[k * (n + 1)] < (LOVASZ - mu * mu) * before
    }

    /// Roughly how many steps it takes to list the box in the lattice that was reduced last:
    /// the volume of a ball over that of the lattice, in the directions where it is dense.
    pub fn expected_steps(&self) -> f64 {
        let n = self.inverse_bounds.len();
        // The ratio of the volumes of the unit balls in successive dimensions.
        let (mut steps, mut ratio, mut dense) = (1.0, 2.0, 0.0);
        for k in (0..n).rev() {
            let layers = (n as f64 / self.orthogonal[k * (n + 1)].abs()).sqrt();
            if layers >= 1.0 && (k > 0 || dense > 0.0) {
                steps *= (layers * ratio).max(1.2);
                dense += 1.0;
                ratio = std::f64::consts::TAU / ((dense + 1.0) * ratio);
            }
        }
        steps
    }
}
