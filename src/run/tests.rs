use super::{
    mock::{Mock, record, stage},
    *,
};
use ControlFlow::{Break, Continue};
use std::sync::atomic::Ordering::Relaxed;

const HUGE: u128 = 10_u128.pow(13);

#[test]
fn results_do_not_depend_on_the_threads() {
    let mock = Mock::new(&[(0, 1, 99), (1, 1, 99), (0, 100, 5000), (1, 100, 5000)]);
    let mut expected = Vec::new();
    for equation in 0..2 {
        for height in (7..=5000).step_by(7) {
            expected.extend([1, 2].map(|x| record(equation, [x, 0, height])));
        }
    }
    for threads in [0, 1, 2, 7, usize::MAX] {
        let (records, summary) = Run::new(&mock).threads(threads).sorted().unwrap();
        assert_eq!(records, expected);
        assert!(summary.is_complete());
        assert_eq!(summary.finished, [stage(0, 1, 5000), stage(1, 1, 5000)]);
        assert_eq!(summary.share_done, Some(1.0));

        let mut streamed = Vec::new();
        let summary = Run::new(&mock).threads(threads).stream(|record| {
            streamed.push(record);
            Continue(())
        });
        assert_eq!(summary.unwrap().found, expected.len() as u64);
        streamed.sort_by(Record::output_order);
        assert_eq!(streamed, expected);
    }
}

#[test]
fn a_search_with_no_stage_is_complete() {
    let (records, summary) = Run::new(&Mock::new(&[])).sorted().unwrap();
    assert!(records.is_empty() && summary.is_complete());
}

#[test]
fn the_earliest_plan_error_comes_before_any_result() {
    let mock = Mock::new(&[(0, 1, 99), (0, 100, 199), (0, 200, 299)]).refusing_from(100);
    let mut given = 0;
    let outcome = Run::new(&mock).threads(3).stream(|_| {
        given += 1;
        Continue(())
    });
    assert_eq!(outcome.unwrap_err().to_string(), "refused at 100");
    assert_eq!(given, 0);
}

#[test]
fn a_result_is_streamed_while_its_unit_runs_and_break_is_final() {
    let mock = Mock::new(&[(0, 1, HUGE)]).with_unit(|_, height, sink| {
        sink.found(record(0, [0, 0, height]))?;
        loop {
            sink.pulse()?;
        }
    });
    let mut given = 0;
    let summary = Run::new(&mock).threads(4).stream(|_| {
        given += 1;
        Break(())
    });
    assert_eq!(summary.unwrap().stop, Some(Stop::Declined));
    assert_eq!(given, 1);
}

#[test]
fn a_cancelled_run_keeps_its_results_and_says_what_remains() {
    let flag = AtomicBool::new(false);
    let stages = [(0, 1, 10), (0, 11, 20), (0, 21, 30), (0, 31, 40)];
    let mock = Mock::new(&stages).with_unit(|_, height, sink| {
        flag.store(height == 25, Relaxed);
        sink.found(record(0, [0, 0, height]))
    });
    let (records, summary) = Run::new(&mock).threads(1).cancel(&flag).sorted().unwrap();
    assert_eq!(records.len(), 25);
    assert_eq!(summary.stop, Some(Stop::Cancelled));
    assert_eq!(summary.finished, [stage(0, 1, 20)]);
    assert_eq!(summary.unfinished, [stage(0, 21, 40)]);
    assert!((summary.share_done.unwrap() - 216.0 / 400.0).abs() < 1e-9);

    let (records, summary) = Run::new(&mock).cancel(&flag).sorted().unwrap();
    assert!(records.is_empty());
    assert_eq!(summary.unfinished, [stage(0, 1, 40)]);
}

#[test]
fn a_cancel_after_the_last_unit_changes_nothing() {
    let flag = AtomicBool::new(false);
    let mock = Mock::new(&[(0, 1, 1)]).with_unit(|_, _, _| {
        flag.store(true, Relaxed);
        Continue(())
    });
    assert!(
        Run::new(&mock)
            .cancel(&flag)
            .sorted()
            .unwrap()
            .1
            .is_complete()
    );
}

#[test]
fn progress_is_reported_and_can_cancel() {
    let flag = AtomicBool::new(false);
    let mock = Mock::new(&[(0, 1, 9), (0, 10, HUGE)]).with_unit(|_, _, _| Continue(()));
    let run = Run::new(&mock).cancel(&flag).on_progress(|progress| {
        if progress.height == 10 && progress.seconds_left.is_some() {
            flag.store(true, Relaxed);
        }
    });
    let (_, summary) = run.sorted().unwrap();
    assert_eq!(summary.unfinished, [stage(0, 10, HUGE)]);
}

#[test]
fn too_many_results_stop_a_sorted_run() {
    let mock = Mock::new(&[(0, 1, 70)]);
    assert!(
        Run::new(&mock)
            .sorted_limit(20)
            .sorted()
            .unwrap()
            .1
            .is_complete()
    );
    let (records, summary) = Run::new(&mock).sorted_limit(19).sorted().unwrap();
    assert_eq!(records.len(), 19);
    assert_eq!(summary.stop, Some(Stop::TooManyResults));
}

#[test]
fn a_unit_that_ignores_break_is_not_finished() {
    let mock = Mock::new(&[(0, 1, 1)]).with_unit(|_, _, sink| {
        let _ = sink.found(record(0, [0, 0, 1]));
        Continue(())
    });
    let summary = Run::new(&mock).stream(|_| Break(())).unwrap();
    assert_eq!(summary.unfinished, [stage(0, 1, 1)]);
}

#[test]
fn undecided_items_are_counted_and_capped() {
    let mock = Mock::new(&[(0, 100, 199)])
        .with_unit(|_, height, sink| sink.undecided(format!("cell {height}")));
    let (_, summary) = Run::new(&mock).threads(3).sorted().unwrap();
    assert!(!summary.is_complete() && summary.unfinished.is_empty());
    assert_eq!(summary.undecided_count, 100);
    let least: Vec<_> = (100..120).map(|height| format!("cell {height}")).collect();
    assert_eq!(summary.undecided, least);
}

#[test]
fn a_panic_never_looks_like_success() {
    let mock = Mock::new(&[(0, 1, HUGE)]).with_unit(|_, height, _| {
        assert!(height != 50, "bad cell {height}");
        Continue(())
    });
    let panicked = Some(Stop::Panicked("bad cell 50".into()));
    assert_eq!(
        Run::new(&mock).threads(3).sorted().unwrap().1.stop,
        panicked
    );
    assert_eq!(Run::new(&mock).threads(3).first().unwrap().1.stop, panicked);

    let mock = Mock::new(&[(0, 1, HUGE)]);
    let panicked = Some(Stop::Panicked("bad callback".into()));
    let summary = Run::new(&mock).stream(|_| panic!("bad callback"));
    assert_eq!(summary.unwrap().stop, panicked);
    let run = Run::new(&mock).on_progress(|_| panic!("bad callback"));
    assert_eq!(run.stream(|_| Continue(())).unwrap().stop, panicked);
}

#[test]
fn first_plans_nothing_above_its_result() {
    let mock = Mock::new(&[(0, 1, 4), (0, 5, 30), (0, 31, HUGE)]).refusing_from(31);
    let (best, summary) = Run::new(&mock).first().unwrap();
    assert_eq!(best, Some(record(0, [1, 0, 7])));
    assert!(summary.is_complete());
    assert_eq!(summary.found, 1);
}

#[test]
fn first_prefers_height_then_equation_then_coordinates() {
    let stages = [(2, 1, 20), (1, 1, 20), (0, 1, 8), (0, 9, 20)];
    for (least_heights, expected) in [([12, 9, 9], 1), ([9, 9, 9], 0), ([9, 9, 8], 2)] {
        let mock = Mock::new(&stages).with_unit(|equation, height, sink| {
            if height >= least_heights[equation] {
                sink.found(record(equation, [1, 0, height]))?;
                sink.found(record(equation, [-(equation as i64), 0, height]))?;
            }
            Continue(())
        });
        for threads in [1, 4] {
            let (best, _) = Run::new(&mock).threads(threads).first().unwrap();
            let point = [-(expected as i64), 0, least_heights[expected]];
            assert_eq!(best, Some(record(expected, point)));
        }
    }
}

#[test]
fn first_with_no_result_is_complete() {
    let (best, summary) = Run::new(&Mock::new(&[(0, 1, 3), (0, 4, 6)]))
        .first()
        .unwrap();
    assert!(best.is_none() && summary.is_complete());
}

#[test]
fn an_estimate_samples_a_huge_search_and_cuts_endless_units() {
    let mock = Mock::new(&[(0, 1, HUGE)]).with_unit(|_, _, sink| {
        loop {
            sink.pulse()?;
            thread::yield_now();
        }
    });
    let estimate = Run::new(&mock).threads(1).estimate().unwrap();
    assert_eq!(
        (estimate.units, estimate.threads, estimate.stop),
        (HUGE as u64, 1, None)
    );
    assert!(estimate.seconds >= 0.99e17, "no less than the model");
}
