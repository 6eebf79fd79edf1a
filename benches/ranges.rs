//! Compares surveys under rules other than 3n+1 with the loops that a user would write instead.
//!
//! Everything runs on one thread. Each survey gets a new rule, so its time includes building the
//! rule's tables.

mod common;

use std::hint::black_box;
use std::ops::Range;

use collatz_iter::survey::{Histogram, Survey};
use collatz_iter::{BigInt, End, General, Hailstone, Piecewise, Rule};
use common::{compare, loops, survey_loops, timed, wanted};

const STARTS: i64 = 10_000_000;

/// The number of starts in a long search for cycles or peaks.
const SEARCHED: i64 = 100_000_000;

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
    for addend in [5, 1999] {
        let name = format!("3n{addend:+}");
        searches(&name, &format!("n/2, {name}"), three_n_plus(addend));
    }
    searches("modulus 3", "n/3, 4n+2, 4n+1", |term| match term % 3 {
        0 => term / 3,
        1 => 4 * term + 2,
        _ => 4 * term + 1,
    });
    let slow = |term: i64| if term % 200 == 0 { term / 200 } else { term + term / 200 + 1 };
    questions("modulus 200", 1..STARTS / 10 + 1, "200k -> k, else k + ceil(k/200)", slow);
}

/// Surveys many rules 3n+d with few starts each. The addends are spread evenly below 20,000.
fn sweeps() {
    for (last, stride) in [(100, 30), (1000, 102), (10_000, 402), (100_000, 798)] {
        let ours = |addend: i64| {
            Survey::with_rule(1..=last, General::new(2, 3, addend).expect("the rule is valid"))
        };
        let step = |addend: i64| move |term| loops::step(term, 3, addend);
        let compare_sums = |name: &str, peer: &dyn Fn(i64) -> u64, ours: &dyn Fn(i64) -> u64| {
            // The peer for the longest trajectory is slow, so it gets fewer rules.
            let stride = if ["longest", "items"].contains(&name) { 20 * stride } else { stride };
            let sum = |work: &dyn Fn(i64) -> u64| (1..20_000).step_by(stride).map(work).sum();
            compare(&format!("sweep of {last} starts: {name}"), &|| sum(peer), &|| sum(ours));
        };
        let shares = |d: i64| survey_loops::cycle_shares_of_3n_plus(last as u64, d as u64);
        compare_sums(
            "cycles",
            &|d| shares(d).iter().map(|&(least, count)| least * count).sum(),
            &|d| {
                let least = |least: &BigInt| u64::try_from(least).expect("the cycle is positive");
                ours(d).cycles().found.iter().map(|it| least(&it.least) * it.starts).sum()
            },
        );
        compare_sums("find_cycles", &|d| shares(d).len() as u64, &|d| {
            ours(d).find_cycles().found.len() as u64
        });
        let longest = |d| survey_loops::longest_to_repeat(last, step(d)).1;
        compare_sums("longest", &longest, &|d| {
            ours(d).until_repeat().longest().record.map_or(0, |record| record.value)
        });
        compare_sums("items", &longest, &|d| {
            ours(d).until_repeat().map(|(_, outcome)| outcome.steps).max().unwrap_or(0)
        });
        compare_sums(
            "peak records",
            &|d| survey_loops::peak_records(last, step(d)).len() as u64,
            &|d| ours(d).until_repeat().peak_records().records.len() as u64,
        );
        compare_sums(
            "stopping times",
            &|d| survey_loops::sum_of_stopping_times(2..last + 1, step(d)),
            &|d| sum_of_steps(ours(d).until_below_start().histogram()),
        );
    }
}

/// Compares the searches that drop a start when it falls to an earlier one.
fn searches(name: &str, rule: &str, step: impl Fn(i64) -> i64) {
    let ours = || survey(&(1..SEARCHED + 1), rule);
    let peaks = || survey_loops::peak_records(SEARCHED, &step).last().map_or(0, |&it| it as u64);
    compare(&format!("search: highest, {name}"), &peaks, &|| {
        ours().highest().record.map_or(0, |record| record.start as u64)
    });
    compare(&format!("search: peak records, {name}"), &peaks, &|| {
        ours().until_repeat().peak_records().records.last().map_or(0, |it| it.start as u64)
    });
    compare(
        &format!("search: find_cycles, {name}"),
        &|| survey_loops::cycle_search(SEARCHED, &step).len() as u64,
        &|| ours().find_cycles().found.len() as u64,
    );
}

/// The trajectory of 2^100000 under 3n + 2^100000 - 3 is a cycle. The peer knows that, and only goes
/// round it once.
fn huge_parameters() {
    let start = BigInt::ONE << 100_000u32;
    let addend = &start - 3;
    let peer = || {
        let (mut term, mut steps) = (start.clone(), 0);
        while steps == 0 || term != start {
            term = if term.bit(0) { term * 3 + &addend } else { term >> 1 };
            steps += 1;
        }
        steps
    };
    compare("huge parameters", &peer, &|| {
        let rule = General::new(2, 3, BigInt::clone(&addend)).expect("the rule is valid");
        match Hailstone::with_rule(start.clone(), rule).until_repeat().outcome().end {
            End::Cycle { length } => length,
            _ => 0,
        }
    });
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
    sweeps();
    huge_parameters();
    if wanted("growth") {
        growth();
    }
}
