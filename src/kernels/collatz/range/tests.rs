//! Checks the code that handles whole ranges of starts. The expected results come from simple code
//! that takes one start, or one step, at a time. SIMD code is tested with every instruction set
//! that this processor supports.
//!
//! The code under test cuts a range into *blocks* of 2^k starts. Within a block, starts form a
//! *class* if their trajectories soon merge. The code follows only the smallest start of each
//! class, its *leader*. A *record* is a start whose value, such as its peak, is greater than that
//! of every earlier start. A search for records *sieves* a block: it drops the starts that cannot
//! be records.

use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};
use num_bigint::BigUint;

use super::classes::{Block, Classes, ResidueSet};
use super::step_bounds::StepBounds;
use super::{Measure, Metric, RecordSearch, classify_totals, totals};
use crate::integers::Wide;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::lanes::InstructionSet;

const MEASURES: [Measure; 3] = [Measure::TotalStoppingTime, Measure::StoppingTime, Measure::Peak];

const COUNTINGS: [Counting; 2] = [Counting::Standard, Counting::Shortcut];

fn metrics() -> impl Iterator<Item = Metric> + Clone {
    iproduct!(MEASURES, COUNTINGS).map(|(measure, counting)| Metric::unlimited(measure, counting))
}

/// Returns the total stopping time, the stopping time and the peak, computed by single steps.
fn naive(start: u128, counting: Counting, max_steps: u64) -> [Option<Wide>; 3] {
    let first = BigUint::from(start);
    let (mut term, mut peak, mut steps) = (first.clone(), first.clone(), 0);
    let mut stopping = (start == 1).then_some(0);
    while term != BigUint::ONE && steps < max_steps {
        term = if term.bit(0) {
            (term * 3u8 + 1u8) >> u8::from(counting.is_shortcut())
        } else {
            term >> 1u8
        };
        steps += 1;
        stopping = stopping.or((term < first).then_some(steps));
        if term > peak {
            peak = term.clone();
        }
    }
    let total = (term == BigUint::ONE).then_some(steps);
    [total.map(|n| Wide::of(&n)), stopping.map(|n| Wide::of(&n)), Some(Wide::of(&peak))]
}

/// Returns the starts that are at most `reach` away from `middle`.
fn around(middle: u128, reach: u128) -> RangeInclusive<u128> {
    middle - reach..=middle.saturating_add(reach)
}

/// Measures every start. Returns the records, and the number of starts that need more than
/// `metric.max_steps` steps.
fn records(starts: RangeInclusive<u128>, metric: Metric) -> (Vec<(u128, Wide)>, u64) {
    let mut records: Vec<(u128, Wide)> = Vec::new();
    for (start, value) in starts.clone().filter_map(|start| Some((start, metric.of(start)?))) {
        if records.last().is_none_or(|(_, best)| value.cmp_magnitude(best).is_gt()) {
            records.push((start, value));
        }
    }
    let measure =
        if metric.measure == Measure::Peak { Measure::TotalStoppingTime } else { metric.measure };
    let is_cut_off = |&start: &u128| {
        metric.max_steps < u64::MAX && Metric { measure, ..metric }.of(start).is_none()
    };
    (records, starts.filter(is_cut_off).count() as u64)
}

/// Checks that a [`RecordSearch`] gives the same result as [`records`], with each instruction set.
fn check_search(starts: RangeInclusive<u128>, metric: Metric) {
    let expected = records(starts.clone(), metric);
    for instructions in InstructionSet::available() {
        let found =
            RecordSearch::new(instructions, metric, *starts.start(), None).run(starts.clone());
        assert_eq!(
            (found.records, found.limited),
            expected,
            "{instructions:?} {metric:?} {starts:?}"
        );
    }
}

#[test]
fn measures_agree_with_single_steps() {
    let edges = [1 << 13, 1 << 16, 1 << 25, 1 << 54, 1 << 55, 1 << 63, 1 << 64, 1 << 118, 1 << 127];
    let edges = edges.into_iter().chain([48_503_373_501_652_785_087, u128::MAX]);
    let starts = (1..9000).chain(edges.flat_map(|edge| around(edge, 40)));
    for (start, counting, max_steps) in iproduct!(starts, COUNTINGS, [30, u64::MAX]) {
        let ours = MEASURES.map(|measure| Metric { measure, counting, max_steps }.of(start));
        assert_eq!(ours, naive(start, counting, max_steps), "{start} {counting:?}");
    }
}

#[test]
fn totals_agree_with_each_start_on_its_own() {
    let edges =
        [1 << 47, 1 << 54, 1 << 55, 1 << 64, 1 << 71, 1 << 92, 1 << 98, 1 << 118, u128::MAX];
    let small = [1..=140_000, (1 << 40) - 70_000..=(1 << 40) + (1 << 20) + 300];
    for (starts, counting) in
        iproduct!(small.into_iter().chain(edges.map(|edge| around(edge, 4400))), COUNTINGS)
    {
        let metric = Metric::unlimited(Measure::TotalStoppingTime, counting);
        let expected: Vec<u32> =
            starts.clone().map(|start| metric.of(start).unwrap().narrow().unwrap()).collect();
        let counts = expected.iter().map(|&steps| steps as usize).counts();
        for instructions in InstructionSet::available() {
            assert!(
                totals(instructions, starts.clone(), counting) == expected,
                "{instructions:?} {starts:?}"
            );
            let ours = classify_totals(instructions, starts.clone(), counting).into_groups().map(
                |(steps, group)| {
                    (steps as usize, (group.count, starts.start() + u128::from(group.least)))
                },
            );
            let least = |steps| {
                starts.start()
                    + expected.iter().position(|&it| it as usize == steps).unwrap() as u128
            };
            assert!(
                ours.eq(counts
                    .iter()
                    .sorted()
                    .map(|(&steps, &count)| (steps, (count as u64, least(steps)))))
            );
        }
    }
}

#[test]
fn searches_find_exactly_the_records_of_any_range() {
    let from_small =
        [1, 2, 28, 704, 3000, 6172, 9664, 26_624, 77_672].map(|first| first..=first + 200_000);
    let far = [30, 40, 54, 55, 64, 71, 90].map(|bits| (1 << bits) - 99..=(1 << bits) + 150_000);
    let edges = [around(1 << 98, 5000), around(1 << 118, 600), around(u128::MAX, 900)];
    for (starts, metric) in iproduct!(from_small.into_iter().chain(far).chain(edges), metrics()) {
        check_search(starts, metric);
    }
}

/// A search may drop a start that lies on the trajectory of a smaller start. The smaller start must
/// be in the searched range, so the range in this test begins at 1. The smaller start must also be
/// in an earlier block. It can be 8/9 of the dropped start, so this is certain only if the block
/// begins at h·2^k with h ≥ 8. The largest blocks have k = 20, so the range goes beyond 8·2^20.
#[test]
fn searches_find_exactly_the_records_of_the_largest_blocks() {
    for measure in MEASURES {
        check_search(1..=(11 << 20) + 9, Metric::unlimited(measure, Counting::Standard));
    }
}

#[test]
fn searches_under_a_limit_leave_out_and_count_what_it_cuts_off() {
    let ranges = [1..=90_000, 1 << 40..=(1 << 40) + 70_000, around(1 << 71, 5000)];
    for (starts, metric, max_steps) in iproduct!(ranges, metrics(), [0, 7, 60, 150, 400, 700]) {
        check_search(starts, Metric { max_steps, ..metric });
    }
}

/// Records are so rare that a sieve could wrongly drop many starts without changing a result. So
/// this test searches one block at a time, and sets the value to beat just below the best value in
/// the block. The search must then find the best start. Even if that start lies on the trajectory
/// of a start in an earlier block, the search must keep it, because no earlier block is searched.
#[test]
fn a_search_misses_no_start_that_beats_the_record() {
    let firsts = (1..1000u128).flat_map(|high| [high << 8, high * 257 * 256, high.pow(7) << 20]);
    for (first, metric) in iproduct!(firsts, metrics()) {
        let (winner, value) = records(first..=first + 255, metric).0.pop().unwrap();
        let best = Some(Wide::from(value.clone().into_big() - 1));
        for instructions in InstructionSet::available() {
            let found = RecordSearch::new(instructions, metric, first, best.clone())
                .run(first..=first + 255);
            assert_eq!(found.records, [(winner, value.clone())], "{metric:?}");
        }
    }
}

#[test]
fn each_class_skipped_as_a_follower_is_joined_by_a_smaller_start_from_further_away() {
    let terms =
        |start: u128| itertools::iterate(start, |n| if n % 2 == 1 { 3 * n + 1 } else { n / 2 });
    let (classes, mut skipped) = (Classes::of(8, ResidueSet::All), 0);
    for first in (8..26).map(|high: u128| high << 8) {
        for group in classes.groups.iter().filter(|group| group.followers >> (first % 9) & 1 == 1) {
            let steps = 8 + group.odd_steps as usize;
            for &leader in &classes.residues.leaders[group.classes.clone()] {
                let shared_term = terms(first + u128::from(leader)).nth(steps).unwrap();
                let joins =
                    |start: u128| terms(start).skip(steps + 1).take(5).contains(&shared_term);
                assert!((first / 3..first).any(joins), "{first} + {leader}");
                skipped += 1;
            }
        }
    }
    assert!(skipped > 18 * classes.residues.leaders.len() / 2);
}

#[test]
fn blocks_cover_a_range_once_and_are_as_large_as_they_can_be() {
    let mut starts = 254..=(1 << 13) + 256;
    let blocks = std::iter::from_fn(|| Block::take(&mut starts, |_| true)).collect_vec();
    assert!(blocks.iter().flat_map(|block| block.first..=block.last()).eq(254..=(1 << 13) + 256));
    let sizes = blocks.iter().map(|block| block.bits).dedup_with_count().collect_vec();
    assert_eq!(sizes, [(2, 0), (15, 8), (1, 12), (1, 8), (1, 0)]);
}

/// The expected values are from OEIS A006877, A006878 and A076227.
#[test]
fn bounds_and_survivors_have_their_published_values() {
    let bounds = StepBounds::new(Counting::Standard);
    for max_starts in [1 << 21, 3000, 3 << 15].into_iter().cycle().take(150) {
        bounds.extend(1 << 26, max_starts);
    }
    assert_eq!(bounds.known().last(), 1 << 26);
    assert_eq!(
        [0, 1, 2, 5, 16, 17, 20, 25, 26].map(|bits| bounds.known().by_bits()[bits]),
        [0, 0, 7, 111, 339, 353, 524, 705, 949]
    );
    assert_eq!(Classes::of(16, ResidueSet::Surviving).residues.sizes.iter().sum::<u32>(), 2114);
}
