//! The spellings that are read, and those that are refused.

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
        ("hall --height 5 --field 5", "--field cannot"),
        ("hall --height 5 --merit 1 --min-degree 1", "--min-degree"),
        (
            "hall --height 5 --merit 1 --value-degree 1",
            "--value-degree",
        ),
        ("near x^3+y^3+z^3 --height 5 --field 5", "--field cannot"),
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
