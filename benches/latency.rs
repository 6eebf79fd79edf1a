//! Measures how long the library's streams and futures make other tasks wait.
//!
//! This benchmark has two parts. `polls` polls each future for up to several seconds, and prints
//! the time of the longest poll. `timeouts` prints how long a 10 ms timeout really takes to fire,
//! on a tokio runtime with one thread.

mod common;

use std::future::ready;
use std::pin::pin;
use std::task::{Context, Waker};
use std::time::{Duration, Instant};

use collatz_iter::prelude::*;
use collatz_iter::survey::{
    Survey, peak_records, stopping_time_records, total_stopping_time_records,
};
use collatz_iter::{BigUint, General, Hailstone, Piecewise, rule_fn};
use futures::{Stream, StreamExt, stream};

const TIMEOUT: Duration = Duration::from_millis(10);
const POLLING_TIME: Duration = Duration::from_secs(4);
const ROUNDS: usize = 30;

async fn time_to_fire(work: impl Future) -> Duration {
    let began = Instant::now();
    assert!(tokio::time::timeout(TIMEOUT, work).await.is_err(), "the work finished too soon");
    began.elapsed()
}

async fn report<F: Future<Output: Send> + Send + 'static>(name: &str, work: impl Fn() -> F) {
    let (mut direct, mut spawned) = (Duration::ZERO, Duration::ZERO);
    for _ in 0..ROUNDS {
        direct = direct.max(time_to_fire(work()).await);
        spawned = spawned.max(tokio::spawn(time_to_fire(work())).await.expect("no panic"));
    }
    println!("{name:42} worst of {ROUNDS}: {direct:8.1?}, in a spawned task {spawned:8.1?}");
}

fn spin(time: Duration) {
    let began = Instant::now();
    while began.elapsed() < time {}
}

async fn sleep_between(mut items: impl Stream + Unpin) -> Duration {
    let began = Instant::now();
    while items.next().await.is_some() {
        tokio::time::sleep(Duration::from_millis(1)).await;
    }
    began.elapsed()
}

/// Compares `into_stream` with `stream::iter` when the consumer sleeps between items. Meanwhile,
/// each of 40 other tasks works for the duration `turn`, yields, and repeats.
async fn sleeping_consumer(turn: Duration) {
    let busy = || async move {
        loop {
            spin(turn);
            tokio::task::yield_now().await;
        }
    };
    let tasks: Vec<_> = (0..40).map(|_| tokio::spawn(busy())).collect();
    let theirs = tokio::spawn(sleep_between(stream::iter(0..200))).await.expect("no panic");
    let ours = tokio::spawn(sleep_between((0..200).into_stream())).await.expect("no panic");
    let ratio = ours.div_duration_f64(theirs);
    println!(
        "a sleeping consumer, beside turns of {turn:?}: {ratio:.2} times as long as with stream::iter"
    );
    tasks.iter().for_each(tokio::task::JoinHandle::abort);
}

/// Polls `work` until it is done or [`POLLING_TIME`] has passed. Prints the time of the longest
/// poll.
fn longest_poll(name: &str, work: impl Future) {
    let (mut work, mut context) = (pin!(work), Context::from_waker(Waker::noop()));
    let (began, mut longest, mut is_done) = (Instant::now(), Duration::ZERO, false);
    while !is_done && began.elapsed() < POLLING_TIME {
        let poll_began = Instant::now();
        is_done = work.as_mut().poll(&mut context).is_ready();
        longest = longest.max(poll_began.elapsed());
    }
    println!("{name:48} longest poll in {:6.1?}: {longest:.1?}", began.elapsed());
}

fn polls() {
    let rule = |p: i64, a: i64, b: i64| General::new(p, a, b).expect("a legal rule");
    longest_poll(
        "records of total stopping time",
        total_stopping_time_records().into_stream().count(),
    );
    longest_poll("records of stopping time", stopping_time_records().into_stream().count());
    longest_poll("records of peaks", peak_records().into_stream().count());
    let surveys = [
        (1, rule(2, 3, 1), u64::MAX),
        (-(1 << 40), rule(2, 3, 1), u64::MAX),
        (1, rule(2, 5, 1), u64::MAX),
        (1, rule(2, 3, 17_021), u64::MAX),
        (1 << 40, rule(50_021, 1, 1), 200_000),
        (1, rule(2, 1, 20_418_745_869), 10),
    ];
    for (first, rule, max_steps) in surveys {
        let name = format!("a survey from {first} under {:?}", rule.parameters());
        let survey = Survey::with_rule(first..i64::MAX, rule).max_steps(max_steps);
        longest_poll(&name, survey.into_stream().count());
    }
    let diverging = Hailstone::with_rule(BigUint::from(7u8), rule(2, 5, 1)).until_one();
    longest_poll("the terms of 5n+1 from 7", diverging.into_stream().count());
    let huge = Hailstone::new((BigUint::ONE << 10_000_000u32) - 1u8).until_one();
    longest_poll("outcome_async, 10^7 bits", huge.outcome_async());
    let ones = (BigUint::ONE << 5_000_000u32) - 1u8;
    longest_poll("summary_async, 5·10^6 bits", Hailstone::new(ones).until_one().summary_async());
    let summaries = Survey::with_rule(1u64.., rule(2, 5, 1)).summaries();
    longest_poll("the summaries of 5n+1", summaries.into_stream().count());
    let sweep = (1..20_000).step_by(202).map(|addend| {
        let survey = Survey::with_rule(1..100_000, rule(2, 3, addend));
        survey.clone().until_repeat().into_stream().chain(survey.until_below_start().into_stream())
    });
    longest_poll("surveys of many rules", stream::iter(sweep).flatten().count());

    let hydra = Hailstone::with_rule(8, "floor(3n/2)".parse::<Piecewise>().expect("a legal rule"));
    longest_poll("the parities of Hydra", hydra.clone().parities().into_stream().count());
    longest_poll("the residues of Hydra", hydra.residues(24).into_stream().count());
    longest_poll("the parities of a start of 10^7 bits", huge.parities().into_stream().count());
    // The levels are kept, because freeing a wide level is the consumer's work.
    let mut levels = Vec::new();
    let tree = ReverseTree::new(1u128).max_depth(70).levels().into_stream();
    longest_poll("the levels of a tree", tree.map(|level| levels.push(level)).count());

    let slow = rule_fn(|n| {
        spin(Duration::from_millis(1));
        if n.bit(0) { 3 * n + 1 } else { n / 2 }
    });
    let terms = Hailstone::with_rule(27, slow).until_one().max_steps(160);
    longest_poll("outcome_async, steps of 1 ms", terms.outcome_async());
}

fn main() {
    if common::wanted("polls") {
        polls();
    }
    if common::wanted("timeouts") {
        timeouts();
    }
}

#[tokio::main(flavor = "current_thread")]
async fn timeouts() {
    let million_bits = Hailstone::new(BigUint::from(3u8).pow(631_000));
    let ten_million_ones = Hailstone::new((BigUint::ONE << 10_000_000u32) - 1u8);
    let five = General::new(2, 5, 1).expect("a legal rule");
    let one_start = || stream::iter([million_bits.current().clone()]);
    let words = || Hailstone::new(27u64).into_stream();

    report("into_stream, words", || words().count()).await;
    report("into_stream, 10^6 bits", || million_bits.clone().into_stream().count()).await;
    report("total_stopping_times, words", || stream::iter(1u64..).total_stopping_times().count())
        .await;
    report("total_stopping_times, 10^6 bits", || one_start().total_stopping_times().count()).await;
    report("outcome_async, 5n+1 from 7", || {
        Hailstone::with_rule(7, five.clone()).until_one().outcome_async()
    })
    .await;
    report("outcome_async, 10^6 bits", || million_bits.clone().until_one().outcome_async()).await;
    report("outcome_async, 10^7 bits", || ten_million_ones.clone().until_one().outcome_async())
        .await;
    report("records", || total_stopping_time_records().into_stream().count()).await;
    report("a survey of 5n+1", || Survey::with_rule(1..99, five.clone()).into_stream().count())
        .await;
    report("quick items, then items of 15 ms", || {
        let cost = |index: &u32| spin(Duration::from_millis(if *index > 300 { 15 } else { 0 }));
        (0..).inspect(cost).into_stream().count()
    })
    .await;
    report("buffered(64)", || words().map(ready).buffered(64).count()).await;
    report("ready_chunks(1000)", || words().ready_chunks(1000).count()).await;
    report("a loop over outcome_async", || async {
        for start in 1u64.. {
            Hailstone::new(start).until_one().outcome_async().await;
        }
    })
    .await;
    report("a loop over short streams", || async {
        for start in 1u64.. {
            (start..start + 2).into_stream().count().await;
        }
    })
    .await;
    for micros in [0, 20, 200] {
        sleeping_consumer(Duration::from_micros(micros)).await;
    }
}
