//! `family`, `density`, and searches over F_q[T].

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
