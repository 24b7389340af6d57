//! Starts the binary, and checks how it ended.

use std::process::{Command, Output, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_nearpoints");

/// The binary with the words of `line` as its arguments, and its output captured.
pub fn piped(line: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(line.split_whitespace());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Stdout and stderr of a run that must have ended with `status`.
#[track_caller]
pub fn ended(output: Output, status: i32) -> (String, String) {
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{stderr}");
    (String::from_utf8(output.stdout).unwrap(), stderr)
}
