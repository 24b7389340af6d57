//! The binary as users meet it: statuses, messages, formats, files, pipes and signals.

mod binary;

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

mod points {
    use super::*;

    #[test]
    fn the_table_shows_fractions_and_the_summary_the_reading() {
        let run = command("points --height 10", &["y^2 = 4x^3 + x"]).output();
        let (table, summary) = ended(run.unwrap(), 0);
        let rows: Vec<Vec<&str>> = table
            .lines()
            .map(|row| row.split_whitespace().collect())
            .collect();
        assert_eq!(
            rows[1..],
            [
                ["0", "0", "1"],
                ["infinity", "infinity", "1"],
                ["1/2", "-1", "2"],
                ["1/2", "1", "2"]
            ]
        );
        assert!(summary.contains("hyperelliptic, height of x"), "{summary}");
    }

    #[test]
    fn a_batch_reports_a_bad_line_and_labels_the_rest() {
        let folder = tempdir().unwrap();
        let file = folder.path().join("curves.txt");
        fs::write(
            &file,
            "\u{feff}# curves\r\nx^3 + y^3 = 6z^3\r\nx^3 +\r\n\r\n[0,0,1,0,0]\r\n",
        )
        .unwrap();
        let run = command("points --height 40 --format jsonl --batch", &[text(&file)]).output();
        let (rows, messages) = ended(run.unwrap(), 3);
        let line = |row: &str| serde_json::from_str::<Value>(row).unwrap()["line"].to_string();
        let lines: String = rows.lines().map(line).collect();
        assert_eq!(lines.replace('"', ""), "222555");
        assert!(messages.contains("line 3 is refused"), "{messages}");
    }

    #[test]
    fn a_line_is_one_row() {
        let line = "points x^3+y^3+z^3+w^3 --height 5 --lines collapse --format csv";
        let rows = results(line, &[]);
        assert!(rows.starts_with("x,y,z,w,height,through_x,through_y,through_z,through_w\n"));
        assert_eq!(rows.lines().count(), 4, "{rows}");
    }

    #[test]
    fn a_point_is_recognised_or_shown_not_to_exist() {
        let line = "recognize x^3+y^3=6 --accuracy 1e-4 --height 1000 --format csv --point";
        assert_eq!(
            results(line, &["1.7619,0.8095"]),
            "X,Y,Z,height\n37,17,21,37\n"
        );
        assert_eq!(results(line, &["1.7099,1.0001"]), "X,Y,Z,height\n");
        assert!(failure(2, line, &["1.7619"]).contains("2 variables"));
    }
}

mod theory {
    use super::*;

    #[test]
    fn a_family_has_its_identity_and_members() {
        let table = results("family theorem5 8 --count 3", &[]);
        assert!(
            table.starts_with("# x = 32*t^8 + 7\n") && table.contains("209959"),
            "{table}"
        );
        assert!(results("family theorem5 18818", &[]).contains("t^18819"));
        assert_eq!(
            results("family danilov --format jsonl", &[])
                .lines()
                .count(),
            5
        );
        assert!(failure(2, "family theorem5 9", &[]).contains("is not a square"));
    }

    #[test]
    fn a_density_has_its_factors_or_its_obstruction() {
        let row: Value = serde_json::from_str(&results("density 33 --format jsonl", &[])).unwrap();
        assert_eq!((&row["k"], &row["f2"]), (&"33".into(), &1.0.into()));
        for line in ["density 13", "cubes --value 13 --height 1e18"] {
            let (_, message) = ended(command(line, &[]).output().unwrap(), 0);
            assert!(message.contains("modulo 9"), "{message}");
        }
    }

    #[test]
    fn polynomials_are_printed_as_text() {
        let rows = results("hall --field 7 --degree 2 --format csv", &[]);
        assert!(rows.contains("\nT^2+2,T^3+3*T,49,3*T^2+1,7\n"), "{rows}");
        assert!(failure(2, "hall --field 9 --degree 2", &[]).contains("characteristic 3"));
        assert!(failure(2, "hall --field 5 --degree 2 --merit 3", &[]).contains("cannot be used"));
    }
}

mod output {
    use super::*;

    #[test]
    fn every_format_has_the_known_results() {
        assert_eq!(results(QUINTIC, &["--format", "csv"]), QUINTIC_CSV);
        let jsonl = r#"{"point":["13","16","17"],"height":"17","value":"-12","merit":120.417,"exponent":"5"}"#;
        for (format, first_row) in [
            (
                "table",
                "\n13  16  17      17    -12  120.417         5            -\n",
            ),
            ("jsonl", jsonl),
            ("gp", r#"[[13, 16, 17], 17, -12, 120.417, "5"]"#),
            ("magma", r#"<[13, 16, 17], 17, -12, 120.417, "5">"#),
            ("sage", r#"([13, 16, 17], 17, -12, 120.417, "5")"#),
            (
                "latex",
                r"$13$ & $16$ & $17$ & $17$ & $-12$ & $120.417$ & 5 & -- \\",
            ),
        ] {
            let list = results(QUINTIC, &["--format", format]);
            assert!(list.contains(first_row) && list.contains("-2951"), "{list}");
        }
    }

    #[test]
    fn nothing_found_is_complete() {
        assert_eq!(results("fermat 5 --height 16 --format jsonl", &[]), "");
    }

    #[test]
    fn the_summary_goes_to_stderr_unless_quiet() {
        let stderr = |more| ended(command(QUINTIC, more).output().unwrap(), 0).1;
        assert!(stderr(&[]).contains("complete: 4 results in "));
        assert_eq!(stderr(&["--quiet"]), "");
    }

    #[test]
    fn tuning_and_streaming_change_no_result() {
        for options in [
            "--threads 1 --method direct",
            "--threads 5 --method lattice --cell-scale 1/4",
            "--instruction-set portable --stream",
            "--instruction-set avx2 --output -",
        ] {
            let list = results(&format!("{QUINTIC} --format csv {options}"), &[]);
            let mut lines: Vec<_> = list.lines().collect();
            lines[1..].sort_unstable();
            assert_eq!(lines, Vec::from_iter(QUINTIC_CSV.lines()));
        }
    }

    #[test]
    fn first_stops_at_the_least_height() {
        let list = results(
            "fermat 5 --min-height 18 --height 1e12 --first --format csv",
            &[],
        );
        assert_eq!(
            Vec::from_iter(list.lines().skip(1)),
            ["26,32,34,34,-384,15.0521,5,scaled by 2"]
        );
    }

    #[test]
    fn an_estimate_is_one_line() {
        assert!(results(QUINTIC, &["--estimate"]).starts_with("expected time: "));
        let json = results("fermat 5 --height 1e9 --estimate --format jsonl", &[]);
        let json: Value = serde_json::from_str(&json).unwrap();
        assert!(json["seconds"].as_f64().unwrap() > 0.0);
    }

    #[test]
    fn help_has_examples() {
        for line in ["--help", "near -h", "fermat --help", "cubes --height 9 -h"] {
            assert!(results(line, &[]).contains("Examples:\n  nearpoints "));
        }
    }
}

mod input {
    use super::*;

    const NEAR: &str = "near --height 30 --max-value 2 --format jsonl";

    #[test]
    fn spellings_of_a_number_agree() {
        let list = |height| results("fermat 5 --format jsonl --height", &[height]);
        let expected = list("1000");
        for height in [
            "1e3", "1E3", "0.1e4", "10^3", "10**3", "2^10-24", "1_000", "1,000",
        ] {
            assert_eq!(list(height), expected, "{height}");
        }
        assert_eq!(
            results(QUINTIC, &["--merit", "1/2"]),
            results(QUINTIC, &["--merit", "0.5"])
        );
    }

    #[test]
    fn pasted_spellings_of_a_form_agree() {
        let expected = results(NEAR, &["x^3 + 2*y^3 - 3*z^3"]);
        assert!(expected.ends_with(",\"formula\":\"x^3 + 2*y^3 - 3*z^3\"}\n"));
        for form in [
            "x**3 + 2*y**3 == 3*z**3;",
            "x³ + 2y³ − 3z³",
            r"x_1^{3} + 2 \cdot x_2^{3} = 3 x_3^{3}",
            "-3z^3+2y^3+x^3",
        ] {
            assert_eq!(results(NEAR, &[form]), expected, "{form}");
        }
        assert_eq!(
            results(NEAR, &["c^3 + 2b^3 - 3a^3", "--vars", "c, b, a"]),
            expected
        );
    }

    #[test]
    fn values_may_start_with_a_minus() {
        let all = results(NEAR, &["-x^3+y^3+z^3"]);
        let some = results(NEAR, &["-x^3+y^3+z^3", "--exclude", "-x+y"]);
        assert!(!some.is_empty() && some.len() < all.len());
        let arc = "near --curve -t,exp(t),1 --range -1..1 --distance 1e-3 --height 20";
        assert!(results(arc, &[]).lines().count() > 1);
        assert!(
            results("cubes --coefficients -1,2,3 --height 10", &[])
                .lines()
                .count()
                > 1
        );
        assert!(failure(2, "fermat -3 --height 10", &[]).contains("exponent"));
    }

    #[test]
    fn a_file_holds_a_form_or_exclusions() {
        let directory = tempdir().unwrap();
        let file = |name: &str, content: &str| {
            let path = directory.path().join(name);
            fs::write(&path, content).unwrap();
            format!("@{}", text(&path))
        };
        let form = file("form", "\u{feff}# Fermat\r\nx^3 + y^3 - z^3\r\n");
        let lines = file("lines", "x - z\ny - z\n");
        assert_eq!(
            results(NEAR, &[&form, "--exclude", &lines]),
            results(
                NEAR,
                &["x^3+y^3-z^3", "--exclude", "x-z", "--exclude", "y-z"]
            )
        );
        assert_eq!(results(NEAR, &[&lines]), results(NEAR, &["x-z", "y-z"]));
        let missing = directory.path().join("missing");
        assert!(failure(1, NEAR, &[&format!("@{}", text(&missing))]).contains(text(&missing)));
    }

    #[test]
    fn bad_forms_are_refused() {
        assert!(failure(2, NEAR, &["x^3 + y^2 + z"]).contains("homogeneous"));
        for form in ["", "0", "x - x", "(x+y+z)^99999999", &"(".repeat(50_000)] {
            failure(2, NEAR, &[form]);
        }
    }

    #[test]
    fn a_caret_points_at_the_fault() {
        let message = failure(2, NEAR, &["x³ + y³ ? z³"]);
        assert!(
            message.contains("\n    x³ + y³ ? z³\n            ^\n"),
            "{message}"
        );
        assert!(!failure(2, NEAR, &["x^3 \x1b[2J"]).contains('\x1b'));
    }

    #[test]
    fn bad_options_are_refused_by_name() {
        for (line, option) in [
            ("fermat 5", "--height"),
            ("fermat 5 --heigth 10", "--height"),
            ("fermat 5 -height 10", "two hyphens"),
            ("fermat 5 --height 10^10^10", "--height"),
            ("fermat 5 --height 1e50", "--height"),
            ("fermat 5 --height -1", "--height"),
            ("fermat 5 --height 2.5", "--height"),
            ("fermat 5 --height 5 --min-height 6", "--min-height"),
            ("fermat 5 --height 5 --merit many", "--merit"),
            ("fermat 5 --height 5 --threads 0", "--threads"),
            ("fermat 5 --height 5 --threads 1e9", "--threads"),
            ("fermat 5 --height 5 --cell-scale 0", "--cell-scale"),
            ("fermat 5 --height 5 --format xml", "--format"),
            ("cubes --height 5 --value 3 --max-value 4", "--value"),
            ("cubes --height 5 --coefficients 1,2", "--coefficients"),
            ("cubes --height 5 --arc 0.5", "--arc"),
            ("near x^3+y^3+z^3 --height 5", "--merit"),
            (
                "near x^3+y^3+z^3 --height 5 --merit 1 --distance 1",
                "--distance",
            ),
            (
                "near x^3+y^3+z^3 --height 5 --merit 1 --range 0..1",
                "--range",
            ),
            ("near --curve t,t^2,1 --height 5 --distance 1", "--range"),
            ("near --curve t,t^2,1 --range 0..1 --height 5", "--distance"),
            (
                "near --curve t,t^2,1 --range 0..1 --height 5 --merit 1",
                "--merit",
            ),
        ] {
            let message = failure(2, line, &["--quiet"]);
            assert!(message.contains(option), "{line}: {message}");
        }
    }
}

mod files {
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
}

#[cfg(unix)]
mod stopping {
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
}
