//! `integers`.

use super::{command, ended, failure, results, text};
use std::fs;
use tempfile::tempdir;

const FERMAT: &str = "x,y,height\n3,-5,3\n3,5,3\n";

fn csv(words: &str) -> String {
    results(&format!("integers --format csv {words}"), &[])
}

/// What `verify` says of some rows, in a run that must end with `status`.
#[track_caller]
fn verdict(status: i32, rows: &str, words: &str) -> String {
    let folder = tempdir().unwrap();
    let file = folder.path().join("rows");
    fs::write(&file, rows).unwrap();
    let mut verify = command(&format!("verify {words}"), &[text(&file)]);
    ended(verify.output().unwrap(), status).1
}

#[test]
fn the_solutions_come_in_each_format_and_by_each_method() {
    for method in ["auto", "direct", "sieve", "lattice", "quartic"] {
        let words = format!("y^2=x^3-2 --height 100 --method {method}");
        assert_eq!(csv(&words), FERMAT, "{method}");
    }
    assert_eq!(csv("-y^2+x^3-2 --height 1e30"), FERMAT);
    let line = "integers [0,0,0,0,-2] --height 100 --positive --format";
    assert_eq!(
        results(line, &["jsonl"]),
        "{\"point\":[\"3\",\"5\"],\"height\":\"3\"}\n"
    );
    for format in ["gp", "magma", "sage"] {
        let printed = results(line, &[format]).replace(' ', "");
        assert!(printed.contains("3,5"), "{printed}");
    }
}

#[test]
fn the_height_zero_counts_unless_it_is_excluded() {
    for (heights, rows) in [
        ("--height 0", "0,0,0\n"),
        ("--height 0 --min-height 0", "0,0,0\n"),
        ("--height 1 --min-height 0", "0,0,0\n-1,1,1\n1,1,1\n"),
        ("--height 1 --min-height 1", "-1,1,1\n1,1,1\n"),
    ] {
        let expected = format!("x,y,height\n{rows}");
        assert_eq!(csv(&format!("y=x^2 {heights}")), expected, "{heights}");
    }
    assert_eq!(
        csv("y=x^2+k --set k=0..1 --height 0"),
        "x,y,height,set\n0,0,0,k=0\n"
    );
}

#[test]
fn the_options_narrow_and_widen_the_list() {
    for (words, expected) in [
        (
            "x^2-2*y^2=1 --height 1e3 --positive --first",
            "x,y,height\n3,2,3\n",
        ),
        (
            "x^2-2*y^2=1 --height 99 --positive --exclude x-17",
            "x,y,height\n3,2,3\n99,70,99\n",
        ),
        (
            "a^3-2*b^3 --max-value 3 --height 99 --positive",
            "a,b,height,value\n1,1,1,-1\n5,4,5,-3\n",
        ),
        (
            "x^2-n*y^2=1 --set n=2..3 --height 99 --positive --first",
            "x,y,height,set\n3,2,3,n=2\n2,1,2,n=3\n",
        ),
        (
            "y^2=x^3±2 --height 99 --positive",
            "x,y,height,set\n3,5,3,pm=-1\n",
        ),
        (
            "x*y=5*x --free y --height 1",
            "x,y,height,through_x,through_y\n0,0,0,0,1\n-1,5,1,,\n1,5,1,,\n",
        ),
    ] {
        assert_eq!(csv(words), expected, "{words}");
    }
}

#[test]
fn a_batch_labels_its_rows() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("curves.txt");
    fs::write(&file, "[0,0,0,0,-2]\n# none\nx^2 = 49\n").unwrap();
    let line = "integers --height 1e20 --positive --format csv --batch";
    let rows = results(line, &[text(&file)]);
    assert_eq!(
        rows,
        "x1,x2,height,line,curve\n3,5,3,1,\"[0,0,0,0,-2]\"\n7,,7,3,x^2 = 49\n"
    );
    assert!(verdict(0, &rows, "--integers").contains("2 of 2 rows"));
}

#[test]
fn the_spelled_command_finishes_the_same_run() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("curves.txt");
    fs::write(&file, "x*y = 6\nx*y = x\n").unwrap();
    let batch = format!("--batch {} --free y --min-height 1", text(&file));
    for (number, words) in [
        "y^2=x^3+17",
        "1/x+1/y=1/2 --exclude x-y --min-height 1",
        "(2*x^3-4*y^3)/3 --max-value 5 --positive",
        "y^2=x^n+1 --set n=3,2",
        "x*y=n*x+z --free y --set n=1..2 --positive",
        &batch,
    ]
    .into_iter()
    .enumerate()
    {
        let (words, run) = (format!("{words} --height 9"), number.to_string());
        let run = folder.path().join(run);
        let first = format!("integers {words} --shard 1/2 --run-dir");
        results(&first, &[text(&run)]);
        let arguments = nearpoints::cli::embedded::Job::new(
            &Vec::from_iter(format!("integers {words}").split(' ').map(String::from)),
            None,
        );
        let arguments = arguments.unwrap().description().arguments;
        let mut second = Vec::from_iter(arguments.iter().map(String::as_str));
        second.extend(["--shard", "2/2", "--run-dir", text(&run)]);
        results("", &second);
        let merged = results("merge --format csv", &[text(&run)]);
        assert!(merged.lines().count() > 2, "{words}");
        assert_eq!(merged, csv(&words), "{words}");
    }
}

#[test]
fn verify_accepts_what_the_search_wrote() {
    for (equation, options) in [
        ("y^2=x^3+17", ""),
        ("x^2=4", ""),
        ("x^2+y^2=z^2", "--exclude x"),
        ("(2*a^3-4*b^3)/3", "--max-value 5 --vars b,a"),
        ("x^3-n*y^3", "--max-value 5 --set n=2..3 --positive"),
        ("x*y=5*x", "--free y"),
    ] {
        for format in ["csv", "jsonl"] {
            let line = format!("integers {equation} {options} --height 10 --format {format}");
            let rows = results(&line, &[]);
            let count = rows.lines().count() - usize::from(format == "csv");
            let words = format!("--integers --equation {equation} {options}");
            let said = verdict(0, &rows, &words);
            let tally = format!("{count} of {count} rows");
            assert!(said.contains(&tally), "{said}");
        }
    }
}

#[test]
fn verify_names_what_is_wrong() {
    let (lines, values) = ("x,y,height,through_x,through_y\n", "x,y,height,value\n");
    for (rows, words, cause) in [
        ("x,y,height\n3,6,3\n", "y^2=x^3-2", "no solution"),
        ("x,y,height\n3,5,5\n", "y^2=x^3-2", "column height"),
        ("x,y,height\n3,5,3\n3,5,3\n", "y^2=x^3-2", "duplicate"),
        (FERMAT, "y^2=x^3-2 --positive", "positive"),
        (FERMAT, "y^2=x^3-2 --exclude y-5", "excluded"),
        (&format!("{lines}1,5,1,1,6\n"), "x*y=5*x --free y", "no sol"),
        (&format!("{lines}0,0,0,0,1\n"), "x*y=5*x", "free variable"),
        (&format!("{values}5,4,5,3\n"), "x^3-2*y^3", "column value"),
        (
            &format!("{values}5,4,5,-3\n"),
            "x^3-2*y^3 --max-value 2",
            "above",
        ),
    ] {
        let said = verdict(3, rows, &format!("--integers --equation {words}"));
        assert!(said.contains(cause) && said.contains("1 wrong"), "{said}");
    }
    assert!(verdict(3, FERMAT, "--equation y^2=x^3-2").contains("give --integers"));
}

#[test]
fn a_refusal_names_its_cause() {
    for (line, cause) in [
        ("points y^2=x^3-2 --integral", "nearpoints integers"),
        ("integers x*y=6 --free t", "t is not a variable"),
        ("integers x*y=6 --free x,y", "every variable"),
        ("integers x*y*z-6 --max-value 3", "two variables"),
        ("integers x*y=6 --method veronese", "veronese"),
    ] {
        let message = failure(2, line, &["--height", "9"]);
        assert!(message.contains(cause), "{message}");
    }
}
