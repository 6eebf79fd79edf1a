//! Tests `Hailstone` and `Trajectory` against the *naive walk* of the module `oracle`.
//!
//! The naive walk computes and stores every term, from the start on. The library instead takes
//! *jumps*, which are several steps at once from a table. The results must agree for each integer
//! type, even if some of the terms do not fit that type.

use std::panic::catch_unwind;

use collatz_iter::{BigInt, End, Hailstone, Int, Standard};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common::{
    any_map, any_start, for_four_types, seeded, three_n_plus_one, trajectory, two_to,
};
use crate::oracle::{Map, Walked};

/// Checks that the library's trajectory in the type `T` agrees with `walked`, however the
/// trajectory is read. Does nothing if the start does not fit `T`.
///
/// `walked` must be the result of [`Map::walk`] with the same `map`, `below_start` and `limit`.
pub fn check<T: Int>(map: &Map, below_start: bool, limit: u64, walked: &Walked) {
    let Ok(start) = T::from_big(walked.terms[0].clone()) else { return };
    let context = format!("{start} under {map:?}, below start: {below_start}, limit {limit}");
    let ours = trajectory(start, map.rule(), below_start).max_steps(limit);

    let (outcome, summary) = (ours.outcome(), ours.summary());
    assert_eq!((outcome.steps, outcome.end), (walked.steps(), walked.end), "{context}");
    assert_eq!((summary.outcome, summary.odd_steps), (outcome, walked.odd_steps()), "{context}");
    assert_eq!((summary.peak, summary.peak_step), walked.peak(), "{context}");
    assert_eq!(ours.clone().count(), walked.terms.len(), "{context}");
    assert!(ours.clone().parities().eq(walked.terms.iter().map(|term| term.bit(0))), "{context}");

    // A term that does not fit `T` is `None` here. `checked` must end with an error at the first
    // such term.
    let narrow = walked.terms.iter().map(|term| T::from_big(term.clone()).ok()).collect_vec();
    let checked = ours.clone().checked().map(|term| term.map_err(|overflow| overflow.step()));
    let expected = (0..).zip(&narrow).map(|(step, term)| term.clone().ok_or(Some(step)));
    assert!(checked.eq(expected.take_while_inclusive(Result::is_ok)), "{context}");

    let odd = (0..).zip(&narrow).filter(|&(step, _)| walked.terms[step as usize].bit(0));
    let odd = odd.map(|(step, term)| term.clone().ok_or(Some(step))).collect_vec();
    let checked = ours.clone().odd_terms().checked().map(|term| term.map_err(|it| it.step()));
    assert!(checked.eq(odd.iter().cloned().take_while_inclusive(Result::is_ok)), "{context}");
    if let Some(Ok(last)) = odd.last() {
        assert_eq!(ours.clone().odd_terms().last().as_ref(), Some(last), "{context}");
        assert_eq!(ours.clone().odd_terms().nth(odd.len() - 1).as_ref(), Some(last), "{context}");
    }

    if let Some(Some(last)) = narrow.last() {
        assert_eq!(ours.clone().last().as_ref(), Some(last), "{context}");
    }
    let (mut skipping, mut consumed) = (ours.clone(), 0);
    for (step, term) in narrow.iter().enumerate().step_by(narrow.len() / 5 + 1) {
        if term.is_some() {
            assert_eq!(skipping.nth(step - consumed), *term, "{context}");
            consumed = step + 1;
        }
    }
    assert_eq!(skipping.outcome(), outcome, "{context}");
    assert_eq!(skipping.nth(narrow.len() - consumed), None, "{context}");
}

/// Checks that `Hailstone::nth(skipped)` gives `terms[skipped]`, and that the iterator continues
/// correctly from there. Does nothing unless both that term and the start fit `T`.
fn check_endless<T: Int>(map: &Map, terms: &[BigInt], skipped: usize) {
    let narrow = |step: usize| T::from_big(terms[step].clone()).ok();
    let (Some(start), Some(term)) = (narrow(0), narrow(skipped)) else { return };
    let mut ours = Hailstone::with_rule(start, map.rule());
    assert_eq!(ours.nth(skipped).as_ref(), Some(&term));
    assert_eq!(ours.current(), &term);

    // `until_one` and `until_below_start` take the next term as their start. That term need not fit
    // `T`.
    for below_start in [false, true] {
        let rest =
            if below_start { ours.clone().until_below_start() } else { ours.clone().until_one() };
        let walked = map.walk(&terms[skipped + 1], below_start, 40);
        assert_eq!(rest.clone().max_steps(40).outcome().steps, walked.steps());
        assert_eq!(rest.checked().next().unwrap().ok(), narrow(skipped + 1));
    }
    if let Some(last) = narrow(terms.len() - 1) {
        assert_eq!(ours.nth(terms.len() - skipped - 2), Some(last));
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn each_kind_of_type_agrees_with_the_naive_walk(
        start in any_start(), map in any_map(), below_start: bool, limit in 0..150u64,
    ) {
        let walked = map.walk(&start, below_start, limit);
        for_four_types!(check(&map, below_start, limit, &walked));
    }

    #[test]
    fn jumps_pass_neither_the_end_nor_the_limit(
        start in any_start(),
        map in three_n_plus_one(),
        below_start: bool,
        limit in prop_oneof![0..1000u64, Just(u64::MAX)],
    ) {
        let walked = map.walk(&start, below_start, limit);
        for_four_types!(check(&map, below_start, limit, &walked));
    }

    #[test]
    fn skipping_equals_stepping(start in any_start(), map in any_map(), skipped in 0..300usize) {
        let terms = itertools::iterate(start, |n| map.step(n)).take(330).collect_vec();
        for_four_types!(check_endless(&map, &terms, skipped));
    }
}

#[test]
fn small_starts_end_properly_under_every_limit() {
    for map in [Map::standard(), Map::Shortcut, Map::new(2, 3, 5), Map::new(2, 3, -9)] {
        for (start, below_start) in (-300..300).cartesian_product([false, true]) {
            let steps = map.walk(&start.into(), below_start, 500).steps();
            for limit in [0, steps.saturating_sub(1), steps, steps + 1] {
                check::<i64>(
                    &map,
                    below_start,
                    limit,
                    &map.walk(&start.into(), below_start, limit),
                );
            }
        }
    }
}

#[test]
fn starts_that_outgrow_each_size_of_word_agree_with_the_naive_walk() {
    let sizes = [16, 54, 55, 63, 64, 71, 72, 100, 117, 118, 126, 127, 128];
    for (bits, offset, below_start) in itertools::iproduct!(sizes, [-5, -1, 0, 1], [false, true]) {
        for (map, sign) in [(Map::standard(), 1), (Map::Shortcut, 1), (Map::standard(), -1)] {
            let walked = map.walk(&((two_to(bits) + offset) * sign), below_start, u64::MAX);
            for_four_types!(check(&map, below_start, u64::MAX, &walked));
        }
    }
}

#[test]
fn every_table_entry_agrees_with_the_naive_walk() {
    for (map, odd_divisor) in [(Map::standard(), 1), (Map::Shortcut, 2)] {
        let rule = map.rule();
        // `totals[n]` is the number of steps from n to 1. Each start is followed only until it
        // falls below itself, because the total of that smaller term is already known. The starts
        // go beyond 2^16, where the library's table of totals ends.
        let mut totals = vec![0, 0];
        for start in 2..70_000i64 {
            let (mut term, mut steps) = (start, 0);
            while term >= start {
                term = if term % 2 == 0 { term / 2 } else { (3 * term + 1) / odd_divisor };
                steps += 1;
            }
            totals.push(steps + totals[term as usize]);
            let ours = trajectory(start, rule.clone(), false).outcome().steps;
            assert_eq!(ours, totals[start as usize], "{start}");
        }
        // These 4096 consecutive starts have every residue that indexes the table of jumps.
        for start in (1..4097).map(|n| -(1i64 << 30) - n) {
            let ours = trajectory(start, rule.clone(), false).outcome().steps;
            assert_eq!(ours, map.walk(&start.into(), false, 999).steps(), "{start}");
        }
    }
}

#[test]
fn skipping_goes_round_a_cycle_without_walking_it() {
    // The cycle of -17 has 18 steps, and the cycle of 1 has 3. `far` is a multiple of both lengths.
    let far = usize::MAX - usize::MAX % 18;
    assert_eq!(Hailstone::new(-17).nth(far), Some(-17));
    assert_eq!(Hailstone::new(8).nth(far), Some(1));
    assert_eq!(Hailstone::new(0).nth(usize::MAX), Some(0));
}

/// Under 5n+1, the iterator has already looked ahead for a repeat when the limit changes.
#[test]
fn a_limit_set_midway_replaces_what_the_look_ahead_has_found() {
    let map = Map::new(2, 5, 1);
    let mut terms = Hailstone::with_rule(BigInt::from(7), map.rule()).until_one();
    terms.nth(99);
    assert_eq!(terms.max_steps(150).collect_vec(), map.walk(&7.into(), false, 150).terms[100..]);
}

#[test]
fn a_limit_set_midway_counts_from_the_start() {
    let mut terms = Hailstone::with_rule(27, Standard).until_one();
    terms.nth(4);
    assert_eq!(terms.clone().max_steps(6).collect_vec(), [31, 94]);
    assert_eq!(terms.clone().max_steps(2).count(), 0);
    assert_eq!(terms.clone().max_steps(2).next(), None);
    assert_eq!(terms.max_steps(2).outcome().end, End::Limit);
}

#[test]
fn the_panic_names_the_type_the_step_and_the_ways_out() {
    // The term at step 12 from 27 is 322, which is the first term that does not fit `u8`.
    let walks: [fn() -> Option<u8>; 5] = [
        || Hailstone::new(27).find(|_| false),
        || Hailstone::new(27).nth(12),
        || Hailstone::new(27).skip(4).step_by(4).nth(2),
        || Hailstone::new(27).until_one().max(),
        || Hailstone::new(27).until_one().max_steps(12).last(),
    ];
    for walk in walks {
        let message = *catch_unwind(walk).unwrap_err().downcast::<String>().unwrap();
        for part in ["`u8`", "step 12", "BigInt", "checked()"] {
            assert!(message.contains(part), "{message}");
        }
    }
}

#[cfg(target_pointer_width = "64")]
#[test]
fn residues_go_on_past_the_steps_that_u64_can_count() {
    // The term at step 111 + 3k is 1.
    let expected = |step: u128| [1, 4, 2][(step % 3) as usize];
    for short_of_the_end in 0..4 {
        let (mut residues, mut step) = (Hailstone::new(27u64).residues(100), 0);
        let mut parities = Hailstone::new(27u64).parities();
        for skipped in [usize::MAX - short_of_the_end, 0, 0, 0, 0, 5, usize::MAX, 0, usize::MAX, 1]
        {
            step += skipped as u128;
            assert_eq!(residues.nth(skipped), Some(expected(step)));
            assert_eq!(residues.next(), Some(expected(step + 1)));
            assert_eq!(parities.nth(skipped), Some(expected(step) == 1));
            assert_eq!(parities.next(), Some(expected(step + 1) == 1));
            step += 2;
        }
    }
}
