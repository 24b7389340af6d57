//! `nearpoints plot`.

use super::{
    destination::Destination,
    status::{Failure, Status},
    verify::{Equations, with_file},
};
use crate::{
    InputError,
    plot::{Panel, Picture, Sample, render},
};
use clap::Args;
use std::{io::Write, path::PathBuf};

const EXAMPLES: &str = "\
Examples:
  nearpoints hall --height 1e20 --format csv | nearpoints plot - -o hall.png
  nearpoints plot points.jsonl --equation '[0,0,1,-7,6]' --panel curve -o points.svg";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct PlotArgs {
    /// Results in jsonl or csv; - is standard input
    #[arg(value_name = "RESULTS")]
    file: PathBuf,
    /// The picture, FILE.svg or FILE.png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// What to draw; repeatable [default: all that apply]
    #[arg(long, value_name = "PANEL", value_delimiter = ',')]
    panel: Vec<Panel>,
    #[command(flatten)]
    equations: Equations,
}

pub fn run(args: &PlotArgs) -> Result<Status, Failure> {
    let extension = args
        .output
        .extension()
        .map(|e| e.to_string_lossy().to_lowercase());
    let picture = match extension.as_deref() {
        Some("svg") => Picture::Svg,
        Some("png") => Picture::Png,
        _ => {
            let error = InputError::new("the name must end in .svg or .png")
                .help("give one such as hall.svg");
            return Err(Failure::refused("--output", error));
        }
    };
    let options = args.equations.options()?;
    let (_, sample) = with_file(&args.file, |file| Sample::read(file, &options))?;
    let is_wanted = |panel: &Panel| match args.panel.is_empty() {
        true => *panel != Panel::Merit || sample.has_merits(),
        false => args.panel.contains(panel),
    };
    let panels = Vec::from_iter(
        [Panel::Merit, Panel::Count, Panel::Curve]
            .into_iter()
            .filter(is_wanted),
    );
    if panels.contains(&Panel::Merit) && !sample.has_merits() {
        let error = InputError::new("these results have no merit").help("draw count or curve");
        return Err(Failure::refused("--panel", error));
    }
    let bytes = render(&sample, &panels, picture)
        .map_err(|cause| Failure::System(format!("cannot draw: {cause}")))?;
    let write = || {
        let mut destination = Destination::open(&args.output)?;
        destination.write_all(&bytes)?;
        destination.commit()
    };
    write().map_err(|source| Failure::file(&args.output, source))?;
    Ok(Status::Complete)
}
