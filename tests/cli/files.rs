//! What `--output` does to files, links and FIFOs.

use super::*;

#[test]
fn only_a_complete_list_replaces_the_file() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("list");
    fs::write(&path, "old").unwrap();
    failure(2, "fermat 5 --height x --output", &[text(&path)]);
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(
        results(QUINTIC, &["--format", "csv", "--output", text(&path)]),
        ""
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), QUINTIC_CSV);
    results(
        "fermat 5 --height 9 --format jsonl --output",
        &[text(&path)],
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "");
    assert_eq!(files_in(directory.path()), ["list"]);
}

#[test]
fn a_bad_path_fails_before_the_search() {
    let directory = tempdir().unwrap();
    for name in ["missing/list", "missing/", "."] {
        let path = directory.path().join(name);
        let message = failure(1, "fermat 5 --height 1e12 --output", &[text(&path)]);
        assert!(message.contains(text(&path)));
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_are_normal() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let directory = tempdir().unwrap();
    let [link, list, plain] = ["link", "list", "plain"].map(|name| directory.path().join(name));
    let permissions = |path| fs::metadata(path).unwrap().permissions();
    symlink("list", &link).unwrap();
    fs::write(&plain, "").unwrap();
    results(QUINTIC, &["--output", text(&link)]);
    assert_eq!(permissions(&list), permissions(&plain));

    fs::set_permissions(&list, PermissionsExt::from_mode(0o640)).unwrap();
    results(QUINTIC, &["--format", "csv", "--output", text(&link)]);
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&list).unwrap(), QUINTIC_CSV);
    assert_eq!(permissions(&list).mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_fifo_is_written_directly() {
    let directory = tempdir().unwrap();
    let fifo = directory.path().join("fifo");
    assert!(
        Command::new("mkfifo")
            .arg(&fifo)
            .status()
            .unwrap()
            .success()
    );
    let child = command(QUINTIC, &["--format", "csv", "--output", text(&fifo)])
        .spawn()
        .unwrap();
    assert_eq!(fs::read_to_string(&fifo).unwrap(), QUINTIC_CSV);
    ended(child.wait_with_output().unwrap(), 0);
    assert!(!fifo.is_file());
}

#[cfg(unix)]
#[test]
fn a_failed_write_names_the_file_and_leaves_nothing() {
    let directory = tempdir().unwrap();
    let script = format!("ulimit -f 0; exec \"$0\" {QUINTIC} --quiet --output list");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, BINARY]).current_dir(&directory);
    assert!(
        ended(shell.output().unwrap(), 1)
            .1
            .starts_with("error: list: ")
    );
    assert!(files_in(directory.path()).is_empty());
}
