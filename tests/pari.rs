//! PARI/GP loads the `gp` format, on its default stack. Run with `cargo test -- --ignored`.

use std::{fs, process::Command};

/// What `script` prints after `v = read(FILE)`, where FILE is the output of `nearpoints`.
fn gp_prints(arguments: &str, script: &str) -> String {
    let directory = tempfile::tempdir().unwrap();
    let status = Command::new(env!("CARGO_BIN_EXE_nearpoints"))
        .args(arguments.split(' '))
        .args(["--format", "gp", "--output", "list.gp", "--quiet"])
        .current_dir(&directory)
        .status();
    assert!(status.unwrap().success());
    let script = format!("v = read(\"list.gp\");\n{script}\nquit\n");
    fs::write(directory.path().join("script.gp"), script).unwrap();
    let mut gp = Command::new("gp");
    let output = gp
        .args(["-q", "-f", "script.gp"])
        .current_dir(&directory)
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

#[test]
#[ignore = "needs PARI/GP"]
fn read_returns_and_binds_the_results() {
    let script = "print(v == nearpoints, \" \", [[r[1], r[3]] | r <- v])";
    assert_eq!(
        gp_prints("fermat 5 --height 40", script),
        "1 [[[13, 16, 17], -12], [[26, 32, 34], -384]]"
    );
}

#[test]
#[ignore = "needs PARI/GP"]
fn an_empty_list_loads() {
    assert_eq!(
        gp_prints("fermat 5 --height 10", "print(v, nearpoints)"),
        "[][]"
    );
}

#[test]
#[ignore = "needs PARI/GP"]
fn a_long_list_loads() {
    // Every 0 < x <= y < z <= 110 is a result, and there are binomial(111, 3) of them.
    let script = "print(#v, \" \", #nearpoints, \" \", v[#v][1])";
    assert_eq!(
        gp_prints("fermat 3 --height 110 --merit 1e-9", script),
        "221815 221815 [109, 109, 110]"
    );
}

#[test]
#[ignore = "needs PARI/GP"]
fn decimal_values_load() {
    let script = "print(#v > 0 && \
        vecmax([abs((r[1][3]^Pi - r[1][2]^Pi - r[1][1]^Pi) / r[3] - 1) | r <- v]) < 1e-13)";
    assert_eq!(gp_prints("fermat pi --height 1000", script), "1");
}

#[test]
#[ignore = "needs PARI/GP"]
fn fractions_and_segments_load() {
    let near = "near (x^3+y^3+z^3)/3 --height 300 --max-value 1/3";
    let expanded = gp_prints(near, "print(#v, Set([abs(r[3]) | r <- v]))");
    assert!(expanded.ends_with("[1/3]"));
    let script = "print(vecsum([r[#r - 1] | r <- v]), Set([abs(r[3]) | r <- v]))";
    assert_eq!(
        gp_prints(&format!("{near} --lines collapse"), script),
        expanded
    );
}
