//! Tests the library's streams and futures.
//!
//! They must give the same results as the iterators and the blocking methods. During long work they
//! must also *pause*, or *give way*: they wake their own task and return `Pending`, so that the
//! executor can run other tasks. A *survey* asks a question about every start in a range.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use collatz_iter::prelude::*;
use collatz_iter::survey::{self, Survey};
use collatz_iter::{BigInt, Hailstone, Piecewise, stopping_time, total_stopping_time};
use futures::executor::block_on;
use futures::future::FusedFuture;
use futures::stream::FusedStream;
use futures::{FutureExt, Stream, StreamExt, stream};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common::{any_map, any_start, seeded, trajectory, two_to};
use crate::oracle::Map;

/// A waker that counts how often it is woken.
struct Wakes(AtomicUsize);

impl Wake for Wakes {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

/// Polls `future` up to `most` times, and returns how often it returned `Pending`. Also checks that
/// the future woke its task once for each `Pending`.
fn pauses(future: impl Future, most: usize) -> usize {
    let wakes = Arc::new(Wakes(AtomicUsize::new(0)));
    let (waker, mut future) = (Waker::from(wakes.clone()), pin!(future));
    let mut context = Context::from_waker(&waker);
    let pauses = (0..most).take_while(|_| future.as_mut().poll(&mut context).is_pending()).count();
    assert_eq!(wakes.0.load(Ordering::Relaxed), pauses);
    pauses
}

fn collect<S: Stream>(stream: S) -> Vec<S::Item> {
    block_on(stream.collect())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn streams_equal_iterators(
        start in any_start(), map in any_map(), below_start: bool, limit in 0..900u64,
    ) {
        let ours = trajectory(start, map.rule(), below_start).max_steps(limit);
        prop_assert_eq!(block_on(ours.outcome_async()), ours.outcome());
        prop_assert_eq!(collect(ours.clone().into_stream()), ours.clone().collect_vec());
        let residues = ours.clone().residues(12);
        prop_assert_eq!(collect(residues.clone().into_stream()), residues.collect_vec());
        let is_last = |n: &BigInt| n % 32 == BigInt::ZERO;
        let streamed = collect(ours.clone().into_stream().take_until_inclusive(is_last));
        prop_assert_eq!(streamed, ours.take_until(is_last).collect_vec());
    }

    #[test]
    fn streamed_stopping_times_equal_the_folds(starts in prop::collection::vec(any_start(), 0..9)) {
        let expected = |fold: fn(BigInt) -> Option<u64>| {
            starts.iter().map(|start| (start.clone(), fold(start.clone()))).collect_vec()
        };
        let source = stream::iter(starts.clone());
        prop_assert_eq!(source.clone().stopping_times().size_hint(), source.size_hint());
        prop_assert_eq!(collect(source.clone().stopping_times()), expected(stopping_time));
        prop_assert_eq!(collect(source.total_stopping_times()), expected(total_stopping_time));
    }
}

#[test]
fn endless_quick_items_give_way() {
    let source = || stream::iter(1u64..);
    // The source alone never pauses, so the pauses below come from the library.
    assert_eq!(pauses(source().take(500_000).count(), 100), 0);
    assert_eq!(pauses(Hailstone::new(27).into_stream().count(), 500), 500);
    assert_eq!(pauses((1u64..).into_stream().count(), 500), 500);
    assert_eq!(pauses(source().take_until_inclusive(|_| false).count(), 500), 500);
    assert_eq!(pauses(source().records_by_key(|_| 0).count(), 500), 500);
    assert_eq!(pauses(source().stopping_times().count(), 500), 500);
    assert_eq!(pauses(source().total_stopping_times().count(), 500), 500);
}

#[test]
fn slow_items_after_quick_ones_give_way_within_a_few() {
    let slow = AtomicUsize::new(0);
    // The items up to 300 are quick. The next 99 items take 2 ms each, and `slow` counts them.
    let cost = |&index: &u32| {
        if index > 300 && slow.fetch_add(1, Ordering::Relaxed) < 99 {
            std::thread::sleep(Duration::from_millis(2));
        }
    };
    let mut future = pin!((0..).inspect(cost).into_stream().count());
    while slow.load(Ordering::Relaxed) == 0 {
        assert!(future.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    }
    assert!(slow.load(Ordering::Relaxed) <= 5);
}

#[test]
fn a_pause_gets_through_combinators_and_loops_over_short_work() {
    let is_pending = |future: &mut (dyn Future<Output = usize> + Unpin)| {
        pin!(future).poll(&mut Context::from_waker(Waker::noop())).is_pending()
    };
    let terms = || Hailstone::new(27).into_stream();
    assert!(is_pending(&mut terms().map(std::future::ready).buffered(64).count()));
    assert!(is_pending(&mut terms().ready_chunks(1000).count()));
    let starts = || stream::iter(1u64..);
    assert!(is_pending(
        &mut starts().then(|n| Hailstone::new(n).until_one().outcome_async()).count()
    ));
    assert!(is_pending(&mut starts().then(|n| (n..n + 2).into_stream().count()).count()));
}

#[test]
fn surveys_and_records_give_way_within_an_item_and_lose_none() {
    let five = Map::new(2, 5, 1).rule();
    assert_eq!(pauses(Survey::with_rule(7..8, &five).into_stream().count(), 500), 500);
    assert_eq!(pauses(survey::total_stopping_time_records().into_stream().count(), 500), 500);
    assert!(
        survey::peak_records().take(30).eq(collect(survey::peak_records().into_stream().take(30)))
    );
    for survey in [
        Survey::with_rule(-9..99, five.clone()).max_steps(30_000),
        Survey::with_rule(-9..9999, Map::Shortcut.rule()),
    ] {
        let mut stream = survey.clone().into_stream();
        pauses(stream.by_ref().skip_while(|_| std::future::ready(true)).next(), 3);
        let rest = stream.into_inner().collect_vec();
        assert!(survey.clone().collect_vec().ends_with(&rest));
        assert!(survey.clone().eq(collect(survey.into_stream())));
    }
}

#[test]
fn one_slow_start_gives_way() {
    let huge: BigInt = two_to(1_000_000) - 1;
    let starts = || stream::iter([huge.clone()]);
    assert_eq!(pauses(Hailstone::new(huge.clone()).take(9999).into_stream().count(), 200), 200);
    assert_eq!(pauses(Hailstone::new(huge.clone()).until_one().outcome_async(), 200), 200);
    assert_eq!(pauses(starts().stopping_times().count(), 200), 200);
    assert_eq!(pauses(starts().total_stopping_times().count(), 200), 200);

    // Neither trajectory is expected to end. The first grows fast. The second only adds 2 at each
    // step, so its terms stay small.
    for map in [Map::new(2, 5, 1), Map::new(1 << 40, 1, 2)] {
        assert_eq!(pauses(trajectory(7, map.rule(), false).outcome_async(), 200), 200);
    }
}

#[test]
fn a_clone_made_midway_finishes_alike() {
    let trajectory = Hailstone::new(BigInt::from(3).pow(1_000_000)).until_one();
    let mut future = trajectory.outcome_async();
    assert_eq!(pauses(&mut future, 300), 300);
    assert_eq!([block_on(future.clone()), block_on(future)], [trajectory.outcome(); 2]);
}

#[test]
fn streams_and_the_future_are_fused() {
    /// Checks that `stream` yields one item, and then stays ended.
    fn check(mut stream: impl FusedStream + Unpin) {
        assert!(!stream.is_terminated() && block_on(stream.next()).is_some());
        assert!((0..3).all(|_| block_on(stream.next()).is_none() && stream.is_terminated()));
        assert_eq!(stream.size_hint(), (0, Some(0)));
    }
    // This iterator is not fused: it returns `Some(5)` and `None` in turn, for ever.
    let flickering = || {
        let mut items = [Some(5), None].into_iter().cycle();
        std::iter::from_fn(move || items.next().flatten())
    };
    check(flickering().into_stream());
    check(stream::iter(flickering()).take_until_inclusive(|_| false));
    check(stream::iter(flickering()).stopping_times());

    let mut future = Hailstone::new(27).until_one().outcome_async();
    assert!(
        !future.is_terminated() && block_on(&mut future).steps == 111 && future.is_terminated()
    );
    assert_eq!(pin!(future).poll(&mut Context::from_waker(Waker::noop())), Poll::Pending);
}

#[tokio::test]
async fn a_spawned_task_lets_its_timeout_fire() {
    let endless = stream::iter(1u64..).total_stopping_times().count();
    let task = tokio::spawn(tokio::time::timeout(Duration::from_millis(10), endless));
    assert!(task.await.unwrap().is_err());
}

fn hydra() -> Hailstone<u8, Piecewise> {
    Hailstone::with_rule(8, "floor(3n/2)".parse().unwrap())
}

/// Polls `stream` until it has paused twenty times within one item. Returns the items before that
/// one, and leaves the stream in its pause.
fn items_before_a_long_pause<S: Stream + Unpin>(stream: &mut S, most: usize) -> Vec<S::Item> {
    let (mut items, mut pauses) = (Vec::new(), 0);
    // A pause has up to 135 polls.
    while pauses < 20 * 135 {
        assert!(items.len() < most, "the stream never pauses within an item");
        match stream.poll_next_unpin(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(item) => {
                items.push(item.unwrap());
                pauses = 0;
            }
            Poll::Pending => pauses += 1,
        }
    }
    items
}

#[test]
fn residues_give_way_within_a_huge_jump_and_lose_nothing() {
    let mut stream = hydra().residues(6).into_stream();
    let items = items_before_a_long_pause(&mut stream, 1 << 25);
    let mut expected = hydra().residues(6);
    assert!(expected.by_ref().take(items.len()).eq(items));
    let expected = expected.take(5000).collect_vec();

    // A paused jump can be resumed, begun again by a clone, or left behind by the iterator.
    assert_eq!(collect(stream.clone().take(5000)), expected);
    let mut residues = stream.into_inner();
    assert_eq!(residues.nth(2000), Some(expected[2000]));
    assert!(residues.take(2999).eq(expected[2001..].iter().copied()));

    let mut stream = hydra().until_repeat().parities().into_stream();
    let taken = items_before_a_long_pause(&mut stream, 1 << 25).len();
    assert_eq!(collect(stream.take(500)), hydra().parities().skip(taken).take(500).collect_vec());
}

#[test]
fn levels_give_way_within_a_level_and_lose_nothing() {
    let tree = ReverseTree::new(1u128).max_depth(66);
    let mut stream = tree.clone().levels().into_stream();
    let levels = items_before_a_long_pause(&mut stream, 66);
    let mut expected = tree.levels();
    assert!(expected.by_ref().take(levels.len()).eq(levels.iter().cloned()));
    assert_eq!(stream.clone().into_inner().next(), expected.clone().next());
    assert_eq!(block_on(stream.next()), expected.next());
}

#[test]
fn one_poll_takes_at_most_16_slow_steps() {
    let steps = AtomicUsize::new(0);
    let slow = collatz_iter::rule_fn(|n| {
        steps.fetch_add(1, Ordering::Relaxed);
        std::thread::sleep(Duration::from_micros(1100));
        if n.bit(0) { 3 * n + 1 } else { n / 2 }
    });
    let check = |future: &mut (dyn Future<Output = ()> + Unpin)| {
        let mut future = pin!(future);
        loop {
            let is_done = future.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready();
            assert!(steps.swap(0, Ordering::Relaxed) <= 16);
            if is_done {
                break;
            }
        }
    };
    for (start, max_steps) in [(27, 160), (27, 20), (-75, u64::MAX)] {
        let terms = Hailstone::with_rule(start, slow).until_one().max_steps(max_steps);
        check(&mut terms.outcome_async().map(drop));
        check(&mut terms.clone().into_stream().count().map(drop));
        check(&mut terms.parities().into_stream().count().map(drop));
        let survey = Survey::with_rule(start..=start, slow).max_steps(max_steps);
        check(&mut survey.into_stream().count().map(drop));
    }
}
