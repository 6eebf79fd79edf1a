//! Tests 3n+1 on huge starts, around the sizes at which the library changes its algorithm.
//!
//! A term is *huge* if it does not fit `i128`. The library takes many steps at once on a huge term,
//! which is called a *jump*. A long jump is split recursively into shorter jumps. In async code a
//! jump also pauses, and so runs in *slices*.
//!
//! The tests compare the results of jumps with the results of single steps. The single steps come
//! from the library's `next`, or from the *naive walk* in the module `oracle`.

use collatz_iter::{BigInt, BigUint, End, Hailstone, Int, Overflow, Rule};
use futures::executor::block_on;
use itertools::Itertools;
use num_bigint::Sign;
use proptest::prelude::*;

use crate::common::{seeded, three_n_plus_one, trajectory, two_to};
use crate::oracle::Map;
use crate::trajectories::check;

/// Returns the number whose 64-bit digits are `limbs`, with the least significant digit first.
fn from_limbs(limbs: &[u64]) -> BigInt {
    BigInt::from_bytes_le(Sign::Plus, &limbs.iter().flat_map(|n| n.to_le_bytes()).collect_vec())
}

/// Generates numbers of either sign that have long runs of zeros and ones among their random bits.
/// Each number is made of fewer than `limbs` groups, and each group has one to four 64-bit digits.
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

/// Returns a start of about `bits` bits, with the sign of `sign`, whose trajectory stays just above
/// the start in magnitude. That holds for the first `halvings` steps of the shortcut rule, which is
/// n/2 or (3n+1)/2.
///
/// Bit i of the start decides whether step i is odd, once the lower bits are fixed. So the bits are
/// chosen from the lowest up. Each step is made even, unless that would take the term below the
/// start.
fn hovering(halvings: u64, bits: u64, sign: i32) -> BigInt {
    // `residue` holds the bits chosen so far, and `value` is its term after `index` steps. `power`
    // is 3 to the number of odd steps, so the start has been multiplied by about power/2^index.
    // Setting the bit `index` adds the odd number `power` to `value`, which changes its parity.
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

/// Checks `summary`, `outcome`, `outcome_async` and `last` against the terms that `next` yields.
/// Unlike the naive walk, this does not store the terms, so it can check very large starts.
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
    // The first three sizes are near or just beyond the limits of arithmetic in `i128`. The others
    // are the lengths at which a huge jump changes its method. A leaf of its recursion has 8192
    // bits. A term of 16,448 bits is the shortest that is split, and one of 21,888 bits is the
    // shortest from which a jump can take two leaves.
    for bits in [118, 128, 183, 8192, 16_448, 21_888] {
        for (bits, offset) in [(bits - 1, -1), (bits, 0), (bits, 1), (bits + 1, -1), (bits, -5)] {
            for (sign, below_start) in [(1, false), (1, true), (-1, true)] {
                let start = (two_to(bits) + offset) * sign;
                check_folds(&start, &Map::standard(), below_start, 3 * bits + 999);
            }
        }
        // log(2)/log(3) is about 0.631, so this power of 3 has about `bits` bits.
        let power = BigInt::from(3).pow(bits as u32 * 631 / 1000 + 1);
        check_folds(&power, &Map::Shortcut, false, u64::MAX);
        check_folds(&-power, &Map::Shortcut, false, u64::MAX);
    }
}

#[test]
fn products_on_other_threads_and_in_slices_agree_with_single_steps() {
    let mostly_even = (0..900).map(|limb| u64::from(limb % 7 == 0) << 40).collect_vec();
    // The lowest 70,000 bits of this start are ones, so it begins with a run of 70,000 odd terms
    // under the shortcut rule. The limit of 150,000 steps lies beyond that run.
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
    /// The rule 3n-1. Its trajectory of -n is the negative of the trajectory of n under 3n+1.
    struct Mirrored;

    impl Rule for Mirrored {
        fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
            if n.residue(2) == 0 { n.mul_add_div(1, 0, 2) } else { n.mul_add_div(3, -1, 1) }
        }
    }

    let start = BigInt::from(5).pow(300) * 3;
    let theirs = Hailstone::with_rule(-&start, Mirrored).until_one().outcome();
    assert_eq!(theirs.end, End::Cycle { length: 3 });
    // The mirrored trajectory ends with -4, -2, -1, -4. It repeats a term one step after -1.
    assert_eq!(theirs.steps, Hailstone::<BigInt>::new(start).until_one().outcome().steps + 1);
}

#[test]
fn the_drop_of_a_thread_local_can_compute_a_huge_start() {
    struct ComputeOnDrop(std::sync::mpsc::Sender<Option<u64>>);

    impl Drop for ComputeOnDrop {
        fn drop(&mut self) {
            self.0
                .send(collatz_iter::total_stopping_time(crate::common::two_to(2_000_000) + 1))
                .unwrap();
        }
    }

    thread_local!(static LOCAL: std::cell::OnceCell<ComputeOnDrop> = const { std::cell::OnceCell::new() });
    let (sender, steps) = std::sync::mpsc::channel();
    // The thread-locals of the library are made later than `LOCAL`, so they are dropped earlier.
    let run = move || {
        LOCAL.with(|local| _ = local.set(ComputeOnDrop(sender)));
        collatz_iter::total_stopping_time(crate::common::two_to(2_000_000) + 1)
    };
    let expected = std::thread::spawn(run).join().unwrap();
    assert_eq!((steps.recv().unwrap(), expected), (Some(14_420_758), Some(14_420_758)));
}
