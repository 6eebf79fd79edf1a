//! Tests the library against known results, many of which are published.
//!
//! Some of the starts are ones on which other programs have gone wrong, usually because a term
//! overflowed.

use collatz_iter::survey::Survey;
use collatz_iter::{
    BigInt, BigUint, End, Hailstone, Int, Piecewise, ReverseTree, Shortcut, total_stopping_time,
};
use itertools::Itertools;

use crate::common::two_to;

/// Returns the term of greatest magnitude in the trajectory from `start` to 1.
fn peak<T: Int>(start: T) -> BigInt {
    Hailstone::new(start).until_one().summary().peak
}

#[test]
fn starts_that_overflow_their_type_get_the_right_count() {
    assert_eq!(
        (total_stopping_time(113_383i32), peak(113_383i32)),
        (Some(247), 2_482_111_348u32.into())
    );
    assert_eq!(total_stopping_time(159_487u32), Some(183));
    assert_eq!(total_stopping_time(8_400_511u32), Some(685));
    assert_eq!(total_stopping_time(110_243_094_271u64), Some(572));
    assert_eq!(total_stopping_time(9_780_657_630u64), Some(1132));
    assert_eq!(total_stopping_time(931_386_509_544_713_451u64), Some(2283));
    assert_eq!(total_stopping_time(2_081_751_768_559u64), Some(1437));
    assert_eq!(total_stopping_time(BigUint::from(10u8).pow(309)), Some(5385));
}

#[test]
fn peaks_beyond_the_type_are_exact() {
    let widest = |start: i128| Hailstone::new(start).until_one().max().unwrap().to_big();
    assert!(peak(8_528_817_511i64) > i64::MAX.into() && peak(12_327_829_503u64) > u64::MAX.into());
    assert_eq!(peak(8_528_817_511i64), widest(8_528_817_511));
    assert_eq!(peak(12_327_829_503u64), widest(12_327_829_503));

    let start = 48_503_373_501_652_785_087u128;
    assert!(peak(start) > two_to(128));
    assert_eq!(Some(peak(start)), Hailstone::new(start.to_big()).until_one().max());
}

#[test]
fn steps_are_not_terms_and_small_cycles_end() {
    assert_eq!((total_stopping_time(3), Hailstone::new(3).until_one().count()), (Some(7), 8));
    assert_eq!(Hailstone::new(-1).until_one().outcome().end, End::Cycle { length: 2 });
    assert_eq!(Hailstone::new(0).until_one().outcome().end, End::Zero);
}

#[test]
fn huge_starts_have_their_known_counts() {
    let summary = Hailstone::new(two_to(100_000) - 1).until_one().summary();
    assert_eq!((summary.outcome.steps, summary.odd_steps), (1_344_926, 481_603));

    let start: BigInt = two_to(2_000_000) + 1;
    assert_eq!(total_stopping_time(start.clone()), Some(14_420_758));
    assert_eq!(Hailstone::with_rule(start, Shortcut).until_one().count(), 9_615_753 + 1);
}

/// A width is the number of nodes at one depth. The expected values are from OEIS A005186.
#[test]
fn the_tree_of_one_has_its_known_widths() {
    let width = |depth| ReverseTree::new(1u64).levels().nth(depth).unwrap().len();
    assert_eq!([10, 20, 30, 35].map(width), [6, 72, 732, 2365]);
}

fn rule(text: &str) -> Piecewise {
    text.parse().unwrap()
}

/// Antihydra and Hydra are Turing machines that iterate n → floor(3n/2), from 8 and from 3. Each
/// keeps a counter. Antihydra adds 2 for an even term and subtracts 1 for an odd term. Hydra adds 2
/// for an odd term and subtracts 1 for an even term.
///
/// The sources are OEIS A386792 and A385902, and Ligocki, "BB(6) is Hard" and "BB(2, 5) is Hard",
/// 2024.
#[test]
fn the_counters_of_antihydra_and_hydra() {
    let hydra = rule("2k -> 3k, 2k+1 -> 3k+1");
    let counter = |start: u8, steps: usize, gains_on_odd: bool| {
        let parities = Hailstone::with_rule(start, &hydra).parities().take(steps);
        parities.map(|odd| if odd == gains_on_odd { 2 } else { -1 }).sum::<i64>()
    };
    assert_eq!((counter(8, 1 << 19, false), counter(3, 4_000_000, true)), (260_347, 2_005_373));
}

/// The rule is the map f6 in the manual of Kohl's software package RCWA. The trajectory needs one
/// step more than it takes to reach the fixed point, because it ends only when a term repeats.
#[test]
fn f6_reaches_its_fixed_point_from_3224() {
    let f6 = rule("n/6, (5n+1)/6, (7n-2)/6, (11n+3)/6, (11n-2)/6, (11n-1)/6");
    let summary = Hailstone::with_rule(3224, &f6).until_repeat().summary();
    assert_eq!(
        (summary.outcome.steps, summary.outcome.end),
        (19_949_562 + 1, End::Cycle { length: 1 })
    );
    assert_eq!(summary.peak.to_string().len(), 2198);
}

/// Each pair is the least term of a cycle and the length of that cycle. The expected values are
/// from OEIS A006369, A226607 and A226671.
#[test]
fn the_cycles_of_other_rules() {
    let cycles = |text: &str, starts: std::ops::Range<i32>| {
        let found = Survey::with_rule(starts, rule(text)).max_steps(10_000).cycles().found;
        let laps = found.iter().map(|cycle| (i32::try_from(&cycle.least).unwrap(), cycle.length));
        laps.sorted().collect_vec()
    };
    assert_eq!(
        cycles("3k -> 2k, 3k+1 -> 4k+1, 3k+2 -> 4k+3", 1..200),
        [(1, 1), (2, 2), (4, 5), (44, 12)]
    );
    assert_eq!(
        cycles("n/2, (3n+5)/2", 1..400),
        [(1, 3), (5, 2), (19, 5), (23, 5), (187, 27), (347, 27)]
    );
    assert_eq!(cycles("n/2, (3n+16819)/2", 7..8), [(7, 4686)]);
    assert!(cycles("n/2, 3n+17021", 1..1001).contains(&(5, 3228)));
}
