//! The families of near misses of `x^n + y^n = z^n`.

use super::from_terms;
use crate::{
    InputError,
    algebra::Polynomial,
    theory::family::{Family, Shape},
};
use dashu::{integer::IBig, rational::RBig};

fn fermat_form(n: u32) -> Polynomial {
    let terms = [(vec![n, 0, 0], -1), (vec![0, n, 0], -1), (vec![0, 0, n], 1)];
    Polynomial::from_terms(3, terms.map(|(term, c)| (term, IBig::from(c))))
}

/// `(s+1)^n - (s-1)^n` is nearly `2 n s^(n-1)`, which is an `n`-th power at `s = 2 n t^n`.
pub fn difference(n: u32) -> Family {
    let twice = || RBig::from(2 * n);
    let side = |sign: i8| vec![(n, twice()), (0, sign.into())];
    let terms = [vec![(n - 1, twice())], side(-1), side(1)];
    from_terms("difference", Shape::Fermat, fermat_form(n), &terms)
}

/// The `m` with `n (n - 2) = 3 m^2`.
fn admissible(n: u32) -> Option<i64> {
    let product = i64::from(n) * (i64::from(n) - 2);
    Some((product / 3).isqrt()).filter(|m| 3 * m * m == product)
}

/// The polynomials of the proof of Theorem 5, with `c = 1/(2 n)`; or with `-c`, which trades the
/// roles of `y` and `z`.
pub fn theorem5(n: u32, is_mirror: bool) -> Option<Family> {
    let (m, sign) = (admissible(n)?, if is_mirror { -1 } else { 1 });
    let c = RBig::from_parts(IBig::ONE, (2 * n).into());
    let x = vec![
        (n, RBig::ONE),
        (
            0,
            &c * RBig::from(sign * m * (i64::from(n) - 1)) / RBig::from(n),
        ),
    ];
    let side = |step: i64| vec![(n + 1, RBig::ONE), (1, &c * RBig::from(sign * m + step))];
    let name = if is_mirror {
        "theorem5-mirror"
    } else {
        "theorem5"
    };
    Some(Family {
        denominator: IBig::ONE,
        ..from_terms(name, Shape::Fermat, fermat_form(n), &[x, side(-1), side(1)])
    })
}

pub fn inadmissible(n: u32) -> InputError {
    // n - 1 runs through the solutions of X^2 - 3 m^2 = 1.
    let steps = std::iter::successors(Some([1u64, 2]), |&[a, b]| Some([b, 4 * b - a]));
    let mut pairs = steps.map(|pair| pair.map(|x| x + 1));
    let [below, above] = pairs
        .find(|[_, above]| *above > n.into())
        .expect("they grow");
    let product = 3 * u64::from(n) * u64::from(n - 2);
    InputError::new(format!(
        "Theorem 5 has no polynomials for n = {n}, since 3 n (n - 2) = {product} is not a square"
    ))
    .help(format!(
        "the nearest exponents that have them are {below} and {above}"
    ))
}
