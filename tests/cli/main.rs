//! The binary as users meet it: statuses, messages, formats, files, pipes and signals.

#[path = "../binary/mod.rs"]
mod binary;
mod files;
mod input;
mod integers;
mod output;
mod points;
mod reading;
#[cfg(unix)]
mod stopping;
mod theory;

use binary::{BINARY, ended, piped};
use serde_json::Value;
use std::{fs, path::Path, process::Command};
use tempfile::tempdir;

const QUINTIC: &str = "fermat 5 --height 100";
const QUINTIC_CSV: &str = "\
x,y,z,height,value,merit,exponent,family
13,16,17,17,-12,120.417,5,
26,32,34,34,-384,15.0521,5,scaled by 2
39,48,51,51,-2916,4.45988,5,scaled by 3
42,71,72,72,-2951,8.78346,5,
";

/// The binary with the words of `line`, and then `more`, as its arguments.
fn command(line: &str, more: &[&str]) -> Command {
    let mut command = piped(line);
    command.args(more);
    command
}

#[track_caller]
fn results(line: &str, more: &[&str]) -> String {
    ended(command(line, more).output().unwrap(), 0).0
}

/// The message of a run that must end with `status` and print no result.
#[track_caller]
fn failure(status: i32, line: &str, more: &[&str]) -> String {
    let (stdout, stderr) = ended(command(line, more).output().unwrap(), status);
    assert_eq!(stdout, "");
    assert!(
        stderr.starts_with("error: ") && !stderr.contains("Usage"),
        "{stderr}"
    );
    assert!(stderr.len() < 1500, "{stderr}");
    stderr
}

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

fn files_in(directory: &Path) -> Vec<String> {
    let entries = fs::read_dir(directory).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}
