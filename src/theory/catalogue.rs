//! The families by name. Their polynomials are from Elkies' paper, which credits Birch, Hall and
//! Danilov; the first cube family is Mahler's and the second Verebrusov's.

use super::{
    Family,
    family::{Orbit, Shape},
    pell::Map,
};
use crate::{
    InputError,
    algebra::{Polynomial, parse_equation, parse_integer},
    arith::{magnitude::log2, series},
    search::xyz,
};
use dashu::{
    base::{Abs, CubicRoot, Gcd, SquareRoot},
    integer::{IBig, UBig},
    rational::RBig,
};

const GREATEST_EXPONENT: u32 = 1_000_000_000;

const CUBES: &str = "x^3 + y^3 + z^3";
const TRINOMIAL: &str = "(z - y - x)^3 - 27*x*y*z";

/// The `x` of each family that meets Davenport's bound.
const DAVENPORT: [(&str, &str); 4] = [
    ("birch3", "36t^6 + 24t^4 + 10t^2 + 1"),
    ("birch5", "t*(t^9 + 6t^6 + 15t^3 + 12)/9"),
    (
        "hall",
        "4*(t^8 + 6t^7 + 21t^6 + 50t^5 + 86t^4 + 114t^3 + 109t^2 + 74t + 28)",
    ),
    (
        "elkies",
        "t^10 + 2t^9 + 33t^8 + 12t^7 + 378t^6 - 336t^5 + 2862t^4 - 2652t^3 + 14397t^2 - 9922t + 18553",
    ),
];

const TERNARY: [(&str, Shape, &str, [&str; 3]); 5] = [
    (
        "cubes1",
        Shape::Cubes,
        CUBES,
        ["9t^4", "3t - 9t^4", "1 - 9t^3"],
    ),
    (
        "cubes2",
        Shape::Cubes,
        CUBES,
        ["1 + 6t^3", "1 - 6t^3", "-6t^2"],
    ),
    (
        "klein",
        Shape::Any,
        "x^3*y + y^3*z + z^3*x",
        ["1", "-t^2", "t^3"],
    ),
    (
        "trinomial108",
        Shape::Positive,
        TRINOMIAL,
        ["4", "4t^3 - 6t + 3", "4(t+1)^3 - 6(t+1) - 3"],
    ),
    (
        "trinomial864",
        Shape::Positive,
        TRINOMIAL,
        ["8", "8t^3 - 12t^2 - 6t + 11", "8t^3 + 12t^2 - 6t - 11"],
    ),
];

/// One of the texts above, and its denominator.
fn parsed(text: &str, names: &[impl ToString]) -> (Polynomial, IBig) {
    let names: Vec<String> = names.iter().map(ToString::to_string).collect();
    let equation = parse_equation(text, Some(&names)).expect("a polynomial");
    (equation.numerator, equation.denominator.into())
}

fn in_t_and_u(text: &str) -> Polynomial {
    parsed(text, &["t", "u"]).0
}

/// The family whose coordinates have these terms in `t`.
fn from_terms(
    name: &'static str,
    shape: Shape,
    form: Polynomial,
    terms: &[Vec<(u32, RBig)>],
) -> Family {
    let denominators = terms.iter().flatten().map(|(_, c)| c.denominator());
    let denominator = denominators.fold(UBig::ONE, |all, own| own / (&all).gcd(own) * all);
    let term = |(power, c): &(u32, RBig)| (vec![*power], (c * &denominator).floor());
    let coordinate = |terms: &Vec<_>| Polynomial::from_terms(1, terms.iter().map(term));
    Family {
        name,
        shape,
        form,
        coordinates: terms.iter().map(coordinate).collect(),
        denominator: denominator.into(),
        orbit: None,
    }
}

/// `y` is the polynomial part of `x^(3/2)`.
fn davenport(name: &'static str, x: &str) -> Family {
    let (x, denominator) = parsed(x, &["t"]);
    let x: Vec<IBig> = (0..=x.degree())
        .rev()
        .map(|power| x.coefficient(&[power]))
        .collect();
    let cube = series::product(&x, &series::product(&x, &x));
    let cube = |place: usize| RBig::from(cube[place].clone()) / denominator.pow(3);
    let (above, below) = cube(0).into_parts();
    let mut y = vec![RBig::from_parts(above.sqrt().into(), below.sqrt())];
    for place in 1..=3 * (x.len() - 1) / 2 {
        let known = (1..place).fold(RBig::ZERO, |sum, i| sum + &y[i] * &y[place - i]);
        y.push((cube(place) - known) / (&y[0] * RBig::from(2)));
    }
    let x = x
        .into_iter()
        .map(|c| RBig::from(c) / &denominator)
        .collect();
    let terms =
        [x, y].map(|descending: Vec<RBig>| (0..).zip(descending.into_iter().rev()).collect());
    from_terms(
        name,
        Shape::Hall,
        parsed("x^3 - y^2", &["x", "y"]).0,
        &terms,
    )
}

fn fermat_form(n: u32) -> Polynomial {
    let terms = [(vec![n, 0, 0], -1), (vec![0, n, 0], -1), (vec![0, 0, n], 1)];
    Polynomial::from_terms(3, terms.map(|(term, c)| (term, IBig::from(c))))
}

/// `(s+1)^n - (s-1)^n` is nearly `2 n s^(n-1)`, which is an `n`-th power at `s = 2 n t^n`.
pub(super) fn difference(n: u32) -> Family {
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
pub(super) fn theorem5(n: u32, is_mirror: bool) -> Option<Family> {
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

fn inadmissible(n: u32) -> InputError {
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

fn pell_family(
    name: &'static str,
    shape: Shape,
    form: Polynomial,
    coordinates: Vec<Polynomial>,
    [conic, value]: [Polynomial; 2],
    first: [IBig; 2],
) -> Option<Family> {
    let (map, mut first) = (Map::keeping(&conic)?, first);
    // Start from the lowest member.
    let height = |at: &[IBig; 2]| coordinates.iter().map(|c| c.evaluate(at).abs()).max();
    for step in [map.clone(), map.inverse()] {
        while height(&step.apply(&first)) < height(&first) {
            first = step.apply(&first);
        }
    }
    Some(Family {
        name,
        shape,
        form,
        coordinates,
        denominator: IBig::ONE,
        orbit: Some(Orbit {
            conic,
            value,
            first,
            map,
        }),
    })
}

fn danilov() -> Family {
    let coordinates = ["3125t^2 - 3000t + 719", "u*(15625t^2 - 15375t + 3781)"].map(in_t_and_u);
    let (form, conic) = (
        parsed("x^3 - y^2", &["x", "y"]).0,
        in_t_and_u("125t^2 - 114t + 26 - u^2"),
    );
    let first = [-5, 61].map(IBig::from);
    pell_family(
        "danilov",
        Shape::Hall,
        form,
        coordinates.to_vec(),
        [conic, in_t_and_u("54t - 27")],
        first,
    )
    .expect("a hyperbola")
}

/// Through a point with the value `d^3`. With `s = z - y - x`, the surface holds the line on which
/// `s = d` and one coordinate is 0. The plane through that line and the point cuts it in a conic.
fn trinomial_conic(text: &str) -> Result<Family, InputError> {
    let refuse = |cause: &str| {
        let error = InputError::new(cause).at(text, 0..text.len());
        error.help("give positive x,y,z at which (z-y-x)^3 - 27xyz is a cube, such as 14,84,313")
    };
    let point: Vec<IBig> = text
        .split(',')
        .map(parse_integer)
        .collect::<Result<_, _>>()?;
    let point = <[IBig; 3]>::try_from(point).map_err(|_| refuse("expected 3 integers"))?;
    if point.iter().any(|c| *c <= IBig::ZERO || log2(c) > 256.0) {
        return Err(refuse("the coordinates must be from 1 to 2^256"));
    }
    let form = parsed(TRINOMIAL, &xyz()).0;
    let value = form.evaluate(&point);
    let root = value.clone().abs().cbrt() * value.signum();
    if root.pow(3) != value || value.is_zero() {
        return Err(refuse(&format!("the value {value} is not a nonzero cube")));
    }
    let rise = &point[2] - &point[1] - &point[0] - &root;
    let family = |zero: usize| {
        let t = IBig::from((&rise).gcd(&point[zero]));
        let (own, s) = (
            format!("{}*t", &point[zero] / &t),
            format!("(({})*t + ({root}))", &rise / &t),
        );
        let texts = match zero {
            0 => [own.clone(), "u".into(), format!("{s} + {own} + u")],
            1 => ["u".into(), own.clone(), format!("{s} + {own} + u")],
            _ => ["u".into(), format!("{own} - {s} - u"), own],
        };
        let [x, y, z] = &texts;
        let cubic = in_t_and_u(&format!("{s}^3 - 27*({x})*({y})*({z}) - ({value})"));
        let conic = cubic.divide_exactly(&in_t_and_u("t"))?.primitive_part();
        let (coordinates, u) = (
            texts.iter().map(|c| in_t_and_u(c)).collect(),
            &point[usize::from(zero == 0)],
        );
        pell_family(
            "trinomial-pell",
            Shape::Positive,
            form.clone(),
            coordinates,
            [conic, Polynomial::constant(2, value.clone())],
            [t, u.clone()],
        )
    };
    let growth = |family: &Family| {
        family
            .orbit
            .as_ref()
            .map(|o| o.map.matrix[0][0].clone().abs())
    };
    let slowest = (0..3).filter_map(family).min_by_key(growth);
    slowest.ok_or_else(|| refuse("no conic through this point is a hyperbola with a small unit"))
}

impl Family {
    /// The names that [`Self::new`] takes.
    pub const NAMES: [&str; 14] = [
        "theorem5",
        "theorem5-mirror",
        "difference",
        "cubes1",
        "cubes2",
        "birch3",
        "birch5",
        "hall",
        "elkies",
        "danilov",
        "klein",
        "trinomial108",
        "trinomial864",
        "trinomial-pell",
    ];

    /// The family of a name. The first three need an exponent as their `argument`, and
    /// `trinomial-pell` takes a first member, by default `14,84,313`.
    ///
    /// # Errors
    /// When there is no such family. For an exponent that Theorem 5 does not admit, it says why.
    pub fn new(name: &str, argument: Option<&str>) -> Result<Self, InputError> {
        let exponent = || {
            let refuse = || {
                let cause =
                    format!("the family {name} needs an exponent from 2 to {GREATEST_EXPONENT}");
                InputError::new(cause).help(format!("write it like `family {name} 8`"))
            };
            let n = u32::try_from(parse_integer(argument.ok_or_else(refuse)?)?).ok();
            n.filter(|n| (2..=GREATEST_EXPONENT).contains(n))
                .ok_or_else(refuse)
        };
        let plain = match name {
            "theorem5" | "theorem5-mirror" => {
                let n = exponent()?;
                return theorem5(n, name != "theorem5").ok_or_else(|| inadmissible(n));
            }
            "difference" => return exponent().map(difference),
            "trinomial-pell" => return trinomial_conic(argument.unwrap_or("14,84,313")),
            "danilov" => Some(danilov()),
            _ => (DAVENPORT.iter().find(|entry| entry.0 == name))
                .map(|&(name, x)| davenport(name, x)),
        };
        let ternary = |&(name, shape, form, coordinates): &(_, _, &str, [&str; 3])| Self {
            name,
            shape,
            form: parsed(form, &xyz()).0,
            coordinates: coordinates.map(|text| parsed(text, &["t"]).0).to_vec(),
            denominator: IBig::ONE,
            orbit: None,
        };
        match (
            plain.or_else(|| TERNARY.iter().find(|entry| entry.0 == name).map(ternary)),
            argument,
        ) {
            (Some(family), None) => Ok(family),
            (Some(_), Some(text)) => {
                let error = InputError::new(format!("the family {name} takes no argument"));
                Err(error.at(text, 0..text.len()).help("leave it out"))
            }
            (None, _) => {
                let error = InputError::new("there is no such family").at(name, 0..name.len());
                Err(error.help(format!("give one of {}", Self::NAMES.join(", "))))
            }
        }
    }
}
