//! `nearpoints reproduce`: the paper's tables and examples, found again by complete searches.

mod checks;
mod paper;

use super::{
    messages::{counted, duration, say},
    status::{Failure, Status},
};
use checks::{Line, SECTIONS};
use std::{
    io::{self, Write},
    time::Instant,
};

fn print(title: &str, lines: &[Line]) -> io::Result<()> {
    let width = |cell: fn(&Line) -> &String, least: usize| {
        lines
            .iter()
            .map(|line| cell(line).len())
            .fold(least, usize::max)
    };
    let [item, printed, found] = [
        width(|l| &l.item, 0),
        width(|l| &l.printed, 7),
        width(|l| &l.found, 5),
    ];
    let mut stdout = io::stdout().lock();
    writeln!(
        stdout,
        "{title}\n  {:item$}  {:printed$}  found",
        "", "printed"
    )?;
    for line in lines {
        let verdict = match (line.holds(), &line.correction) {
            (false, _) => "FAILED".into(),
            (true, Some((_, why))) => format!("misprint: {why}"),
            (true, None) => "ok".into(),
        };
        writeln!(
            stdout,
            "  {:item$}  {:printed$}  {:found$}  {verdict}",
            line.item, line.printed, line.found
        )?;
    }
    writeln!(stdout)
}

pub fn run() -> Result<Status, Failure> {
    let (started, mut all) = (Instant::now(), Vec::new());
    for (title, section) in SECTIONS {
        let lines = section()?;
        print(title, &lines).map_err(Failure::writing_stdout)?;
        all.extend(lines);
    }
    let count = |is: fn(&&Line) -> bool, noun| counted(all.iter().filter(is).count() as u64, noun);
    say(&format!(
        "{} in {}: {}, {}",
        count(|_| true, "check"),
        duration(started.elapsed().as_secs_f64()),
        count(|line| line.correction.is_some(), "known misprint"),
        count(|line| !line.holds(), "failure"),
    ));
    Ok(if all.iter().all(Line::holds) {
        Status::Complete
    } else {
        Status::Incomplete
    })
}
