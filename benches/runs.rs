//! What checkpoints cost, and how even shards are: `cargo bench --bench runs`.

#[expect(dead_code, reason = "each benchmark uses a part of it")]
mod support;

use nearpoints::{Cubes, Hall, Heights, Run, Search, Shard};
use std::{error::Error, ops::ControlFlow, time::Instant};
use support::best_of;

const SHARDS: u32 = 64;

fn finish(run: Run) {
    let summary = run.stream(|_| ControlFlow::Continue(()));
    assert!(summary.expect("the search is valid").is_complete());
}

/// Runs with and without a folder take turns, so that a drifting clock speed favours neither.
fn checkpoints(name: &str, search: &dyn Search) -> Result<(), Box<dyn Error>> {
    let mut ratios = Vec::new();
    for _ in 0..15 {
        let folder = tempfile::tempdir()?;
        let without = best_of(1, || finish(Run::new(search)));
        let with = best_of(1, || finish(Run::new(search).folder(folder.path())));
        ratios.push(100.0 * (with / without - 1.0));
    }
    ratios.sort_by(f64::total_cmp);
    let [low, median, high] = [3, 7, 11].map(|place| ratios[place]);
    println!("{name}: a run folder adds {median:.2}% (quartiles {low:.2}% and {high:.2}%)");
    Ok(())
}

fn balance(name: &str, search: &dyn Search) -> Result<(), Box<dyn Error>> {
    let mut times = Vec::new();
    for index in 1..=SHARDS {
        let start = Instant::now();
        finish(
            Run::new(search)
                .threads(1)
                .shard(Shard::new(index, SHARDS)?),
        );
        times.push(start.elapsed().as_secs_f64());
    }
    let mean = times.iter().sum::<f64>() / f64::from(SHARDS);
    let slowest = times.iter().copied().fold(0.0, f64::max);
    println!(
        "{name}: the slowest of {SHARDS} shards takes {:.2} times the mean of {mean:.2} s",
        slowest / mean
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let heights = |power: u32| Heights::up_to(10u128.pow(power));
    checkpoints("hall to 1e24", &Hall::new(heights(24))?)?;
    balance("hall to 1e27", &Hall::new(heights(27))?)?;
    balance(
        "cubes to 1e10",
        &Cubes::new(1.into(), 1000.into(), heights(10))?,
    )
}
