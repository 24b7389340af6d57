//! Turns arguments into a search.

use super::{
    args::{CubesArgs, FermatArgs, HallArgs, Lines, NearArgs, Problem},
    equations::{self, Exclusions},
    status::Failure,
    values::{self, integer, number, only_equation, variables},
};
use crate::{
    InputError,
    problem::{Cubes, Fermat, FunctionField, Hall, NearArc},
    work::{Heights, Search, Tuning},
};

pub type Built = Result<Box<dyn Search>, Failure>;

/// `lines` stand for the file of `--batch`.
pub fn build(problem: &Problem, lines: Option<Vec<String>>) -> Built {
    if matches!(problem, Problem::Points(points) if points.integral) {
        let error = InputError::new("points lists rational points, and has no --integral");
        return Err(error
            .help("for the integer solutions, use `nearpoints integers` with the same equations")
            .into());
    }
    let tuning = values::tuning(problem.common())?;
    if let Some(search) = over_polynomials(problem)? {
        return Ok(Box::new(search.tuned(tuning)));
    }
    refuse_field_options(problem)?;
    let heights = values::heights(problem.common())?;
    match problem {
        Problem::Near(args) => match (
            args.form.is_empty(),
            &args.curve,
            &args.range,
            &args.distance,
        ) {
            (false, ..) => equations::near(args, heights, tuning),
            (_, Some(curve), Some(range), Some(distance)) => {
                near_arc([curve, range, distance], args, heights, tuning)
            }
            _ => unreachable!("the grammar asks for a form, or a curve with range and distance"),
        },
        Problem::Fermat(args) => fermat(args, heights, tuning),
        Problem::Cubes(args) => cubes(args, heights, tuning),
        Problem::Points(args) => match &args.batch {
            Some(file) => equations::batch(file, lines, args, heights, tuning),
            None => equations::points(args, heights, tuning),
        },
        Problem::Integers(args) => equations::integers(args, lines, heights, tuning),
        Problem::Recognize(args) => equations::recognize(args, heights, tuning),
        Problem::Hall(args) => hall(args, heights, tuning),
    }
}

fn over_polynomials(problem: &Problem) -> Result<Option<FunctionField>, Failure> {
    let (args, near) = match problem {
        Problem::Near(near) => (&near.polynomials, Some(near)),
        Problem::Hall(hall) => (&hall.polynomials, None),
        _ => return Ok(None),
    };
    let Some((size, degree)) = args.field.zip(args.degree) else {
        return Ok(None);
    };
    if near.is_some_and(|near| {
        near.reading.pick.is_some() || !near.reading.set.is_empty() || near.reading.join_lines
    }) {
        let error = InputError::new("--field takes one plain form");
        return Err(error
            .help("leave out --pick, --set and --join-lines")
            .into());
    }
    let mut search =
        match near.map(|near| (&near.form[..], near.reading.vars.as_deref().map(variables))) {
            Some(([form], names)) => {
                FunctionField::near(&only_equation(form)?, names.as_deref(), size, degree)?
            }
            Some(_) => {
                return Err(InputError::new("--field takes one form")
                    .help("leave out the others")
                    .into());
            }
            None => FunctionField::hall(size, degree)?,
        };
    if let Some(degree) = args.value_degree {
        search = search.value_degree(degree);
    }
    if args.min_degree > args.degree {
        return Err(InputError::new("the least degree is above the degree")
            .help("lower --min-degree")
            .into());
    }
    Ok(Some(search.min_degree(args.min_degree.unwrap_or(0))))
}

/// For a search of integers. Clap waives a required option that conflicts with a given one, so the
/// grammar lets `--field` pass without `--degree` beside `--height`.
fn refuse_field_options(problem: &Problem) -> Result<(), InputError> {
    let (Problem::Near(NearArgs { polynomials, .. }) | Problem::Hall(HallArgs { polynomials, .. })) =
        problem
    else {
        return Ok(());
    };
    if polynomials.degree.is_some() {
        let error = InputError::new("--degree needs --field");
        return Err(error.help("give the size of the field, such as --field 5"));
    }
    if problem.common().height.is_none() {
        return Ok(());
    }
    let options = [
        ("--field", polynomials.field),
        ("--min-degree", polynomials.min_degree),
        ("--value-degree", polynomials.value_degree),
    ];
    let Some((option, _)) = options.iter().find(|(_, value)| value.is_some()) else {
        return Ok(());
    };
    let error = InputError::new(format!("{option} cannot be used with --height"));
    Err(error.help("to search polynomials, give --field and --degree in place of --height"))
}

/// The results near an arc are primitive with or without `--primitive`.
fn near_arc(texts: [&str; 3], args: &NearArgs, heights: Heights, tuning: Tuning) -> Built {
    let [curve, range, distance] = texts;
    if args.lines == Lines::Collapse {
        let error = InputError::new("lines are collapsed only near the curve of a form")
            .help("give the curve's equation, or drop a crowded line with --exclude");
        return Err(Failure::refused("--lines", error));
    }
    let (start, end) = values::range("--range", range)?;
    let origins = [("--curve", curve), ("--range", start), ("--range", end)];
    let mut search = NearArc::new(curve, start, end, number("--distance", distance)?, heights)
        .map_err(|error| blame(error, &origins))?;
    search = Exclusions::read(&args.exclude)?.apply(search, NearArc::exclude)?;
    if let Some(degree) = args.embedding {
        search = search.embedding(degree);
    }
    if args.positive {
        search = search.positive();
    }
    Ok(Box::new(search.tuned(tuning)))
}

fn fermat(args: &FermatArgs, heights: Heights, tuning: Tuning) -> Built {
    let mut search = Fermat::new(&args.exponent, number("--merit", &args.merit)?, heights)
        .map_err(|error| blame(error, &[("EXPONENT", &args.exponent)]))?;
    if args.primitive {
        search = search.primitive();
    }
    if args.sporadic {
        search = search.sporadic();
    }
    Ok(Box::new(search.tuned(tuning)))
}

fn cubes(args: &CubesArgs, heights: Heights, tuning: Tuning) -> Built {
    let (least, greatest) = match &args.value {
        Some(value) => integer("--value", value).map(|value| (value.clone(), value))?,
        None => (
            integer("--min-value", &args.min_value)?,
            integer("--max-value", &args.max_value)?,
        ),
    };
    let mut search = Cubes::new(least, greatest, heights)?;
    if let Some(text) = &args.coefficients {
        search = (search.coefficients(values::integers("--coefficients", text)?))
            .map_err(|error| Failure::refused("--coefficients", error))?;
    }
    if let Some(text) = &args.arc {
        let (start, end) = values::range("--arc", text)?;
        search = (search.arc(number("--arc", start)?, number("--arc", end)?))
            .map_err(|error| Failure::refused("--arc", error))?;
    }
    if args.primitive {
        search = search.primitive();
    }
    if args.sporadic {
        search = search.sporadic();
    }
    Ok(Box::new(search.tuned(tuning)))
}

fn hall(args: &HallArgs, heights: Heights, tuning: Tuning) -> Built {
    let search = Hall::new(heights)?
        .coefficients(values::integers("--coefficients", &args.coefficients)?)?
        .exponent(number("--exponent", &args.exponent)?)?
        .offset(number("--offset", &args.offset)?);
    let mut search = match (&args.max_value, &args.merit) {
        (Some(value), _) => search.max_value(number("--max-value", value)?)?,
        (_, Some(merit)) => search.merit(number("--merit", merit)?)?,
        _ if args.modulus.is_some() => search.any_value(),
        _ => search,
    };
    if let Some(text) = &args.modulus {
        search = search.modulus(integer("--modulus", text)?)?;
    }
    if args.sporadic {
        search = search.sporadic();
    }
    Ok(Box::new(search.tuned(tuning)))
}

/// Names the origin of the text that `error` points at, among pairs of an origin and its text.
fn blame(error: InputError, origins: &[(&str, &str)]) -> Failure {
    let refused = error.place().map(|(text, _)| text);
    let origin = origins.iter().find(|(_, text)| Some(*text) == refused);
    Failure::Refused {
        origin: origin.map(|&(name, _)| name.to_owned()),
        error,
    }
}
