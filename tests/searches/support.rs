//! Running searches, and making random input.

use nearpoints::{InstructionSet, Integer, Method, Rational, Record, Run, Search, Tuning};

pub type Point = [i64; 3];

/// `NEARPOINTS_TEST_ROUNDS` multiplies the number of random cases.
pub fn rounds(usual: u64) -> std::ops::Range<u64> {
    let factor = std::env::var("NEARPOINTS_TEST_ROUNDS").map_or(1, |text| text.parse().unwrap());
    0..usual * factor
}

pub fn records(search: &dyn Search) -> Vec<Record> {
    let (records, summary) = Run::new(search).sorted().unwrap();
    assert!(summary.is_complete(), "{summary:?}");
    records
}

pub fn coordinates(vector: &[Integer]) -> Point {
    [0, 1, 2].map(|c| i64::try_from(&vector[c]).unwrap())
}

pub fn points(search: &dyn Search) -> Vec<Point> {
    let records = records(search);
    records.iter().map(|r| coordinates(&r.point)).collect()
}

pub fn value(record: &Record) -> String {
    record.value.as_ref().unwrap().to_string()
}

pub fn height(point: Point) -> i64 {
    point.iter().map(|c| c.abs()).max().unwrap()
}

pub fn sorted(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by_key(|&point| (height(point), point));
    points
}

/// Names a few of the differences, since the lists can be long.
#[track_caller]
pub fn assert_same(found: &[Point], expected: &[Point], case: &str) {
    if found != expected {
        let lacking = |from: &[Point], of: &[Point]| -> Vec<Point> {
            let from: std::collections::HashSet<_> = from.iter().collect();
            let absent = of.iter().filter(|point| !from.contains(point));
            absent.take(5).copied().collect()
        };
        panic!(
            "{case}: {} found, {} expected; missing {:?}, extra {:?}",
            found.len(),
            expected.len(),
            lacking(found, expected),
            lacking(expected, found)
        );
    }
}

#[track_caller]
pub fn assert_records(search: &dyn Search, expected: &[Record]) {
    let found = records(search);
    let difference = found.iter().zip(expected).find(|(a, b)| a != b);
    let case = search.description().arguments.join(" ");
    assert!(
        found == expected,
        "{case}: {} for {}, first {difference:?}",
        found.len(),
        expected.len()
    );
}

/// Returns the number of results.
#[track_caller]
pub fn assert_equal(search: &dyn Search, reference: &dyn Search) -> usize {
    let expected = records(reference);
    assert_records(search, &expected);
    expected.len()
}

pub fn random_tuning(method: Method, rng: &mut fastrand::Rng) -> Tuning {
    let mut tuning = random_lattice(rng);
    tuning.method = method;
    tuning
}

pub fn fraction(above: i128, below: u128) -> Rational {
    Rational::from_parts(above.into(), below.into())
}

pub fn ten_to(power: i32) -> Rational {
    let size = Rational::from(Integer::from(10).pow(power.unsigned_abs() as usize));
    if power < 0 {
        Rational::ONE / size
    } else {
        size
    }
}

pub fn is_primitive(point: Point) -> bool {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a.abs() } else { gcd(b, a % b) }
    }
    point.into_iter().fold(0, gcd) == 1
}

/// Every vector up to a height whose last nonzero coordinate is positive.
pub fn all_points(top: i64) -> impl Iterator<Item = Point> {
    let range = move || -top..=top;
    (0..=top)
        .flat_map(move |z| range().flat_map(move |y| range().map(move |x| [x, y, z])))
        .filter(|&[x, y, z]| (z, y, x) > (0, 0, 0))
}

/// The lattice method, forced, with the rest of the tuning at random.
pub fn random_lattice(rng: &mut fastrand::Rng) -> Tuning {
    use InstructionSet::{Auto, Avx2, Portable};
    let mut tuning = Tuning::from(Method::Lattice);
    tuning.cell_scale = [0.07, 0.2, 0.5, 1.0, 1.0, 2.0, 6.0][rng.usize(..7)];
    tuning.instruction_set = [Auto, Avx2, Portable][rng.usize(..3)];
    tuning.shell_ratio = rng.bool().then(|| 2 << rng.u32(..7));
    tuning
}

/// The terms of a form: exponents and coefficient.
pub type Terms = Vec<([u32; 3], i128)>;

pub fn random_terms(rng: &mut fastrand::Rng, degree: u32, size: i128) -> Terms {
    let density = [0.3, 0.6, 1.0][rng.usize(..3)];
    let mut terms = Terms::new();
    for i in 0..=degree {
        for j in 0..=degree - i {
            if rng.f64() < density {
                terms.push(([i, j, degree - i - j], rng.i128(-size..=size)));
            }
        }
    }
    if terms.iter().all(|&(_, c)| c == 0) {
        return random_terms(rng, degree, size);
    }
    terms
}

pub fn text(terms: &Terms) -> String {
    let term = |([i, j, k], c): &([u32; 3], i128)| format!("({c})*x^{i}*y^{j}*z^{k}");
    terms.iter().map(term).collect::<Vec<_>>().join(" + ")
}

pub fn xyz() -> Vec<String> {
    ["x", "y", "z"].map(String::from).to_vec()
}

#[test]
#[should_panic(expected = "missing [[1, 2, 3]]")]
fn the_comparison_rejects_a_missing_point() {
    assert_same(&[[0, 0, 1]], &[[0, 0, 1], [1, 2, 3]], "");
}

#[test]
#[should_panic(expected = "2 found, 1 expected")]
fn the_comparison_rejects_a_repeated_point() {
    assert_same(&[[0, 0, 1], [0, 0, 1]], &[[0, 0, 1]], "");
}
