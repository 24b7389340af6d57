//! Faces of the height cube, their coordinates, and bands of heights.

/// The face that owns a point: its last coordinate of greatest absolute value.
pub fn face_of<const K: usize>(point: [i64; K]) -> usize {
    (0..K)
        .max_by_key(|&c| point[c].unsigned_abs())
        .expect("a coordinate")
}

/// An order of the coordinates: `t` is the first over the last, and `u` the second over the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Chart([usize; 3]);

impl Chart {
    pub const FACES: [Self; 3] = [Self([2, 1, 0]), Self([2, 0, 1]), Self([0, 1, 2])];

    pub fn face(self) -> usize {
        self.0[2]
    }

    /// The same face with `t` and `u` exchanged.
    pub fn transposed(self) -> Self {
        Self([self.0[1], self.0[0], self.0[2]])
    }

    /// The entries in this chart's order.
    pub fn local<T: Clone>(self, vector: &[T; 3]) -> [T; 3] {
        self.0.map(|c| vector[c].clone())
    }

    /// The inverse of [`Self::local`].
    pub fn global<T: Clone>(self, local: &[T; 3]) -> [T; 3] {
        let mut vector = local.clone();
        for (c, entry) in self.0.iter().zip(local) {
            vector[*c] = entry.clone();
        }
        vector
    }
}

/// The heights from `low` to `high`, inclusive, with `1 <= low <= high < 2^62`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Band {
    pub low: u64,
    pub high: u64,
}

impl Band {
    pub fn contains(self, height: u64) -> bool {
        self.low <= height && height <= self.high
    }

    pub fn meets(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    /// The parts below and above the geometric mean, unless the band is narrow already.
    pub fn halves(self) -> Option<[Self; 2]> {
        let middle = (u128::from(self.low) * u128::from(self.high)).isqrt() as u64;
        (self.high / 2 >= self.low).then_some([
            Self {
                high: middle,
                ..self
            },
            Self {
                low: middle + 1,
                ..self
            },
        ])
    }

    /// The number of bits of the greatest height.
    pub fn bits(self) -> usize {
        self.high.ilog2() as usize + 1
    }

    /// Tubes `2^-thinnest` thick hold next to no points that are not on their axis: their volume
    /// is far below both the number of cells and a few thousand.
    pub fn thinnest(self) -> usize {
        (2 * self.bits() + 16).max((3 * self.bits()).saturating_sub(10))
    }
}
