//! The speed of `points`: `cargo bench --bench points [-- ratpoints=PATH sage=PYTHON]`.
//!
//! PATH is Stoll's `ratpoints`, and PYTHON an interpreter that can import Sage's schemes.

#[expect(dead_code, reason = "each benchmark uses a part of it")]
mod support;

use nearpoints::{Heights, InputError, InstructionSet, Method, Points, Tuning};
use std::{error::Error, process::Command};
use support::{best_of, exponent, seconds};

const CUBIC: &str = "x^3 + 9*y^3 + 73*z^3";
const QUARTIC: &str = "x^3*z - x^2*y^2 + x^2*y*z + x^2*z^2 - x*y^3 - x*y^2*z - x*y*z^2 \
    + y^4 + 3*y^3*z + 2*y^2*z^2 + y*z^3";
const QUADRICS: &str = "y^2 - x^2 - 157*w^2, x^2 + z^2 - 157*w^2";

/// Each `f` of `y^2 = f(x)`, by ascending powers.
const SIEVED: [(&str, &str); 3] = [
    ("small sextic", "1 2 1 -2 6 -4 1"),
    ("quartic", "24649 0 0 0 -1"),
    (
        "642 points",
        "247747600 -985905640 567207969 2396040466 52485681 -470135160 82342800",
    ),
];

/// Prints the seconds that Sage takes to height 200, start-up aside.
const SAGE_SCRIPT: &str = "
import time
from sage.all__sagemath_schemes import QQ, ProjectiveSpace, Curve
x, y, z = ProjectiveSpace(QQ, 2, 'x,y,z').gens()
curve = Curve(x**3 + 9*y**3 + 73*z**3)
start = time.perf_counter()
curve.rational_points(bound=200)
print(time.perf_counter() - start)";

fn peer(name: &str) -> Option<String> {
    std::env::args().find_map(|word| Some(word.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
}

fn points(equations: &str, power: u32) -> Result<Points, InputError> {
    Points::new(&[equations], None, Heights::up_to(10u128.pow(power)))
}

fn hyperelliptic(coefficients: &str) -> String {
    format!("[[{}],[]]", coefficients.replace(' ', ","))
}

fn beside_ratpoints(program: Option<&str>) -> Result<(), InputError> {
    for (power, repeats) in [(5, 3), (6, 1)] {
        for (name, coefficients) in SIEVED {
            let theirs = program.map(|program| {
                best_of(repeats, || {
                    let height = 10u32.pow(power).to_string();
                    let run = Command::new(program)
                        .args([coefficients, &height, "-q"])
                        .output();
                    assert!(run.expect("the peer starts").status.success());
                })
            });
            print!("{name} to 1e{power}, one thread: ratpoints {theirs:.3?} s");
            for set in [InstructionSet::Auto, InstructionSet::Avx2] {
                let mut tuning = Tuning::default();
                tuning.instruction_set = set;
                let search = points(&hyperelliptic(coefficients), power)?.tuned(tuning);
                let ours = seconds(&search, 1, repeats);
                print!(
                    ", {set:?} {ours:.3} s ({:.2?})",
                    theirs.map(|theirs| theirs / ours)
                );
            }
            println!();
        }
    }
    Ok(())
}

fn beside_sage(python: &str) -> Result<(), Box<dyn Error>> {
    let output = Command::new(python).args(["-c", SAGE_SCRIPT]).output()?;
    let theirs: f64 = String::from_utf8(output.stdout)?.trim().parse()?;
    let ours = best_of(5, || {
        let search = Points::new(&[CUBIC], None, Heights::up_to(200));
        seconds(&search.expect("the curve is valid"), 1, 1);
    });
    let ratio = theirs / ours;
    println!("cubic to 200: Sage {theirs:.1} s, ours {ours:.5} s, {ratio:.0} times as fast");
    Ok(())
}

fn growth(
    name: &str,
    powers: [u32; 2],
    make: impl Fn(u32) -> Result<Points, InputError>,
) -> Result<(), InputError> {
    let mut samples = Vec::new();
    print!("{name}, two threads:");
    for power in powers {
        let time = seconds(&make(power)?, 2, 1);
        print!(" 1e{power} in {time:.2} s,");
        samples.push((10f64.powi(power as i32), time));
    }
    println!(" growth N^{:.2}", exponent(&samples));
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    beside_ratpoints(peer("ratpoints").as_deref())?;
    peer("sage").as_deref().map(beside_sage).transpose()?;
    growth("cubic", [8, 9], |power| points(CUBIC, power))?;
    growth("quartic", [8, 9], |power| points(QUARTIC, power))?;
    growth("two quadrics", [8, 10], |power| points(QUADRICS, power))?;
    growth("quartic, embedding 2", [4, 5], |power| {
        points(QUARTIC, power)?.embedding(2)
    })?;
    for (name, coefficients) in &SIEVED[..2] {
        let curve = hyperelliptic(coefficients);
        for (method, powers) in [(Method::Sieve, [5, 6]), (Method::Lattice, [4, 5])] {
            growth(&format!("{name}, {method:?}"), powers, |power| {
                Ok(points(&curve, power)?.tuned(method))
            })?;
        }
    }
    Ok(())
}
