//! Huge starts, around every size at which the algorithm changes.

use collatz_iter::{BigInt, BigUint, End, Hailstone, Int, Overflow, Rule};
use futures::executor::block_on;
use itertools::Itertools;
use num_bigint::Sign;
use proptest::prelude::*;

use crate::common::{seeded, three_n_plus_one, trajectory, two_to};
use crate::oracle::Map;
use crate::trajectories::check;

fn from_limbs(limbs: &[u64]) -> BigInt {
    BigInt::from_bytes_le(Sign::Plus, &limbs.iter().flat_map(|n| n.to_le_bytes()).collect_vec())
}

/// Numbers with long runs of zeros and ones among their random bits.
fn streaky(limbs: usize) -> impl Strategy<Value = BigInt> {
    let limb = prop_oneof![Just(0), Just(u64::MAX), Just(1), any::<u64>()];
    let streak = prop_oneof![
        (limb, 1..5usize).prop_map(|(limb, count)| vec![limb; count]),
        prop::collection::vec(any::<u64>(), 1..5),
    ];
    (prop::collection::vec(streak, 1..limbs), any::<bool>()).prop_map(|(streaks, negative)| {
        from_limbs(&streaks.concat()) * if negative { -1 } else { 1 }
    })
}

/// A start of `bits` bits whose first `halvings` keep as close above it as they can.
fn hovering(halvings: u64, bits: u64, sign: i32) -> BigInt {
    let (mut residue, mut value, mut power) = (BigInt::ZERO, BigInt::ZERO, BigInt::from(1));
    for index in 0..halvings {
        let odd = power.bits() <= index + 1;
        if value.bit(0) != odd {
            residue.set_bit(index, true);
            value += &power;
        }
        value = Map::Shortcut.step(&value);
        power *= if odd { 3 } else { 1 };
    }
    residue + two_to(bits) * sign
}

/// Compares the folds with single steps, which need not keep the terms.
fn check_folds(start: &BigInt, map: &Map, below_start: bool, limit: u64) {
    let ours = trajectory(start.clone(), map.rule(), below_start).max_steps(limit);
    let (mut last, mut peak) = (start.clone(), (start.clone(), 0));
    let (mut steps, mut odd_steps) = (0, 0);
    let mut terms = ours.clone();
    terms.next();
    for term in terms {
        (steps, odd_steps) = (steps + 1, odd_steps + u64::from(last.bit(0)));
        if term.magnitude() > peak.0.magnitude() {
            peak = (term.clone(), steps);
        }
        last = term;
    }
    let context = format!("{} bits, {map:?}, below start: {below_start}", start.bits());
    let summary = ours.summary();
    assert_eq!((summary.outcome.steps, summary.odd_steps), (steps, odd_steps), "{context}");
    assert!((summary.peak, summary.peak_step) == peak, "{context}");
    assert_eq!(ours.outcome(), summary.outcome, "{context}");
    assert_eq!(block_on(ours.outcome_async()), summary.outcome, "{context}");
    assert!(ours.last() == Some(last), "{context}");
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn huge_starts_agree_with_the_naive_walk(
        start in streaky(8),
        map in three_n_plus_one(),
        below_start: bool,
        limit in prop_oneof![0..4000u64, Just(u64::MAX)],
    ) {
        let walked = map.walk(&start, below_start, limit);
        check::<BigInt>(&map, below_start, limit, &walked);
        check::<BigUint>(&map, below_start, limit, &walked);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn split_jumps_agree_with_single_steps(
        start in streaky(300), map in three_n_plus_one(), below_start: bool, limit in 0..90_000u64,
    ) {
        check_folds(&start, &map, below_start, limit);
    }
}

#[test]
fn special_forms_agree_with_single_steps_around_every_threshold() {
    // Machine words, then the jumps of one and two leaves, then the largest term of one leaf.
    for bits in [118, 128, 183, 8192, 11_703, 16_384, 23_406] {
        for (bits, offset) in [(bits - 1, -1), (bits, 0), (bits, 1), (bits + 1, -1), (bits, -5)] {
            for (sign, below_start) in [(1, false), (1, true), (-1, true)] {
                let start = (two_to(bits) + offset) * sign;
                check_folds(&start, &Map::standard(), below_start, 3 * bits + 999);
            }
        }
        let power = BigInt::from(3).pow(bits as u32 * 631 / 1000 + 1);
        check_folds(&power, &Map::Shortcut, false, u64::MAX);
        check_folds(&-power, &Map::Shortcut, false, u64::MAX);
    }
}

#[test]
fn products_on_other_threads_and_in_slices_agree_with_single_steps() {
    let mostly_even = (0..900).map(|limb| u64::from(limb % 7 == 0) << 40).collect_vec();
    let beyond_a_run = (BigInt::from(3).pow(70_000) << 70_000) - 1;
    for start in [BigInt::from(3).pow(100_000), from_limbs(&mostly_even) * 3, beyond_a_run] {
        check_folds(&start, &Map::Shortcut, false, 150_000);
        check_folds(&-start, &Map::standard(), false, 150_000);
    }
}

#[test]
fn a_start_that_hovers_over_itself_is_followed_exactly() {
    for (map, sign) in [Map::standard(), Map::Shortcut].iter().cartesian_product([1, -1]) {
        for (halvings, bits) in [(130, 140), (700, 700), (3000, 9000), (17_000, 30_000)] {
            let start = hovering(halvings, bits, sign);
            let ours = trajectory(start.clone(), map.rule(), true);
            assert!(ours.outcome().steps >= halvings);
            check_folds(&start, map, true, u64::MAX);
            assert!(
                ours.clone()
                    .step_by(997)
                    .eq(ours.chunks(997).into_iter().map(|mut c| c.next().unwrap()))
            );
        }
    }
}

#[test]
fn sliced_jumps_land_where_whole_ones_do() {
    for start in [BigInt::from(3).pow(400_001), two_to(300_001) - 1, -BigInt::from(7).pow(150_000)]
    {
        let ours = Hailstone::new(start).until_one();
        assert_eq!(block_on(ours.outcome_async()), ours.outcome());
    }
}

#[test]
fn a_rule_that_only_looks_like_3n_plus_1_is_walked() {
    struct Mirrored;

    impl Rule for Mirrored {
        fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
            if n.residue(2) == 0 { n.mul_add_div(1, 0, 2) } else { n.mul_add_div(3, -1, 1) }
        }
    }

    let start = BigInt::from(5).pow(300) * 3;
    let theirs = Hailstone::with_rule(-&start, Mirrored).until_one().outcome();
    assert_eq!(theirs.end, End::Cycle { length: 3 });
    assert_eq!(theirs.steps, Hailstone::<BigInt>::new(start).until_one().outcome().steps + 1);
}
