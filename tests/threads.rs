//! Tests how the library uses threads. The tests need a process of their own, in which nothing else
//! starts rayon's global pool.

use std::sync::mpsc;

use allocation_counter::measure;
use collatz_iter::survey::{Survey, total_stopping_time_records, verify};
use collatz_iter::{BigUint, General, total_stopping_time};
use rayon::ThreadPoolBuilder;

#[test]
fn small_work_does_not_start_the_global_pool() {
    for rule in [General::new(2, 3, 1).unwrap(), General::new(2, 3, 5).unwrap()] {
        let survey = Survey::with_rule(-50..=100, rule);
        let _ = (survey.longest(), survey.highest(), survey.histogram(), survey.cycles());
        let _ = (survey.records(), survey.class_records(), survey.clone().summaries().last());
        survey.for_each(drop);
    }
    let _ = (verify(-50..=100), total_stopping_time_records().nth(8));
    let _ = total_stopping_time(BigUint::from(3u8).pow(5000));
    assert!(ThreadPoolBuilder::new().build_global().is_ok());
}

#[test]
fn offers_to_a_busy_pool_do_not_pile_up() {
    let pool = ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let ((began, has_begun), (release, released)) = (mpsc::channel(), mpsc::channel::<()>());
    pool.spawn(move || _ = began.send(()).map(|()| released.recv()));
    has_begun.recv().unwrap();
    pool.install(|| {
        let work = || _ = Survey::new(1..100_000).histogram();
        (0..10).for_each(|_| work());
        assert_eq!(measure(|| (0..10).for_each(|_| work())).bytes_current, 0);
    });
    drop(release);
}
