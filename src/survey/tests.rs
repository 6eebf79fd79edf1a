//! Compares every question under every ending with the plain walk, on ranges that the range kernel
//! answers.
//!
//! A rule builds its kernel only after heavy use, and the kernel may decline to answer. The public
//! API hides both facts. So these tests build the kernel first, and count the starts that it
//! answers.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;

use futures::StreamExt;
use futures::executor::block_on;
use itertools::{Itertools, iproduct};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::answers::{AnswerKind, Answers};
use super::pieces::{Pieces, Sizing};
use super::questions::FallSearch;
use super::{Cycle, Cycles, Ends, Job, Record, Report, Survey};
use crate::integers::Wide;
use crate::iter::walk::plain_walk::{any_branches, plain_walk};
use crate::iter::walk::{End, Outcome, Stops, Target};
use crate::kernels::budget::Budget;
use crate::kernels::engine::Branch;
use crate::kernels::engine::range::{Goal, RangeKernel, SmallStarts};
use crate::rules::{Piecewise, erase};

const TARGETS: [Target; 3] = [Target::One, Target::BelowStart, Target::Repeat];

/// A range of this length is cut into pieces that double, and the last of them holds a whole block.
const LENGTH: i64 = 9000;

/// What the plain walk finds for one start.
struct Walked {
    start: i64,
    outcome: Outcome,
    peak: i128,
    /// The term nearest zero and the number of odd terms, if the trajectory ends in a cycle.
    cycle: Option<(i128, u64)>,
}

fn walk(rule: &Piecewise, start: i64, stops: &Stops) -> Option<Walked> {
    let (outcome, terms) = plain_walk(erase(rule).map()?, start.into(), stops)?;
    let peak = *terms.iter().rev().max_by_key(|term| term.unsigned_abs())?;
    let lap = match outcome.end {
        End::Cycle { length } => &terms[terms.len() - length as usize..],
        _ => &[],
    };
    let least = lap.iter().min_by_key(|term| (term.unsigned_abs(), **term < 0));
    let odd_steps = lap.iter().filter(|&term| term & 1 == 1).count() as u64;
    Some(Walked { start, outcome, peak, cycle: least.map(|&least| (least, odd_steps)) })
}

fn records_of(values: impl Iterator<Item = (i64, i128)>) -> Vec<(i64, i128)> {
    let mut best = None;
    let is_record = |&(_, value): &(i64, i128)| {
        let is_better = Some(value.unsigned_abs()) > best;
        best = best.max(Some(value.unsigned_abs()));
        is_better
    };
    values.filter(is_record).collect()
}

/// If `start` falls to an earlier start of a survey that begins at `lowest`, returns its greatest
/// magnitude up to the fall. Returns `None` if the plain walk overflows.
fn fall(rule: &Piecewise, start: i64, lowest: i64, stops: &Stops) -> Option<Option<i128>> {
    let stops = Stops { target: Target::BelowStart, ..stops.clone() };
    let (outcome, terms) = plain_walk(erase(rule).map()?, start.into(), &stops)?;
    let falls = start > 1 && outcome.end == End::Reached && *terms.last()? >= lowest.into();
    Some(terms.iter().map(|term| term.abs()).max().filter(|_| falls))
}

/// Returns what a report of cycles should hold for these starts: its cycles, and its counters.
fn cycles_of(all: &[&Walked]) -> (Vec<Cycle<i64>>, [u64; 3]) {
    let sizes = all.iter().counts_by(|it| it.cycle);
    let found = all.iter().unique_by(|it| it.cycle).filter_map(|it| {
        let ((least, odd_steps), End::Cycle { length }) = (it.cycle?, it.outcome.end) else {
            return None;
        };
        let starts = sizes[&it.cycle] as u64;
        Some(Cycle { least: least.into(), length, first_start: it.start, starts, odd_steps })
    });
    let count = |end| all.iter().filter(|it| it.outcome.end == end).count() as u64;
    (found.collect(), [End::Limit, End::Escaped, End::Halted].map(count))
}

fn parts_of(cycles: Cycles<i64>) -> (Vec<Cycle<i64>>, [u64; 3]) {
    (cycles.found, [cycles.limited, cycles.escaped, cycles.halted])
}

/// Builds the kernel, and returns the fraction of the survey's starts that it answers.
fn kernel_share(survey: &Survey<i64, &Piecewise>) -> f64 {
    let (scope, rule) = (&survey.scope, erase(&survey.rule));
    for _ in 0..100 {
        let map = rule.map().unwrap();
        RangeKernel::record_starts(map, scope.goal(), 1 << 14, &mut { Budget::ENDLESS });
    }
    let (mut pieces, mut known) =
        (Pieces::new(scope.starts.clone(), Sizing::Fixed { bits: 14 }), 0);
    while let Some(mut piece) = pieces.take(&Budget::ENDLESS) {
        let kind = AnswerKind::Outcome;
        let answers = Answers::compute(kind, scope, rule, &mut piece, Budget::ENDLESS, None);
        if let Answers::Outcomes(outcomes) = answers {
            known += outcomes.flatten().count();
        }
    }
    known as f64 / survey.clone().count() as f64
}

/// Builds the kernel, and then checks the items and every fold. Returns the fraction of the starts
/// that the kernel answers, or `None` if the plain walk overflows.
fn check(rule: &Piecewise, starts: Range<i64>, stops: Stops) -> Option<f64> {
    let mut survey = Survey::with_rule(starts.clone(), rule);
    survey.scope.stops = stops.clone();
    let share = kernel_share(&survey);
    check_as_it_is(rule, starts, stops).map(|()| share)
}

/// Checks the items and every fold, with the tables that the rule has so far.
fn check_as_it_is(rule: &Piecewise, starts: Range<i64>, stops: Stops) -> Option<()> {
    let all = starts.clone().map(|start| walk(rule, start, &stops)).collect::<Option<Vec<_>>>()?;
    let falls = all.iter().map(|it| fall(rule, it.start, starts.start, &stops));
    let falls = falls.collect::<Option<Vec<_>>>()?;
    let searched = all.iter().zip(falls).filter_map(|(it, fall)| fall.is_none().then_some(it));
    let searched = searched.collect_vec();
    let mut survey = Survey::with_rule(starts.clone(), rule);
    survey.scope.stops = stops.clone();
    let case = format!("{rule} on {starts:?} with {stops:?}");

    let items = || all.iter().map(|it| (it.start, it.outcome));
    assert!(survey.clone().eq(items()), "{case}");
    assert!(survey.clone().step_by(3).eq(items().step_by(3)), "{case}");
    assert!(
        block_on(survey.clone().into_stream().collect::<Vec<_>>()) == items().collect_vec(),
        "{case}"
    );

    let is_reached = |it: &&Walked| match stops.target {
        Target::Repeat => !matches!(it.outcome.end, End::Limit | End::Escaped),
        _ => it.outcome.end == End::Reached,
    };
    let (reached, unreached): (Vec<_>, Vec<_>) = all.iter().partition(is_reached);
    let mut ends = Ends::default();
    unreached.iter().for_each(|it| ends.count(it.outcome.end));
    let (mut counts, mut least) = (BTreeMap::new(), BTreeMap::new());
    for Walked { start, outcome, .. } in &reached {
        *counts.entry(outcome.steps).or_default() += 1;
        least.entry(outcome.steps).or_insert(*start);
    }
    let (histogram, classes) = (survey.histogram(), survey.class_records());
    assert_eq!((histogram.counts, histogram.ends), (counts, ends), "{case}");
    assert_eq!((classes.least, classes.ends), (least, ends), "{case}");

    let (table, longest) = (survey.records(), survey.longest());
    let found = table.records.iter().map(|it| (it.start, it.value.into())).collect_vec();
    let steps = reached.iter().map(|it| (it.start, it.outcome.steps.into()));
    assert_eq!((found, table.ends), (records_of(steps), ends), "{case}");
    assert_eq!((longest.record.as_ref(), longest.ends), (table.records.last(), ends), "{case}");

    let mut ends = Ends::default();
    searched.iter().filter(|it| !is_reached(it)).for_each(|it| ends.count(it.outcome.end));
    let (table, highest) = (survey.peak_records(), survey.highest());
    let peaks = records_of(all.iter().map(|it| (it.start, it.peak)));
    let peaks = peaks.into_iter().map(|(start, peak)| Record { start, value: peak.into() });
    assert_eq!((&table.records, table.ends), (&peaks.collect_vec(), ends), "{case}");
    assert_eq!((highest.record.as_ref(), highest.ends), (table.records.last(), ends), "{case}");

    if stops.target == Target::Repeat {
        let survey = survey.until_one();
        let (every, found) = (cycles_of(&all.iter().collect_vec()), cycles_of(&searched));
        assert!(
            every.0.iter().map(|it| it.first_start).eq(found.0.iter().map(|it| it.first_start))
        );
        assert_eq!(parts_of(survey.cycles()), every, "{case}");
        assert_eq!(parts_of(survey.find_cycles()), found, "{case}");
    }
    Some(())
}

fn seeded(cases: u32) -> TestRunner {
    let rng_seed = RngSeed::Fixed(27);
    TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..Config::default() })
}

fn rule_of(branches: &[Option<Branch>]) -> Piecewise {
    let formula = |branch: &Option<Branch>| match branch {
        Some(it) => format!("({}n{:+})/{}", it.multiplier, it.addend, it.divisor),
        None => "halt".to_owned(),
    };
    branches.iter().map(formula).join(", ").parse().unwrap()
}

#[test]
fn surveys_of_random_rules_are_those_of_the_plain_walk() {
    let first = (prop_oneof![0..40_000i64, 0..1i64 << 24, 0..1i64 << 40], any::<bool>());
    let max_steps = prop_oneof![2 => Just(300u64), 1 => 0..80u64];
    let cases = (any_branches(), first, max_steps, prop::option::weighted(0.3, 1..3000i128));
    let answered = TARGETS.map(|_| Cell::new(0));
    let result = seeded(30).run(&cases, |(branches, first, max_steps, headroom)| {
        let (rule, (magnitude, is_negative)) = (rule_of(&branches), first);
        let first = if is_negative { -magnitude } else { magnitude };
        let max_value = headroom.map(|factor| Wide::Small(factor * i128::from(magnitude)));
        for (target, answered) in TARGETS.into_iter().zip(&answered) {
            let stops = Stops { target, max_steps, max_value: max_value.clone() };
            let share = check(&rule, first..first + LENGTH, stops);
            answered.update(|count| count + u32::from(share > Some(0.5)));
        }
        Ok(())
    });
    result.unwrap();
    assert!(answered.iter().all(|count| count.get() >= 10), "{answered:?}");
}

#[test]
fn the_kernel_answers_most_starts_of_rules_that_people_survey() {
    let cases = [
        ("n/2, 3n-1", 1 << 20, 900),
        ("n/2, 3n+1", -(1 << 30), 900),
        // The step limit cuts many trajectories short.
        ("n/2, 3n+5", 1 << 17, 120),
        ("n/3, (4n+2)/3, (4n+1)/3", 1 << 22, 900),
        // The base is the modulus itself.
        ("200k -> k, else k + ceil(k/200)", 1 << 16, 300),
    ];
    for ((text, first, max_steps), target) in iproduct!(cases, TARGETS) {
        let stops = Stops { max_steps, ..Stops::at(target) };
        let share = check(&text.parse().unwrap(), first..first + LENGTH, stops).unwrap();
        assert!(share > 0.5, "{text} {target:?}: {share}");
    }
}

/// Under 3n+1999 the cycles have large terms, so the kernel knows only a bound on the steps. With
/// the lower limit, that bound often exceeds the limit although the true steps do not.
#[test]
fn a_landing_on_a_cycle_is_not_taken_for_its_entry() {
    for (max_steps, target) in iproduct!([400, 2000], [Target::One, Target::Repeat]) {
        let stops = Stops { max_steps, ..Stops::at(target) };
        check(&"n/2, 3n+1999".parse().unwrap(), 1 << 20..(1 << 20) + LENGTH, stops).unwrap();
    }
}

/// Under this rule, the start 16667 reaches 1 in one step, although it is not small.
#[test]
fn no_jump_skips_one() {
    let (rule, stops) = ("n/2, (3n-49999)/2".parse().unwrap(), Stops::at(Target::One));
    assert_eq!(walk(&rule, 16_667, &stops).unwrap().outcome.steps, 1);
    check(&rule, 12_000..12_000 + LENGTH, Stops { max_steps: 300, ..stops }).unwrap();
}

#[test]
fn surveys_are_right_where_the_kernel_begins_and_ends() {
    let rule = "n/2, 3n+5".parse().unwrap();
    let edges = [0, 1 << 14, 1 << 53, 1 << 54, 1 << 55, i64::MAX - 1500];
    for (edge, sign, target) in iproduct!(edges, [1, -1], TARGETS) {
        check(&rule, sign * edge - 1500..sign * edge + 1500, Stops::at(target)).unwrap();
    }
}

/// With so large an addend, the multipliers alone do not say whether a term is below a small start.
#[test]
fn stopping_times_are_right_where_the_addend_matters() {
    for (text, first) in iproduct!(["n/2, 3n+30001", "n/2, 3n-30001"], [20_000, -90_000, 1 << 21]) {
        let stops = Stops { max_steps: 200, ..Stops::at(Target::BelowStart) };
        check(&text.parse().unwrap(), first..first + LENGTH, stops).unwrap();
    }
}

#[test]
fn an_ordinary_survey_builds_its_kernel() {
    for target in TARGETS {
        let rule = "n/2, 3n+7".parse::<Piecewise>().unwrap();
        let mut survey = Survey::with_rule(1..200_000, &rule);
        survey.scope.stops.target = target;
        let kernel = || RangeKernel::of(erase(&rule).map().unwrap(), survey.scope.goal());
        assert!(kernel().is_none());
        let _ = survey.longest();
        assert!(kernel().is_some(), "{target:?}");
    }
}

#[test]
fn a_stream_builds_the_kernel_in_small_parts() {
    let rule = "n/2, 3n+17021".parse::<Piecewise>().unwrap();
    let (map, goal) = (erase(&rule).map().unwrap(), Goal::Cached { stops_at_one: true });
    while RangeKernel::of(map, goal).is_none() {
        let mut budget = Budget::new(1 << 15);
        RangeKernel::record_starts(map, goal, 1 << 14, &mut budget);
        assert!(budget.spent() < 1 << 20, "{}", budget.spent());
    }
}

/// Under these rules, most trajectories pass through 0.
#[test]
fn surveys_go_on_past_a_zero_that_the_rule_leaves() {
    let rules = ["3k -> k-1, 3k+1 -> k, 3k+2 -> k", "2k -> k+1, 2k+1 -> k", "halt, (n-1)/2"];
    for (text, target) in iproduct!(rules, TARGETS) {
        let stops = Stops { max_steps: 300, ..Stops::at(target) };
        check(&text.parse().unwrap(), 16_000..16_000 + LENGTH, stops).unwrap();
    }
}

#[test]
fn small_surveys_of_new_rules_are_those_of_the_plain_walk() {
    let first = prop_oneof![Just(1), -300..300i64, -20_000..20_000i64, Just((1 << 17) - 300)];
    let max_steps = prop_oneof![2 => Just(300u64), 1 => 0..40u64];
    let cases = (any_branches(), first, max_steps, prop::option::weighted(0.3, 1..99_999i128));
    let cached = Cell::new(0);
    let result = seeded(100).run(&cases, |(branches, first, max_steps, max_value)| {
        let (rule, starts) = (rule_of(&branches), first..first + 300);
        for target in TARGETS {
            let stops = Stops { target, max_steps, max_value: max_value.map(Wide::Small) };
            check_as_it_is(&rule, starts.clone(), stops);
        }
        // The surveys have filled the cache, so it has these entries without any effort.
        let (map, mut budget) = (erase(&rule).map().unwrap(), Budget::ENDLESS);
        let last = starts.end - 1..starts.end;
        let small = SmallStarts::new(map, Goal::BelowStart, last, starts.end, &mut budget);
        cached.update(|count| count + u32::from(small.is_some() && budget.spent() == 0));
        Ok(())
    });
    result.unwrap();
    assert!(cached.get() > 60, "{cached:?}");
}

/// These cycles are long, and have terms beyond the cache. The second range makes the cache grow.
#[test]
fn small_surveys_are_right_under_large_addends() {
    for (text, target) in iproduct!(["n/2, 3n+17021", "n/2, (3n+3299)/2"], TARGETS) {
        let rule = text.parse().unwrap();
        for starts in [-20..80, 40_000..40_080] {
            check_as_it_is(&rule, starts, Stops::at(target)).unwrap();
        }
    }
}

#[test]
fn each_start_that_the_sieve_drops_falls_within_the_limits() {
    let lowest = prop_oneof![Just(1), -99..99i64, 1..1i64 << 20];
    let first = prop_oneof![1i64 << 17..1 << 23, 1i64 << 17..1 << 56];
    let max_steps = prop_oneof![Just(300u64), 0..60u64, 40..90u64];
    // Under most random rules the starts fall within a few steps, and so never meet the step limit.
    let slow_rule = "n/2, 3n+5".parse::<Piecewise>().unwrap();
    let slow_branches = erase(&slow_rule).map().unwrap().branches.to_vec();
    let branches = prop_oneof![3 => any_branches(), 1 => Just(slow_branches)];
    let cases = (branches, lowest, first, max_steps, 0..20u32, 0..26u32);
    let sifted = Cell::new(0);
    let result =
        seeded(150).run(&cases, |(branches, lowest, first, max_steps, headroom, length)| {
            let (rule, ceiling) = (rule_of(&branches), i128::from(first) << (2 * headroom));
            let survey =
                Survey::with_rule(lowest..first + (3000 << length), &rule).max_steps(max_steps);
            let mut pieces = Pieces::new(survey.scope.starts.clone(), Sizing::Fixed { bits: 11 });
            pieces.rest.start = first.into();
            let piece = pieces.take(&Budget::ENDLESS).unwrap();
            let kept = FallSearch::default().sift(&survey.scope, erase(&rule), &piece, ceiling);
            let Some(kept) = kept else { return Ok(()) };
            for index in (0..piece.len()).filter(|index| kept.binary_search(index).is_err()) {
                let peak = fall(&rule, first + index as i64, lowest, &survey.scope.stops).flatten();
                prop_assert!(
                    peak.is_some_and(|peak| peak < ceiling),
                    "{rule} at {first} + {index}"
                );
            }
            sifted.update(|count| count + u32::from(kept.len() < piece.len() / 10));
            Ok(())
        });
    result.unwrap();
    assert!(sifted.get() > 40, "{sifted:?}");
}

/// The ranges are long enough for the sieve. Only the starts that do not fall are walked in full.
#[test]
fn long_searches_and_their_shards_are_those_of_the_plain_walk() {
    let cases = [
        ("n/2, 3n+5", 1, u64::MAX),
        ("n/2, 3n+1", -50, 70),
        ("n/2, 3n+1", 60_000, 70),
        ("n/2, -3n+1", 1, 99),
        ("n/3, 4n+2, 4n+1", 40_000, 200),
        ("n/2, 3n+1, n/2, 3n+1, n/2, 3n+1, n/2, halt", 1, 99),
    ];
    for (text, lowest, max_steps) in cases {
        let (rule, starts) = (text.parse().unwrap(), lowest..170_000);
        let stops = Stops { max_steps, ..Stops::at(Target::Repeat) };
        let falls = starts.clone().map(|start| fall(&rule, start, lowest, &stops).unwrap());
        let (mut searched, mut peaks) = (Vec::new(), Vec::new());
        for (start, fall) in starts.clone().zip(falls) {
            searched.extend(fall.is_none().then(|| walk(&rule, start, &stops).unwrap()));
            peaks.push((start, fall.unwrap_or_else(|| searched.last().unwrap().peak)));
        }
        let survey = Survey::with_rule(starts, &rule).max_steps(max_steps);
        let search = FallSearch::default();
        let piece = Pieces::new(160_000.into()..170_000.into(), Sizing::Fixed { bits: 20 });
        let piece = { piece }.take(&Budget::ENDLESS).unwrap();
        assert!(search.sift(&survey.scope, erase(&rule), &piece, 1 << 30).is_some(), "{text}");

        let cycles = survey.find_cycles();
        assert_eq!(cycles, in_shards(Job::find_cycles(&survey)), "{text}");
        assert_eq!(parts_of(cycles), cycles_of(&searched.iter().collect_vec()), "{text}");
        let table = survey.peak_records();
        assert_eq!(table, in_shards(Job::peak_records(&survey)), "{text}");
        let table = survey.until_repeat().peak_records();
        let expected = records_of(peaks.into_iter()).into_iter().map(|(start, _)| start);
        assert!(table.records.iter().map(|it| it.start).eq(expected), "{text}");
    }
}

fn in_shards<A: Report>(job: Job<'_, A>) -> A {
    let mut merged = A::default();
    (0..7).for_each(|index| merged.merge(job.clone().shard(index, 7).run()));
    merged
}
