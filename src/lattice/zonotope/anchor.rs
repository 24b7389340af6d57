//! An exact change of basis of any size, for a zonotope that is too thin for floats.

use super::{Zonotope, norm};
use crate::{
    arith::magnitude::scaled,
    lattice::lll::{Lll, Vectors},
};
use dashu::integer::IBig;

type Matrix = Vec<Vec<IBig>>;

#[derive(Clone)]
pub struct Anchor {
    /// The forms that give the new coordinates, and the new basis vectors.
    forms: Matrix,
    pub vectors: Matrix,
}

/// An anchor with its forms as functions on a zonotope, in units of `2^exponent`.
struct Forms<'a> {
    anchor: &'a mut Anchor,
    rows: Matrix,
    reals: Vec<Vec<f64>>,
    exponent: i64,
}

fn add_multiple(matrix: &mut Matrix, target: usize, source: usize, times: &IBig) {
    let [into, from] = (matrix.get_disjoint_mut([target, source])).expect("two different rows");
    (into.iter_mut().zip(&*from)).for_each(|(a, b)| *a += b * times);
}

impl Vectors for Forms<'_> {
    fn real(&self, index: usize) -> &[f64] {
        &self.reals[index]
    }

    fn subtract(&mut self, target: usize, source: usize, digits: i64, shift: usize) -> bool {
        let times = IBig::from(digits) << shift;
        add_multiple(&mut self.anchor.vectors, source, target, &times);
        let times = -times;
        add_multiple(&mut self.anchor.forms, target, source, &times);
        add_multiple(&mut self.rows, target, source, &times);
        true
    }

    fn refresh(&mut self, index: usize) {
        let entries = self.rows[index].iter();
        self.reals[index] = entries.map(|c| scaled(c, self.exponent)).collect();
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.anchor.vectors.swap(a, b);
        self.anchor.forms.swap(a, b);
        self.rows.swap(a, b);
        self.reals.swap(a, b);
    }
}

impl Anchor {
    pub fn identity(dimension: usize) -> Self {
        let row = |i: usize| (0..dimension).map(|j| IBig::from(i == j)).collect();
        let forms: Matrix = (0..dimension).map(row).collect();
        Self {
            vectors: forms.clone(),
            forms,
        }
    }

    /// Adapts the basis to a zonotope, whose rows of generators and positive errors are in units
    /// of `2^exponent`. Returns one that holds it, in the new coordinates.
    pub fn reduce(&mut self, generators: &[Vec<IBig>], errors: &[IBig], exponent: i64) -> Zonotope {
        let (n, width) = (errors.len(), generators[0].len());
        let row = |form: &Vec<IBig>| {
            let on_generator = |c: usize| {
                let terms = form.iter().zip(generators).filter(|(a, _)| !a.is_zero());
                terms.map(|(a, row)| a * &row[c]).sum()
            };
            let on_errors = form.iter().zip(errors).map(|(a, error)| a * error);
            (0..width).map(on_generator).chain(on_errors).collect()
        };
        let mut forms = Forms {
            rows: self.forms.iter().map(row).collect(),
            anchor: self,
            reals: vec![Vec::new(); n],
            exponent,
        };
        (0..n).for_each(|index| forms.refresh(index));
        Lll::new(n).reduce(&mut forms);
        let error = |row: &Vec<f64>| norm(&row[width..]) * (1.0 + 1e-9) + f64::EPSILON * norm(row);
        let rows = forms.reals.iter();
        Zonotope {
            errors: rows.clone().map(error).collect(),
            generators: rows.flat_map(|row| &row[..width]).copied().collect(),
        }
    }

    /// The vector with these new coordinates.
    pub fn combination(&self, coordinates: &[i128]) -> Vec<IBig> {
        let entry = |c: usize| {
            let terms = self.vectors.iter().zip(coordinates);
            terms.map(|(vector, x)| &vector[c] * x).sum()
        };
        (0..coordinates.len()).map(entry).collect()
    }
}
