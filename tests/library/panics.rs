//! Tests that a caught panic loses no item, and that a panic names its cause and the caller's line.

use std::cell::Cell;
use std::fmt::Debug;
use std::panic::{self, AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Once;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use collatz_iter::prelude::*;
use collatz_iter::survey::{Histogram, Job, Report};
use collatz_iter::{BigInt, Int, Overflow, ReversibleRule, Rule, Standard, iterate};
use futures::StreamExt;
use futures::executor::block_on;

use crate::common::two_to;

/// The rule 3n+1, which panics once, after the given number of results.
struct FailsOnce(AtomicI64);

impl FailsOnce {
    fn count_down(&self) {
        if self.0.fetch_sub(1, Relaxed) == 0 {
            resume_unwind(Box::new("the rule has failed"));
        }
    }
}

impl Rule for FailsOnce {
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        self.count_down();
        Standard.step(n)
    }
}

impl ReversibleRule for FailsOnce {
    fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> {
        Standard.predecessors(n).inspect(|_| self.count_down())
    }
}

/// Collects the items. After a panic, it simply asks for the next item again.
fn collect_despite_panics<I: Iterator>(mut items: I) -> Vec<I::Item> {
    let mut next = || catch_unwind(AssertUnwindSafe(|| items.next())).ok();
    std::iter::from_fn(|| next().or_else(&mut next).unwrap()).collect()
}

/// Lets the rule panic at many different points of `run`, which must always give the same result.
fn check_failures<A: PartialEq + Debug>(run: impl Fn(&FailsOnce) -> A) {
    let never = FailsOnce(AtomicI64::new(-1));
    let expected = run(&never);
    let calls = -1 - never.0.load(Relaxed);
    for failure in (0..calls).step_by(calls as usize / 150 + 1) {
        assert_eq!(run(&FailsOnce(failure.into())), expected, "after {failure} calls");
    }
}

#[test]
fn iterators_of_terms_go_on_after_a_panic_of_their_rule() {
    for start in [BigInt::from(27), BigInt::from(-1000), two_to(130) - 1] {
        fn terms<'a>(start: &BigInt, rule: &'a FailsOnce) -> Hailstone<BigInt, &'a FailsOnce> {
            Hailstone::with_rule(start.clone(), rule)
        }
        check_failures(|rule| collect_despite_panics(terms(&start, rule).until_one()));
        check_failures(|rule| collect_despite_panics(terms(&start, rule).until_one().odd_terms()));
        check_failures(|rule| {
            collect_despite_panics(terms(&start, rule).until_repeat().residues(7))
        });
        check_failures(|rule| {
            let mut parities = terms(&start, rule).parities();
            let mut taken = 0..300;
            let next = || parities.next().filter(|_| taken.next().is_some());
            collect_despite_panics(std::iter::from_fn(next))
        });
    }
}

#[test]
fn a_batch_of_starts_survives_a_panic_of_its_source() {
    check_failures(|rule| {
        let times = Hailstone::with_rule(27u64, rule).total_stopping_times();
        let mut taken = 0;
        collect_despite_panics(times.take_until(|_| {
            taken += 1;
            taken == 500
        }))
    });
}

#[test]
fn trees_go_on_after_a_panic_of_their_rule() {
    fn tree(rule: &FailsOnce) -> ReverseTree<u64, &FailsOnce> {
        ReverseTree::with_rule(1, rule).max_depth(14)
    }
    check_failures(|rule| collect_despite_panics(tree(rule)));
    check_failures(|rule| collect_despite_panics(tree(rule).depth_first()));
    check_failures(|rule| collect_despite_panics(tree(rule).levels()));
    check_failures(|rule| collect_despite_panics(tree(rule).widths()));
    check_failures(|rule| collect_despite_panics(tree(rule).max_value(5000).widths()));
}

#[test]
fn surveys_go_on_after_a_panic_of_their_rule() {
    check_failures(|rule| collect_despite_panics(Survey::with_rule(1..40, rule)));
    check_failures(|rule| collect_despite_panics(Survey::with_rule(1..40, rule).summaries()));
    check_failures(|rule| {
        let mut outcomes = Survey::with_rule(1..30, rule).into_stream();
        collect_despite_panics(std::iter::from_fn(|| block_on(outcomes.next())))
    });
}

#[test]
fn a_job_covers_every_start_after_a_panic_on_any_thread() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for failure in [0, 3000, 700_000, 1_500_000, 2_500_000] {
        let rule = FailsOnce(failure.into());
        let job = Job::histogram(&Survey::with_rule(1..40_000, &rule));
        let mut histogram = Histogram::default();
        pool.install(|| collect_despite_panics(job)).into_iter().for_each(|it| histogram.merge(it));
        assert!(rule.0.load(Relaxed) < 0);
        assert_eq!(histogram, Survey::new(1..40_000).histogram());
    }
}

/// Runs `work`, which must panic in this file. Returns the message.
#[track_caller]
fn message_from_this_file<A>(work: impl FnOnce() -> A) -> String {
    thread_local!(static IS_HERE: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            IS_HERE.set(panic.location().is_some_and(|place| place.file() == file!()));
            earlier(panic);
        }));
    });
    let payload = catch_unwind(AssertUnwindSafe(work)).err().expect("the work panics");
    assert!(IS_HERE.take(), "the panic points into another file");
    *payload.downcast().unwrap()
}

#[test]
fn an_overflow_in_a_fold_points_at_the_caller() {
    let terms = || Hailstone::new(27u8).until_one();
    let values = || ReverseTree::new(1u8).max_depth(9).values();
    let messages = [
        message_from_this_file(|| terms().max()),
        message_from_this_file(|| terms().min()),
        message_from_this_file(|| terms().fold(0, u8::max)),
        message_from_this_file(|| terms().for_each(drop)),
        message_from_this_file(|| terms().odd_terms().max()),
        message_from_this_file(|| terms().odd_terms().reduce(u8::min)),
        message_from_this_file(|| values().max()),
        message_from_this_file(|| ReverseTree::new(1u8).prune(|_| false).values().last()),
    ];
    assert!(messages.iter().all(|message| message.contains("does not fit `u8`")));
}

#[test]
fn a_fold_of_an_endless_source_names_an_ending() {
    let terms = || Hailstone::new(27u64);
    let messages = [
        message_from_this_file(|| terms().count()),
        message_from_this_file(|| terms().parities().last()),
        message_from_this_file(|| terms().parities().max()),
        message_from_this_file(|| terms().residues(5).min()),
    ];
    assert!(messages.iter().all(|message| message.contains("until_one")));
    assert!(message_from_this_file(|| iterate(1, |n| n % 7 + 1).max()).contains("take_until"));
}
