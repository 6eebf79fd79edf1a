//! Tests *surveys*, which ask a question about every start in a range.
//!
//! Most tests compare a survey with the trajectories of its starts, computed one by one. A `Job`
//! does the work of a survey in *pieces*, which are short ranges of starts, and yields a *report*
//! for each piece. A job can be stopped and resumed. It can also be divided into *shards*, which
//! run separately. A *record* is a start whose value, such as its number of steps, exceeds that of
//! every earlier start.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::Range;

use collatz_iter::prelude::*;
use collatz_iter::survey::{self, Job, Record, Report, ResidueClasses, Survey};
use collatz_iter::{
    BigInt, End, Hailstone, KNOWN_CYCLES, VERIFIED_MINIMUM, stopping_time, total_stopping_time,
};
use itertools::Itertools;
use num_traits::Signed;
use proptest::prelude::*;

use crate::common::{any_map, any_start, seeded, two_to};
use crate::oracle::Map;
use crate::specialisations;

/// Returns each integer in `starts`, in order.
fn each(starts: &Range<BigInt>) -> impl Iterator<Item = BigInt> {
    itertools::iterate(starts.start.clone(), |n| n + 1).take_while(|n| *n < starts.end)
}

/// Checks the items, the histogram and the records of a survey against the trajectory of each
/// start. `limit` is the maximum number of steps for one start.
fn check(starts: Range<BigInt>, map: &Map, limit: Option<u64>) {
    let mut survey = Survey::with_rule(starts.clone(), map.rule());
    if let Some(limit) = limit {
        survey = survey.max_steps(limit);
    }
    let summary = |start: &BigInt| {
        Hailstone::with_rule(start.clone(), map.rule())
            .until_one()
            .max_steps(limit.unwrap_or(u64::MAX))
            .summary()
    };
    let all = each(&starts).map(|start| (summary(&start), start)).collect_vec();
    assert!(survey.clone().eq(all.iter().map(|(summary, start)| (start.clone(), summary.outcome))));

    let reached = all.iter().filter_map(|(summary, start)| {
        Some(Record { start: start.clone(), value: summary.outcome.steps_if_reached()? })
    });
    let unreached = (all.len() - reached.clone().count()) as u64;
    let counts = reached.clone().counts_by(|record| record.value);
    let counts: BTreeMap<u64, u64> =
        counts.into_iter().map(|(steps, n)| (steps, n as u64)).collect();
    let (histogram, longest, highest) = (survey.histogram(), survey.longest(), survey.highest());
    assert_eq!((histogram.counts, histogram.unreached), (counts, unreached));
    let least =
        reached.clone().unique_by(|record| record.value).map(|record| (record.value, record.start));
    let classes = survey.class_records();
    assert_eq!((classes.least, classes.ends), (least.collect(), histogram.ends));
    assert_eq!(longest.record, reached.records_by_key(|record| record.value).last());
    let missed = all.iter().filter(|(summary, _)| summary.outcome.end != End::Reached);
    let missed = missed.map(|(_, start)| start.clone()).collect_vec();
    let peaks = all.into_iter().map(|(summary, start)| Record { start, value: summary.peak });
    assert_eq!(highest.record, peaks.records_by_key(|record| record.value.abs()).last());
    assert_eq!(longest.unreached, unreached);
    let falls_to_earlier = |start: &BigInt| {
        let walked = map.walk(start, true, limit.unwrap_or(u64::MAX));
        *start > BigInt::ONE
            && walked.end == End::Reached
            && walked.terms.last() >= Some(&starts.start)
    };
    let searched = missed.into_iter().filter(|start| !falls_to_earlier(start));
    assert_eq!(highest.unreached, searched.count() as u64);
}

/// Checks that sharding, stopping and resuming do not change the result of `job`. The job is
/// divided into `count` shards. Each shard is stopped after `pause` pieces, and then resumed.
fn check_cuts<A: Report + Debug + PartialEq>(job: Job<'_, A>, count: u64, pause: usize) {
    let mut merged = A::default();
    for index in 0..count {
        let shard = job.clone().shard(index, count);
        let (mut interrupted, mut report) = (shard.clone(), A::default());
        interrupted.by_ref().take(pause).for_each(|piece| report.merge(piece));
        let rest = shard.resume(interrupted.remaining().start, &report).run();
        report.merge(rest);
        merged.merge(report);
    }
    assert_eq!(merged, job.run());
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn surveys_of_3n_plus_1_agree_with_each_start(middle in any_start(), reach in 0..700) {
        check(&middle - reach..middle + reach, &Map::standard(), None);
    }

    #[test]
    fn surveys_of_any_rule_agree_with_each_start(
        middle in any_start(), reach in 0..40, map in any_map(), limit in 0..150u64,
    ) {
        check(&middle - reach..middle + reach, &map, Some(limit));
    }

    #[test]
    fn cycles_are_those_of_the_naive_walk(first in -60..60i64, map in any_map(), limit in 0..90u64) {
        let (mut expected, mut limited) = (Vec::new(), 0);
        for start in first..first + 30 {
            let terms = itertools::iterate(BigInt::from(start), |n| map.step(n));
            let terms = terms.take(limit as usize + 1).collect_vec();
            let Some(repeated) = terms.iter().duplicates().next() else {
                limited += 1;
                continue;
            };
            let lap = terms.iter().skip_while(|&term| term != repeated).unique().collect_vec();
            let least = lap.iter().min_by_key(|term| (term.abs(), term.is_negative())).unwrap();
            let odd_steps = lap.iter().filter(|term| term.bit(0)).count() as u64;
            expected.push(((*least).clone(), lap.len() as u64, start, odd_steps));
        }
        let ours = Survey::with_rule(first..first + 30, map.rule()).max_steps(limit).cycles();
        let found = ours.found.iter().map(|cycle| (cycle.least.clone(), cycle.length, cycle.first_start, cycle.odd_steps));
        for cycle in &ours.found {
            prop_assert_eq!(cycle.starts as usize, expected.iter().filter(|other| other.0 == cycle.least).count());
        }
        prop_assert_eq!(found.collect_vec(), expected.into_iter().unique_by(|cycle| cycle.0.clone()).collect_vec());
        prop_assert_eq!(ours.limited, limited);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn cutting_a_job_anywhere_changes_nothing(
        first in prop_oneof![-3000..3000i64, 0..1i64 << 50], len in 0..600_000i64, count in 1..9u64, pause in 0..40usize,
    ) {
        let survey = Survey::new(first..first + len);
        check_cuts(Job::histogram(&survey), count, pause);
        check_cuts(Job::class_records(&survey), count, pause);
        check_cuts(Job::longest(&survey), count, pause);
        check_cuts(Job::highest(&survey), count, pause);
        check_cuts(Job::cycles(&Survey::new(first..first + len / 50)), count, pause);
        let other = Survey::with_rule(first..first + len / 5, Map::new(2, 3, 5).rule()).max_steps(400);
        for survey in [other.clone(), other.clone().until_below_start(), other.until_repeat()] {
            check_cuts(Job::histogram(&survey), count, pause);
            check_cuts(Job::records(&survey), count, pause);
            check_cuts(Job::peak_records(&survey), count, pause);
            check_cuts(Job::cycles(&survey), count, pause);
            check_cuts(Job::find_cycles(&survey), count, pause);
        }
        check_cuts(Job::verify(first - 9 * len..first + 9 * len), count, pause);
        let from_one = Survey::new(1..=9 * len);
        check_cuts(Job::records(&from_one), count, pause);
        check_cuts(Job::peak_records(&from_one), count, pause);
        check_cuts(Job::records(&from_one.until_below_start()), count, pause);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    /// A survey computes its starts either one at a time or in batches ahead of the caller. It
    /// changes between these methods as the caller takes and skips items.
    #[test]
    fn any_mixture_of_taking_and_skipping_gives_each_start_its_own_outcome(
        first in -3000..3000i64,
        map in prop_oneof![Just(Map::standard()), Just(Map::new(2, 3, 7))],
        moves in prop::collection::vec((0..2500usize, prop_oneof![0..10usize, 0..3000usize]), 1..5),
    ) {
        let rule = map.rule();
        let (mut survey, mut starts) = (Survey::with_rule(first..first + 12_000, &rule).max_steps(150), first..first + 12_000);
        let outcome = |start| (start, Hailstone::with_rule(start, &rule).until_one().max_steps(150).outcome());
        for (items, skipped) in moves {
            for _ in 0..items {
                prop_assert_eq!(survey.nth(skipped), starts.nth(skipped).map(outcome));
            }
            survey = survey.clone();
            prop_assert_eq!(survey.size_hint(), starts.size_hint());
        }
    }
}

#[test]
fn long_ranges_agree_with_each_start() {
    for first in [BigInt::from(-300), BigInt::from(77_032), two_to(33) + 5] {
        check(first.clone()..first + 300_000, &Map::standard(), None);
    }
}

#[test]
fn surveys_run_to_the_ends_of_their_types() {
    assert_eq!(
        Survey::new(0..=u8::MAX).last().map(|(start, outcome)| (start, outcome.steps)),
        Some((255, 47))
    );
    assert_eq!(
        Survey::new(i8::MIN..=i8::MAX).map(|(start, _)| start).collect_vec(),
        (i8::MIN..=i8::MAX).collect_vec()
    );
    assert_eq!(
        Survey::new(0..=u128::MAX).last().unwrap().1.steps_if_reached(),
        total_stopping_time(u128::MAX)
    );
    assert_eq!(Survey::new(0..=u128::MAX).size_hint(), (usize::MAX, None));
    assert!(survey::verify(u128::MAX - 9_999_999..=u128::MAX).exceptions.is_empty());
    assert!(survey::verify(i128::MIN..i128::MIN + 9_999_999).exceptions.is_empty());
    for edge in [two_to(128), -two_to(128)] {
        check_cuts(Job::verify(&edge - 300..&edge + 300), 7, 1);
        assert!((300..400).contains(&survey::verify(&edge - 300..&edge + 300).walked));
    }
}

#[test]
#[expect(clippy::reversed_empty_ranges)]
fn empty_and_reversed_ranges_have_no_starts() {
    for survey in [Survey::new(5..5), Survey::new(9..1), Survey::new(9..=1)] {
        assert_eq!((survey.longest().record, survey.count()), (None, 0));
    }
}

#[test]
fn a_record_that_nothing_can_beat_leaves_no_others() {
    let (mut so_far, survey) = (survey::RecordTable::default(), Survey::new(1..=99_999));
    so_far.records.push(Record { start: 1, value: u64::MAX });
    for job in [Job::records(&survey), Job::records(&survey.until_below_start())] {
        assert_eq!(job.resume(1024.into(), &so_far).run().records, []);
    }
}

/// Under this rule, every start below 5000 halts at once, and the trajectory of 5000 grows for
/// ever. The threads walk ahead to that start, so the test would hang if they did not give up.
#[cfg(feature = "rayon")]
#[test]
fn a_survey_that_computes_ahead_gives_up_on_a_start_that_diverges() {
    let rule = "8192k+5000 -> 16384k+13192, else halt".parse::<collatz_iter::Piecewise>().unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.install(|| {
        let survey = Survey::with_rule(1..20_000, &rule).until_repeat();
        assert!(survey.clone().take(4999).all(|(_, outcome)| outcome.end == End::Halted));
        assert!(survey.summaries().take(4999).all(|(_, summary)| summary.outcome.steps == 0));
    });
}

#[cfg(feature = "rayon")]
#[test]
fn summaries_and_parallel_iterators_follow_the_ending() {
    use rayon::prelude::*;
    let survey = Survey::new(-99..40_000);
    for survey in [survey.clone().until_below_start(), survey.until_repeat()] {
        let items = survey.clone().collect_vec();
        assert_eq!(survey.clone().into_par_iter().collect::<Vec<_>>(), items);
        assert!(survey.summaries().map(|(start, summary)| (start, summary.outcome)).eq(items));
    }
}

#[test]
fn a_survey_skips_and_counts_as_it_steps() {
    specialisations::check(Survey::new(-9..1100));
    specialisations::check(Survey::new(-9..90).summaries());
    specialisations::check(Survey::new(1020..1030).max_steps(40));
    let mut survey = Survey::new(26..99);
    survey.next();
    assert_eq!(
        survey.max_steps(9).next().map(|(start, outcome)| (start, outcome.end)),
        Some((27, End::Limit))
    );
}

/// Each line gives the number of records below 10^9, and the last of those records with its value.
/// The starts are from OEIS A006877, A060412 and A006884.
#[test]
fn the_records_below_a_billion_are_the_published_ones() {
    /// Returns the start and the value of the last of the first `count` records.
    fn tally<V>(records: impl Iterator<Item = Record<u128, V>>, count: usize) -> (u128, V) {
        records.take(count).last().map(|record| (record.start, record.value)).unwrap()
    }
    assert_eq!(tally(survey::total_stopping_time_records(), 66), (670_617_279, 986));
    assert_eq!(tally(survey::stopping_time_records(), 21), (217_740_015, 644));
    assert_eq!(
        tally(survey::peak_records(), 44),
        (319_804_831, 1_414_236_446_719_942_480u64.into())
    );
}

#[test]
fn verification_establishes_the_verified_minimum() {
    assert_eq!(survey::verify(VERIFIED_MINIMUM..0).exceptions, [-1, -5, -17]);
}

#[test]
fn verification_reports_only_the_exceptions_in_its_range() {
    assert_eq!(survey::verify(-17..=-5).exceptions, [-5, -17]);
    assert!(survey::verify(-16..-5).exceptions.is_empty());
    assert_eq!(survey::verify(0..2).exceptions, [0]);
}

#[test]
fn cycles_reproduce_the_known_ones() {
    let cycles = Survey::new(-9999..9999).cycles();
    let found =
        cycles.found.iter().sorted_by_key(|cycle| (cycle.least.abs(), cycle.least.is_negative()));
    let laps = found.map(|cycle| {
        Hailstone::new(i64::try_from(&cycle.least).unwrap())
            .take(cycle.length as usize)
            .collect_vec()
    });
    assert_eq!(laps.collect_vec(), [&[&[0][..]], KNOWN_CYCLES].concat());
}

#[test]
fn residue_classes_divide_the_starts_by_stopping_time() {
    let classes = ResidueClasses::new(13);
    let mut starts = Vec::new();
    for class in classes.clone() {
        for start in (class.residue..1 << 15).step_by(1 << class.bits) {
            assert_eq!(classes.class_of(start), class);
            if start > 1 {
                let halvings =
                    Hailstone::with_rule(start, collatz_iter::Shortcut).until_below_start().count()
                        - 1;
                assert_eq!(class.stopping_time, stopping_time(start).filter(|_| halvings <= 13));
            }
            starts.push(start);
        }
    }
    assert!(starts.into_iter().sorted().eq(0..1 << 15));
    assert_eq!(ResidueClasses::new(80).class_of(u128::MAX).residue, (1 << 80) - 1);
}

/// A residue modulo 2^bits *survives* if those low bits do not prove that a start falls below
/// itself. The expected counts are from OEIS A076227.
#[test]
fn the_surviving_residues_are_as_many_as_published() {
    let survivors =
        |bits| ResidueClasses::new(bits).filter(|class| class.stopping_time.is_none()).count();
    assert_eq!([0, 1, 5, 10, 20, 24].map(survivors), [1, 1, 4, 64, 27_328, 286_581]);
}

#[cfg(feature = "rayon")]
#[test]
fn no_result_depends_on_the_threads() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let survey = Survey::new(-99..400_000);
            (
                (
                    survey.clone().collect_vec(),
                    survey.clone().summaries().collect_vec(),
                    survey.histogram(),
                ),
                (survey.longest(), Survey::new(1..=30_000_000).peak_records()),
                survey::verify(-9_000_000..9_000_000),
                Hailstone::new(BigInt::from(3).pow(150_000)).until_one().summary(),
            )
        })
    };
    assert!([on(1), on(2), on(7)].iter().all_equal());
}

#[test]
fn an_open_range_ends_with_the_maximum_of_its_type() {
    assert!(Survey::new(-3i8..).map(|(start, _)| start).eq(-3..=i8::MAX));
    assert!(Survey::new(u64::MAX - 2..).eq(Survey::new(u64::MAX - 2..=u64::MAX)));
    assert_eq!(Survey::new(u64::MAX..).longest().record.unwrap().value, 863);
    assert_eq!(Job::verify(1u128..).remaining(), BigInt::from(1)..BigInt::from(u128::MAX) + 1);
    // Only the starts that are asked for are computed.
    assert_eq!(Survey::new(1u128..).nth(26).map(|(_, outcome)| outcome.steps), Some(111));
}
