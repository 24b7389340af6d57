//! Signals and closed pipes.

use super::*;
use std::{io::Read, process::Child, thread, time::Duration};

/// Prints a great many results at once, and would run for days.
const ENDLESS: &str = "fermat 3 --merit 1e-6 --height 1e11 --stream --quiet";

fn send(signal: &str, child: &Child) {
    let script = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &script])
            .status()
            .unwrap()
            .success()
    );
}

/// An endless run whose first byte of output has been read.
fn started(format: &str) -> Child {
    let mut child = command(ENDLESS, &["--format", format]).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn a_signal_closes_the_list_and_says_what_remains() {
    for signal in ["INT", "TERM"] {
        let child = started("magma");
        send(signal, &child);
        let (stdout, stderr) = ended(child.wait_with_output().unwrap(), 3);
        let (rows, _) = (stdout.split_once("\n*];\n// INCOMPLETE: interrupted")).unwrap();
        let last = rows.lines().next_back().unwrap();
        assert!(last.split(" // ").next().unwrap().ends_with('>'), "{last}");
        assert!(stderr.contains("remaining: heights "), "{stderr}");
    }
}

#[test]
fn a_signal_ends_a_run_whose_output_is_blocked() {
    let mut child = command("fermat 3 --merit 1e-9 --height 60", &[])
        .spawn()
        .unwrap();
    let mut unread = child.stdout.take().unwrap();
    unread.read_exact(&mut [0]).unwrap();
    send("INT", &child);
    assert!(
        ended(child.wait_with_output().unwrap(), 3)
            .1
            .contains("blocked")
    );
}

#[test]
fn an_interrupted_run_keeps_the_old_file_and_what_it_found() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("list");
    fs::write(&path, "old").unwrap();
    let child = command(ENDLESS, &["--format", "jsonl", "--output", text(&path)])
        .spawn()
        .unwrap();
    let has_results = |path: &Path| fs::metadata(path).is_ok_and(|file| file.len() > 3);
    let draft = loop {
        let mut paths = files_in(directory.path())
            .into_iter()
            .map(|name| directory.path().join(name));
        match paths.find(|path| has_results(path)) {
            Some(draft) => break draft,
            None => thread::sleep(Duration::from_millis(5)),
        }
    };
    send("INT", &child);
    assert!(
        ended(child.wait_with_output().unwrap(), 3)
            .1
            .contains(text(&draft))
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert!(text(&draft).contains("list.incomplete-"));
    let found = fs::read_to_string(&draft).unwrap();
    assert!(serde_json::from_str::<Value>(found.lines().last().unwrap()).is_ok());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let silent = command("fermat 5 --height 1e12 --quiet", &[])
        .spawn()
        .unwrap();
    for mut child in [silent, started("table")] {
        drop(child.stdout.take());
        assert_eq!(ended(child.wait_with_output().unwrap(), 141).1, "");
    }
}
