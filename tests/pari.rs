//! PARI/GP loads the `gp` format on its default stack, and runs `gp/nearpoints.gp`. Run with
//! `cargo test -- --ignored`.

mod binary;

use binary::{BINARY, ended, piped};
use nearpoints::{Heights, Integer, Integers, Run};
use std::{fs, path::Path, process::Command};

/// What a script prints, and its messages.
fn gp(script: &str, directory: &Path) -> (String, String) {
    fs::write(directory.join("script.gp"), format!("{script}\nquit\n")).unwrap();
    let mut gp = Command::new("gp");
    gp.args(["-q", "-f", "script.gp"])
        .current_dir(directory)
        .env("NEARPOINTS", BINARY);
    let (printed, messages) = ended(gp.output().unwrap(), 0);
    (printed.trim().to_owned(), messages)
}

/// What `script` prints after `v = read(FILE)`, where FILE is the output of `nearpoints`.
fn gp_prints(arguments: &str, script: &str) -> String {
    let directory = tempfile::tempdir().unwrap();
    let mut search = piped(&format!("{arguments} --format gp --output list.gp"));
    ended(search.current_dir(&directory).output().unwrap(), 0);
    let (printed, messages) = gp(
        &format!("v = read(\"list.gp\");\n{script}"),
        directory.path(),
    );
    assert_eq!(messages, "");
    printed
}

#[test]
#[ignore = "needs PARI/GP"]
fn the_searches_are_functions() {
    let directory = tempfile::tempdir().unwrap();
    let read = concat!(
        "read(\"",
        env!("CARGO_MANIFEST_DIR"),
        "/gp/nearpoints.gp\");"
    );
    let prints = |line: &str| {
        gp(
            &format!("{read}\nE = ellinit([0,0,1,-7,6]);\nprint({line})"),
            directory.path(),
        )
    };
    for (call, expected) in [
        ("np_hall(10^16, \"--merit 40\")[1][3]", "1641843"),
        (
            "np_cubes(2*10^5, \"--value 39\")[1][1]",
            "[-159380, 134476, 117367]",
        ),
        ("np_fermat(5, 20)[1][1]", "[13, 16, 17]"),
        (
            "#np_near(-x^3 + 2*y^3 + 3*z^3, 1, \"--max-value 1 --exclude y\")",
            "2",
        ),
        (
            "#np_points([x^3 + 17, x], 9.) - #hyperellratpoints([x^3 + 17, x], 9)",
            "1",
        ),
        ("#np_points(x^3 + 9*y^3 + 73*z^3, 10^4)", "17"),
        (
            "np_points([1, x^3], 10) == np_points(\"y^2 + x^3*y = 1\", 10)",
            "1",
        ),
        (
            "np_points(xa^3 + xb^3 - 9, 30) == np_points(x^3 + y^3 - 9, 30)",
            "1",
        ),
        (
            "np_points(x^3 + n, 30, \"--set n=17\") == np_points(top^3 + 17, 30)",
            "1",
        ),
        (
            "np_sorted([\"a\", \"x10\", \"w\", \"x2\", \"y\"])",
            r#"["y", "w", "a", "x2", "x10"]"#,
        ),
        (
            "[iferr(np_points(y^2 - x^3 - c, 9), e, 0) | c <- [1e-5, I, Mod(1, 7), x + O(x^2)]]",
            "[0, 0, 0, 0]",
        ),
        (
            "#np_points([x^2 + 5*y^2 - z^2, x^2 - 5*y^2 - w^2], 50)",
            "12",
        ),
        (
            "Set([[P[1]/P[3], P[2]/P[3]^2] | P <- [r[1] | r <- np_points(E, 999)], P[3]]) == Set(ellratpoints(E, 999))",
            "1",
        ),
        (
            "np_integers(ellinit([0, -2]), 10^30)",
            "[[[3, -5], 3], [[3, 5], 3]]",
        ),
        (
            "np_recognize(x^3 + y^3 - 6, [37., 17.]/21, 1e-20, 10^9)[1][1]",
            "[37, 17, 21]",
        ),
    ] {
        assert_eq!(prints(call), (expected.into(), String::new()), "{call}");
    }
    let (printed, messages) = prints("iferr(np_points(\"x'; touch made; '\", 9), e, \"refused\")");
    assert!(
        printed == "refused" && messages.starts_with("error: "),
        "{messages}"
    );
    assert!(!directory.path().join("made").exists());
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

/// PARI 2.15 can miss points where the degree of `4 f + h^2` is odd, and refuses singular curves. So
/// every curve is checked by a plain loop too.
#[test]
#[ignore = "needs PARI/GP"]
fn pairs_of_every_degree_have_the_affine_points_of_hyperellratpoints() {
    let script = r#"
        setrand(14); H = 20;
        of_degree(d) = if(d < 0, 0, (random(3) + 1) * (2*random(2) - 1) * x^d + sum(i = 0, d - 1, (random(7) - 3) * x^i));
        curves = vector(1000, i, simplify([of_degree(i % 10 - 1), of_degree(i \ 10 % 6 - 1)]));
        for(i = 1, #curves, write("curves.txt", if(#variables(curves[i]), curves[i], [[c] | c <- curves[i]])));
        system(Str(getenv("NEARPOINTS"), " points --batch curves.txt --height ", H, " --quiet --format gp --output list.gp"));
        ours = vector(#curves, i, List());
        weight(c) = max(1, max(if(c[1], (poldegree(c[1]) + 1) \ 2), if(c[2], poldegree(c[2]))));
        foreach(read("list.gp"), r, my([X, Y, Z] = r[1]); if(Z, listput(ours[r[3]], [X/Z, Y/Z^weight(curves[r[3]])])));
        xs = Set(concat(vector(H, b, [a/b | a <- [-H..H]])));
        plain(c) = Set(concat([[[t, s] | s <- nfroots(, y^2 + subst(c[2], x, t)*y - subst(c[1], x, t))] | t <- [t | t <- xs, issquare(subst(4*c[1] + c[2]^2, x, t))]]));
        wrong = 0; compared = 0; differs = 0;
        {for(i = 1, #curves, my(c = curves[i], g = 4*c[1] + c[2]^2, own = Set(Vec(ours[i])));
            wrong += own != if(#[t | t <- xs, issquare(subst(g, x, t))], plain(c), []);
            my(theirs = iferr(Set(hyperellratpoints(c, H)), e, 0));
            if(theirs === 0, next);
            compared++;
            differs += theirs != own;
            wrong += theirs != own && (poldegree(g) % 2 == 0 || #setminus(theirs, own)))}
        print([wrong, compared > 800, differs < 100]); write("/dev/stderr", [compared, differs])"#;
    let (printed, messages) = gp(script, tempfile::tempdir().unwrap().path());
    assert_eq!(printed, "[0, 1, 1]", "{messages}");
    println!("curves that PARI takes, and on which it misses points: {messages}");
}

#[test]
#[ignore = "needs PARI/GP"]
fn thue_equations_agree_with_pari() {
    // Each line has a form, and all its solutions by PARI's unconditional method.
    let script = "default(parisizemax, 10^9);
        setrand(1); n = 0;
        while (n < 1000, d = 3 + (n % 4 == 0); \\
            f = Pol(vector(d + 1, i, random(13) - 6)); m = subst(f, x, random(5) - 2); \\
            if (poldegree(f) == d && polisirreducible(f) && abs(m) < 60, n++; \\
                print(y^d * subst(f, x, x / y) - m, \";\", thue(thueinit(f, 1), m))))";
    let (printed, _) = gp(script, tempfile::tempdir().unwrap().path());
    let heights = Heights::new(1.into(), Integer::from(10).pow(50)).unwrap();
    for (equation, expected) in printed.lines().map(|line| line.split_once(';').unwrap()) {
        let search = Integers::new(&[equation], None, heights).unwrap();
        let (records, _) = Run::new(&search).threads(1).sorted().unwrap();
        let mut found = Vec::from_iter(records.into_iter().map(|own| own.point));
        let expected: Vec<[i64; 2]> = serde_json::from_str(expected).unwrap();
        let mut expected = Vec::from_iter(expected.iter().map(|own| own.map(Integer::from)));
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "{equation}");
    }
    assert_eq!(printed.lines().count(), 1000);
}
