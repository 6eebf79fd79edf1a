//! Tests the sieve. With the barrier of verification, it may drop a start only if that start really
//! has a witness.
//!
//! The tests do not trust the logarithms and tables by which the sieve finds witnesses. For each
//! dropped start, they guess a witness, and follow both trajectories in `BigInt` until the two
//! meet.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use itertools::{Itertools, iterate};
use num_bigint::BigInt;
use num_traits::Signed;

use super::witness_search::WitnessSearch;
use super::{Barrier, Leftovers, Sieve, SieveSize, falls_soon};
use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::witnesses::{
    COARSE_DOUBLING, MARGIN, MAX_HALVINGS, MIN_START, coarse_height,
};

const SIDES: [Side; 2] = [Side::Positive, Side::Negative];

/// The number of halvings that [`WitnessSearch`] takes with vector instructions.
const LANE_HALVINGS: usize = 96;

fn sieve_of(side: Side, bits: u32, look_ahead_bits: u32) -> Sieve {
    Sieve::new(side, Barrier::below_start(), SieveSize { bits, look_ahead_bits, tables: 5 })
}

fn terms(start: BigInt) -> impl Iterator<Item = BigInt> {
    iterate(start, |n| if n.bit(0) { (3 * n + 1) / 2 } else { n / 2 })
}

/// Looks for a witness of one start. `magnitude` and `side` give the magnitude and the sign of that
/// start. The start is followed for the given number of halvings. The trajectory of the witness
/// must contain one of the terms on the way.
fn witness(magnitude: u128, side: Side, halvings: usize) -> Option<BigInt> {
    let start: BigInt = BigInt::from(magnitude) * if side == Side::Positive { 1 } else { -1 };
    let nearer = |other: &BigInt| other.sign() == start.sign() && other.abs() < start.abs();
    let mut ours = Vec::new();
    for term in terms(start.clone()).take(halvings + 1) {
        if nearer(&term) {
            return Some(term);
        }
        ours.push(term);
    }
    // The sieve also uses these three formulas to get a witness from a term. Try each formula at
    // every term.
    let guesses = ours
        .iter()
        .flat_map(|n| -> [BigInt; 3] { [(2 * n - 1) / 3, (8 * n - 5) / 9, (n - 1) / 2] });
    guesses
        .filter(nearer)
        .find(|guess| terms(guess.clone()).take(halvings + 4).any(|term| ours.contains(&term)))
}

fn ranges() -> [RangeInclusive<u128>; 4] {
    [MIN_START, (1 << 40) - 12_345, (1 << 71) + 1, u128::MAX - 40_000]
        .map(|first| first..=first + 40_000)
}

/// Returns the starts that pass the first two stages of the sieve.
fn passed(sieve: &Sieve, magnitudes: RangeInclusive<u128>) -> Vec<u128> {
    let (first, mut passed) = (*magnitudes.start(), Vec::new());
    sieve.candidates(magnitudes, |batch| {
        for starts in batch {
            let passing = (0..64).filter(|index| starts.passing >> index & 1 == 1);
            passed.extend(
                passing.map(|index| first + u128::from(starts.offset + (index << starts.bits))),
            );
        }
    });
    passed
}

/// Checks the starts that the first two stages drop from some short ranges. Then checks the starts
/// that the first three stages drop from a long range, in a sample of the classes.
fn audit(side: Side, bits: u32, ahead: u32) {
    let mut sieve = sieve_of(side, bits, ahead);
    for magnitudes in ranges() {
        let passed = passed(&sieve, magnitudes.clone());
        assert!(passed.iter().all_unique() && passed.iter().all(|it| magnitudes.contains(it)));
        assert!((10..2000).contains(&passed.len()), "{} passed", passed.len());
        let passed: HashSet<u128> = passed.into_iter().collect();
        for start in magnitudes.filter(|start| !passed.contains(start)) {
            assert!(witness(start, side, (bits + ahead) as usize).is_some(), "{side:?} {start}");
        }
    }

    // The last class has the most odd steps, and so the greatest multiplier.
    let stride = sieve.classes.len().div_ceil(100);
    sieve.classes = sieve.classes.iter().rev().step_by(stride).copied().collect();
    let first = 1 << 71;
    let mut search = WitnessSearch::new(InstructionSet::widest(), &sieve, first);
    sieve.candidates(first..=first + (128 << bits) - 1, |batch| _ = search.walk(batch));
    for (class, high) in sieve.classes.iter().cartesian_product(0..128) {
        let start = first + (high << bits) + u128::from(class.residue);
        let halvings = bits as usize + LANE_HALVINGS;
        assert!(
            search.survivors.contains(&start) || witness(start, side, halvings).is_some(),
            "{side:?} {start}"
        );
    }
}

#[test]
fn every_start_that_a_small_sieve_drops_has_a_witness() {
    for (side, (bits, ahead)) in
        SIDES.into_iter().cartesian_product([(4, 6), (9, 8), (17, 14), (23, 20)])
    {
        audit(side, bits, ahead);
    }
}

/// `verify` uses these sizes for ranges of 2^37 to 2^40 starts.
#[test]
fn every_start_that_a_large_sieve_drops_has_a_witness() {
    for (bits, side) in (24..=27).zip(SIDES.into_iter().cycle()) {
        audit(side, bits, bits - 6);
    }
}

#[test]
fn every_start_that_the_largest_sieve_drops_has_a_witness() {
    audit(Side::Positive, 28, 26);
}

#[test]
#[should_panic = "a residue of 33 bits does not fit"]
fn a_sieve_refuses_residues_that_are_too_long() {
    sieve_of(Side::Positive, 33, 8);
}

#[test]
#[should_panic = "an offset in this range does not fit"]
fn a_sieve_refuses_a_range_that_is_too_long() {
    passed(&sieve_of(Side::Positive, 8, 8), 1 << 50..=(1 << 50) + (1 << 40));
}

#[test]
fn every_start_that_the_lanes_drop_has_a_witness() {
    for (side, first) in
        SIDES.into_iter().cartesian_product(ranges().map(|range| range.end() - 40_000))
    {
        let (sieve, first) = (sieve_of(side, 12, 8), first.min(u128::MAX - 3_000_000));
        let magnitudes = first..=first + 3_000_000;
        let (passed, mut audited) = (passed(&sieve, magnitudes.clone()), HashSet::new());
        for instructions in InstructionSet::available() {
            let (mut search, mut walked) = (WitnessSearch::new(instructions, &sieve, first), 0);
            sieve.candidates(magnitudes.clone(), |batch| walked += search.walk(batch));
            assert_eq!(walked, passed.len() as u64);
            let survivors: HashSet<u128> = search.survivors.into_iter().collect();
            assert!(
                survivors.len() < passed.len() / 20
                    && survivors.iter().all(|start| passed.contains(start))
            );
            for &start in
                passed.iter().filter(|&&start| !survivors.contains(&start) && audited.insert(start))
            {
                assert!(
                    witness(start, side, 12 + LANE_HALVINGS).is_some(),
                    "{instructions:?} {side:?} {start}"
                );
            }
        }
    }
}

#[test]
fn every_witness_that_the_last_stage_claims_exists() {
    let sieves = SIDES.map(|side| sieve_of(side, 4, 6));
    let has_witness = |start, side: Side| sieves[side as usize].drops_later(start);
    for (side, magnitudes) in SIDES.into_iter().cartesian_product(ranges()) {
        for start in magnitudes.filter(|&start| has_witness(start, side)) {
            assert!(witness(start, side, MAX_HALVINGS as usize).is_some(), "{side:?} {start}");
        }
    }
    // The trajectory of 2^117 - 1 rises for 117 halvings and overflows `u128`, so no witness is
    // found for it. No witness is found for -17 either, because its terms never come nearer zero
    // than -17.
    assert!(
        !has_witness((1 << 117) - 1, Side::Positive) && !falls_soon((1 << 117) - 1, Side::Positive)
    );
    assert!(falls_soon(27, Side::Positive) && falls_soon((1 << 60) - 1, Side::Positive));
    assert!(!has_witness(17, Side::Negative) && !falls_soon(17, Side::Negative));
}

#[test]
fn a_residue_that_joins_a_smaller_one_is_dropped_before_it_falls() {
    let survives = |residue: u32, bits: u32| {
        sieve_of(Side::Positive, bits, 6).classes.iter().any(|class| class.residue == residue)
    };
    assert!(survives(27, 8) && survives(31, 6));
    // A start 16n+3 falls below itself within 4 halvings. A start 128n+95 has risen a long way
    // after 7 halvings, but it has the witness 64n+47.
    assert!(!survives(3, 4) && !survives(95, 7));
}

#[test]
fn every_instruction_set_gives_the_same_result() {
    for (side, unsettled) in [(Side::Positive, vec![1]), (Side::Negative, vec![1, 5, 17])] {
        let sieve = sieve_of(side, 14, 10);
        let walked = MIN_START as u64 - 1 + passed(&sieve, MIN_START..=1 << 24).len() as u64;
        for instructions in InstructionSet::available() {
            let Leftovers { walked: ours, mut survivors } =
                sieve.leftovers(instructions, 1..=1 << 24);
            survivors.retain(|&start| !falls_soon(start, side));
            assert_eq!((ours, &survivors), (walked, &unsettled));
        }
    }
}

/// Every possible witness is at least half of a term. So a start must survive if its terms always
/// stay more than twice as high as the barrier.
#[test]
fn no_stage_drops_a_start_that_stays_above_a_falling_barrier() {
    for (depth, fall) in [(0, 700), (3, 850), (6, 1000)] {
        let level = |halvings: u32| -depth * COARSE_DOUBLING - fall * halvings as i32;
        let first = 1u128 << 100;
        let stays_above = |&start: &u128| {
            let terms = iterate(start, |&term| Side::Positive.halving(term.min(1 << 126)));
            (0..=120).zip(terms).all(|(halvings, term)| {
                let height = (term as f64 / start as f64).log2() * f64::from(COARSE_DOUBLING);
                height > f64::from(level(halvings) + COARSE_DOUBLING + MARGIN)
            })
        };
        let starts = (first..first + 60_000).filter(|start| start % 3 != 2 && start % 9 != 4);
        let expected = starts.filter(stays_above).collect_vec();
        let barrier = Barrier::new(|halvings, odd| coarse_height(odd, halvings) >= level(halvings));
        let size = SieveSize { bits: 12, look_ahead_bits: 10, tables: 7 };
        let sieve = Sieve::new(Side::Positive, barrier, size);
        for instructions in InstructionSet::available() {
            let mut search = WitnessSearch::new(instructions, &sieve, first);
            sieve.candidates(first..=first + 59_999, |batch| _ = search.walk(batch));
            let survivors: HashSet<u128> = search.survivors.into_iter().collect();
            assert!(expected.iter().all(|start| survivors.contains(start)), "{depth} {fall}");
            assert!(depth == 0 || survivors.len() < 2 * expected.len(), "{depth} {fall}");
        }
    }
}
