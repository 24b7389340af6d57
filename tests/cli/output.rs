//! The formats, the summary, and the options of every search.

use super::*;

#[test]
fn every_format_has_the_known_results() {
    assert_eq!(results(QUINTIC, &["--format", "csv"]), QUINTIC_CSV);
    let jsonl =
        r#"{"point":["13","16","17"],"height":"17","value":"-12","merit":120.417,"exponent":"5"}"#;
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
