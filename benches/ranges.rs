//! Compares surveys under rules other than 3n+1 with the loops that a user would write instead.
//!
//! Everything runs on one thread. Each survey gets a new rule, so its time includes building the
//! rule's tables.

mod common;

use std::hint::black_box;
use std::ops::Range;

use collatz_iter::survey::{Histogram, Survey};
use collatz_iter::{Piecewise, Rule};
use common::{compare, loops, survey_loops, timed, wanted};

const STARTS: i64 = 10_000_000;

fn survey(starts: &Range<i64>, rule: &str) -> Survey<i64, Piecewise> {
    Survey::with_rule(starts.clone(), rule.parse().expect("the rule is valid"))
}

/// The sum of the steps of all the starts that the histogram counts.
fn sum_of_steps(histogram: Histogram) -> u64 {
    histogram.counts.iter().map(|(steps, count)| steps * count).sum()
}

/// The sum of the steps of the items that reach their target.
fn sum_of_items(survey: Survey<i64, impl Rule>) -> u64 {
    survey.filter_map(|(_, outcome)| outcome.steps_if_reached()).sum()
}

/// Compares the stopping times of `starts`. `step` is the rule for the loop. If the starts are
/// negative, it is the rule for their magnitudes.
fn stopping_times(name: &str, starts: &Range<i64>, rule: &str, step: impl Fn(i64) -> i64) {
    // A survey gives 0 steps to the start 1, so the loop leaves it out.
    let magnitudes = match starts.start {
        ..0 => 1 - starts.end..1 - starts.start,
        first => first.max(2)..starts.end,
    };
    let peer = || survey_loops::sum_of_stopping_times(magnitudes.clone(), &step);
    let ours = || survey(starts, rule).until_below_start();
    compare(&format!("stopping times, {name}"), &peer, &|| sum_of_steps(ours().histogram()));
    compare(&format!("stopping times as items, {name}"), &peer, &|| sum_of_items(ours()));
}

/// Compares every question, for a range that begins at 1 or ends at -1.
fn questions(name: &str, starts: Range<i64>, rule: &str, step: impl Fn(i64) -> i64) {
    let (last, ours) = (starts.end - starts.start, || survey(&starts, rule));
    compare(
        &format!("cycles, {name}"),
        &|| survey_loops::cycle_shares(last, &step).iter().map(|&(_, count)| count * count).sum(),
        &|| ours().cycles().found.iter().map(|cycle| cycle.starts * cycle.starts).sum(),
    );
    compare(
        &format!("longest to a repeat, {name}"),
        &|| survey_loops::longest_to_repeat(last, &step).1,
        &|| ours().until_repeat().longest().record.map_or(0, |record| record.value),
    );
    stopping_times(name, &starts, rule, &step);
    // The loop follows a trajectory past 1, as `until_repeat` does. It has no counterpart for
    // negative starts, because a survey takes those in the opposite order.
    if starts.start > 0 {
        let peer = || survey_loops::peak_records(last, &step).last().map_or(0, |&it| it as u64);
        compare(&format!("peak records, {name}"), &peer, &|| {
            ours().until_repeat().peak_records().records.last().map_or(0, |it| it.start as u64)
        });
        compare(&format!("highest, {name}"), &peer, &|| {
            ours().highest().record.map_or(0, |record| record.start as u64)
        });
    }
}

fn all_cases() {
    let three_n_plus = |addend: i64| {
        let (multiplier, addend) = black_box((3, addend));
        move |term| loops::step(term, multiplier, addend)
    };
    for addend in [-1, 5, 1999, 1] {
        let name = format!("3n{addend:+}");
        questions(&name, 1..STARTS + 1, &format!("n/2, {name}"), three_n_plus(addend));
    }
    questions("3n-5 below zero", -STARTS..0, "n/2, 3n-5", three_n_plus(5));
    // In most other ranges of this size, some term overflows the loop's `i64`.
    let far = 1 << 40..(1 << 40) + STARTS / 10;
    stopping_times("3n+5 from 2^40", &far, "n/2, 3n+5", three_n_plus(5));
    let part = far.end..far.end + STARTS / 200;
    compare(
        "steps to the end, 3n+5 from 2^40",
        &|| part.clone().map(|start| loops::steps_to_end(start, three_n_plus(5))).sum(),
        &|| survey(&part, "n/2, 3n+5").map(|(_, outcome)| outcome.steps).sum(),
    );

    let thirds = |term: i64| match term % 3 {
        0 => term / 3,
        1 => (4 * term + 2) / 3,
        _ => (4 * term + 1) / 3,
    };
    questions("modulus 3", 1..STARTS + 1, "n/3, (4n+2)/3, (4n+1)/3", thirds);
    let slow = |term: i64| if term % 200 == 0 { term / 200 } else { term + term / 200 + 1 };
    questions("modulus 200", 1..STARTS / 10 + 1, "200k -> k, else k + ceil(k/200)", slow);
}

/// Under this rule, every second start begins a new cycle.
fn growth() {
    let time = |last: i64| timed(|| survey(&(1..last), "n+1, n-1").cycles().found.len()).1;
    let ratio = time(STARTS) / time(STARTS / 10);
    println!("growth: ten times as many cycles take {ratio:.1} times as long");
}

fn main() {
    #[cfg(feature = "rayon")]
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("no pool has started");
    all_cases();
    if wanted("growth") {
        growth();
    }
}
