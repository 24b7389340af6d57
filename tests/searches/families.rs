//! The labels of results, and sums that are ruled out.

use crate::support::*;
use nearpoints::{Cubes, Fermat, Hall, Heights, Method, Search};

fn labels(search: &dyn Search) -> Vec<String> {
    let labelled = records(search)
        .into_iter()
        .filter_map(|r| Some(format!("{} {}", r.height, r.family?)));
    labelled.collect()
}

#[test]
fn the_labels_of_hall_are_the_papers_comments() {
    let search = || Hall::new(Heights::up_to(10u128.pow(18))).unwrap();
    let expected = [
        "5234 birch5 t=-3",
        "8158 birch5 t=3",
        "93844 danilov t=-5",
        "384242766 birch5 t=-9",
        "390620082 birch5 t=9",
        "23415546067124892 scaled by 2",
        "322001299796379844 danilov t=10150883",
    ];
    assert_eq!(labels(&search()), expected);
    assert_eq!(records(&search().sporadic()).len(), 26 - expected.len());
}

#[test]
fn fermat_and_cubes_have_labels() {
    let fermat =
        |exponents, merit| Fermat::new(exponents, merit, Heights::up_to(1_000_000)).unwrap();
    assert_eq!(
        labels(&fermat("7..8", 9.into())),
        [
            "883698 scaled by 2",
            "629838 theorem5-mirror t=3",
            "629886 theorem5 t=3"
        ]
    );
    assert!(labels(&fermat("4", fraction(1, 3))).contains(&"80001 difference t=10".into()));
    let cubes = || Cubes::new(1.into(), 16.into(), Heights::up_to(50)).unwrap();
    let found = labels(&cubes());
    for label in [
        "7 cubes2 t=1",
        "9 cubes1 t=1",
        "12 cubes1 t=-1",
        "14 scaled by 2",
        "49 cubes2 t=2",
    ] {
        assert!(found.contains(&label.into()), "{found:?}");
    }
    assert!(labels(&cubes().sporadic()).is_empty());
    assert_eq!(
        records(&cubes().sporadic()).len() + found.len(),
        records(&cubes()).len()
    );
}

#[test]
fn only_sums_without_solutions_are_ruled_out() {
    let none = Cubes::new(13.into(), 14.into(), Heights::up_to(10u128.pow(18))).unwrap();
    assert!(none.description().notes[0].contains("modulo 9") && records(&none).is_empty());
    let mut ruled_out = 0;
    for (k, coefficients) in
        (1..40).flat_map(|k| [[1, 1, 1], [1, 7, 14], [1, 9, 1]].map(|c| (k, c)))
    {
        let search = Cubes::new(k.into(), k.into(), Heights::up_to(30)).unwrap();
        let search = search.coefficients(coefficients.map(Into::into)).unwrap();
        if !search.description().notes.is_empty() {
            assert!(records(&search.tuned(Method::Direct)).is_empty());
            ruled_out += 1;
        }
    }
    assert!(ruled_out > 30, "{ruled_out}");
}
