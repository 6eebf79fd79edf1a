//! The library's API as its users write it. Compiles and passes with default features, and with
//! `futures`, `itertools` and `tokio` (macros, rt, time) as dev-dependencies.

use collatz_iter::prelude::*;
use collatz_iter::{
    BigInt, BigUint, End, General, Hailstone, Int, KNOWN_CYCLES, Overflow, ReverseTree,
    ReversibleRule, Rule, Shortcut, Standard, iterate, stopping_time, total_stopping_time,
};
use futures::StreamExt;
use itertools::Itertools;
use std::time::Duration;

fn rule(p: i64, a: i64, b: i64) -> General {
    General::new(p, a, b).unwrap()
}

fn predecessors(rule: impl ReversibleRule, n: i64) -> Vec<i64> {
    rule.predecessors(&n).map(Result::unwrap).collect()
}

#[test]
fn one_step_forward_and_back() {
    assert_eq!(Standard.step(&5), Ok(16));
    assert_eq!(Shortcut.step(&5), Ok(8));
    assert_eq!(rule(5, 2, 3).step(&4), Ok(11));
    assert_eq!(rule(2, -2, 1).step(&3), Ok(-5));
    let big: BigInt = "99999999999999999999".parse().unwrap();
    assert_eq!(Standard.step(&big).unwrap().to_string(), "299999999999999999998");

    assert_eq!(predecessors(Standard, 1), [2]);
    assert_eq!(predecessors(Standard, 4), [8, 1]);
    assert_eq!(predecessors(rule(-3, -2, -5), 3), [-9, -4]);
    assert_eq!(predecessors(rule(2, 5, 1), 16), [32, 3]);

    assert!(General::new(0, 3, 1).is_err());
    assert!(General::new(2, 0, 1).is_err());
    assert!(General::new(2, big, 1).is_ok());
}

#[test]
fn a_hailstone_is_endless_until_told_where_to_stop() {
    assert_eq!(Hailstone::new(4).take(7).collect_vec(), [4, 2, 1, 4, 2, 1, 4]);
    let six = [6, 3, 10, 5, 16, 8, 4, 2, 1];
    assert_eq!(Hailstone::new(6).take_until(|&n| n == 1).collect_vec(), six);
    assert_eq!(Hailstone::new(6).until_one().collect_vec(), six);
    assert_eq!(Hailstone::new(5).until_below_start().collect_vec(), [5, 16, 8, 4]);
    assert_eq!(Hailstone::new(-7).until_one().collect_vec(), [-7, -20, -10, -5, -14, -7]);
    assert_eq!(Hailstone::new(-5).take(5).collect_vec(), KNOWN_CYCLES[2]);
}

#[test]
fn a_clone_goes_its_own_way() {
    let mut walk = Hailstone::new(50);
    assert_eq!(walk.current(), &50);
    assert_eq!(walk.by_ref().take(3).collect_vec(), [50, 25, 76]);
    let mut fork = walk.clone();
    assert_eq!(fork.nth(1), Some(19));
    assert_eq!((walk.current(), fork.current()), (&76, &19));
}

#[test]
fn stopping_times_are_folds() {
    assert_eq!(stopping_time(27), Some(96));
    assert_eq!(total_stopping_time(27), Some(111));
    assert_eq!(total_stopping_time(0), None);
    assert_eq!(total_stopping_time(-56), None);
    assert!((0..5u64).all(|k| stopping_time(27 + (k << 59)) == Some(96)));
    assert_eq!(stopping_time(99_999_999_999_999_999_999u128), Some(114));

    let terms = |n: u64| Hailstone::new(n).until_one().count();
    assert_eq!((100..=1000).map(|n| (n, terms(n))).max_by_key(|pair| pair.1), Some((871, 179)));
    assert_eq!((11..=22).map(terms).max(), Some(21));

    let summary = Hailstone::new(27u8).until_one().summary();
    assert_eq!((summary.outcome.steps, summary.odd_steps), (111, 41));
    assert_eq!((summary.peak, summary.peak_step), (BigInt::from(9232), 77));

    let odd = Hailstone::with_rule(7, Shortcut).until_one().parities().take(4);
    assert_eq!(odd.collect_vec(), [true, true, true, false]);
}

#[test]
fn an_outcome_says_why_it_ended() {
    let end = |start: i64, rule: General| {
        let outcome = Hailstone::with_rule(start, rule).until_one().max_steps(1000).outcome();
        (outcome.end, outcome.steps, outcome.steps_if_reached())
    };
    assert_eq!(end(3, rule(2, 5, 1)), (End::Reached, 5, Some(5)));
    assert_eq!(end(17, rule(2, 5, 1)), (End::Cycle { length: 10 }, 10, None));
    assert_eq!(end(3, rule(2, 3, -9)), (End::Zero, 1, None));
    assert_eq!(end(7, rule(2, 5, 1)), (End::Limit, 1000, None));
}

#[test]
fn overflow_is_never_silent() {
    assert_eq!(total_stopping_time(113_383i32), Some(247));
    assert_eq!(total_stopping_time(u64::MAX), Some(863));
    assert_eq!(Hailstone::new(u64::MAX).until_one().count(), 864);
    assert_eq!(Hailstone::new(u64::MAX).next(), Some(u64::MAX));
    assert!(std::panic::catch_unwind(|| Hailstone::new(u64::MAX).nth(1)).is_err());

    let terms = Hailstone::new(85u8).checked().collect_vec();
    assert!(matches!(terms[..], [Ok(85), Err(_)]));
    assert!(Hailstone::new(159_487u32).until_one().checked().any(|term| term.is_err()));

    let big = (BigUint::from(1u8) << 1000u32) - 1u8;
    assert_eq!(Hailstone::new(big).until_one().last(), Some(BigUint::from(1u8)));
}

#[test]
fn the_reverse_tree_is_breadth_first() {
    assert_eq!(ReverseTree::new(16).max_depth(2).values().collect_vec(), [16, 32, 5, 64, 10]);
    let widths = ReverseTree::new(1u64).levels().map(|level| level.len()).take(11);
    assert_eq!(widths.collect_vec(), [1, 1, 1, 1, 1, 2, 2, 4, 4, 6, 6]);
    assert_eq!(ReverseTree::new(1u8).max_value(16).values().max(), Some(16));
    assert!(ReverseTree::new(1u8).checked().any(|node| node.is_err()));

    let deep = ReverseTree::new(16).max_depth(2).depth_first().map(|node| node.value);
    assert_eq!(deep.collect_vec(), [16, 32, 64, 5, 10]);

    let closing = ReverseTree::new(4).max_depth(3).find(|node| node.closes_cycle).unwrap();
    assert_eq!((closing.value, closing.depth, closing.parent), (2, 2, Some(1)));
    assert_eq!(
        ReverseTree::with_rule(0, rule(17, 2, -6)).max_depth(1).values().collect_vec(),
        [0, 3]
    );
}

#[test]
fn the_adapters_work_on_any_iterator() {
    assert_eq!((1..).take_until(|n| n * n > 10).collect_vec(), [1, 2, 3, 4]);
    let records = (1u64..).records_by_key(|&n| total_stopping_time(n));
    assert_eq!(records.take(8).collect_vec(), [1, 2, 3, 6, 7, 9, 18, 25]);

    let mut fibonacci = iterate((0, 1), |&(a, b)| (b, a + b));
    assert_eq!(fibonacci.nth(10), Some((55, 89)));
    assert_eq!(fibonacci.current(), &(55, 89));
    assert_eq!(fibonacci.clone().next(), fibonacci.next());
}

#[test]
fn a_rule_of_ones_own() {
    #[derive(Clone)]
    struct TwoAtOnce;

    impl Rule for TwoAtOnce {
        fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
            Shortcut.step(&Shortcut.step(n)?)
        }
    }

    assert_eq!(
        Hailstone::with_rule(3, TwoAtOnce).until_one().outcome().end,
        End::Cycle { length: 1 }
    );
}

#[tokio::test]
async fn streams_mirror_the_iterators() {
    let six = Hailstone::new(6).into_stream().take_until_inclusive(|&n| n == 1);
    assert_eq!(six.collect::<Vec<_>>().await, [6, 3, 10, 5, 16, 8, 4, 2, 1]);
    assert_eq!(ReverseTree::new(1).max_depth(5).into_stream().count().await, 7);

    let times = futures::stream::iter([27, 0]).total_stopping_times();
    assert_eq!(times.collect::<Vec<_>>().await, [(27, Some(111)), (0, None)]);
    assert_eq!(Hailstone::new(27).until_one().outcome_async().await.steps, 111);
}

#[tokio::test]
async fn a_timeout_cancels_endless_work() {
    let soon = Duration::from_millis(10);
    let endless = Hailstone::new(27u64).into_stream().count();
    assert!(tokio::time::timeout(soon, endless).await.is_err());

    let diverging = Hailstone::with_rule(7, rule(2, 5, 1)).until_one();
    assert!(tokio::time::timeout(soon, diverging.outcome_async()).await.is_err());
}
