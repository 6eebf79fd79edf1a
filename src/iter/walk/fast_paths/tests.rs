//! Tests the cache that records how the trajectories of small terms end. Its answers are compared
//! with the *plain walk*, which computes one term after another.
//!
//! A rule builds this cache only after heavy use, and a look-up may decline to answer. The public
//! API hides both facts, so a test through that API could pass without ever reading the cache.
//! These tests build the cache directly, and count the answers that it gives.

use itertools::iproduct;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;
use crate::iter::walk::Stops;
use crate::iter::walk::plain_walk::{any_branches, plain_walk};
use crate::kernels::engine::Branch;

const TARGETS: [Target; 2] = [Target::One, Target::Repeat];

/// The step limit of most trajectories here.
const MAX_STEPS: u64 = 600;

/// Returns the rule that takes even n to n/2, and odd n to `multiplier`·n + `addend`.
fn halve_or(multiplier: i64, addend: i64) -> Map {
    Map::new(2, vec![Some(Branch::new(1, 0, 2)), Some(Branch::new(multiplier, addend, 1))])
}

/// Makes `map` build both its caches: one for each of the [`TARGETS`]. A map builds them only as
/// far as it has been told of work done without them, so this reports more than enough work.
fn build_caches(map: &Map) {
    for (_, stops_at_one) in iproduct!(0..10_000, [false, true]) {
        map.record_uncached_walk(u64::MAX, stops_at_one, &mut { Budget::ENDLESS });
    }
}

/// Compares the cache's answer for `start` with the plain walk. Returns whether the cache answered.
fn check(map: &Map, start: i128, stops: &Stops) -> bool {
    let (plan, rule) = (Plan::new(Wide::Small(start), stops.clone()), DynRule::Map(map));
    let Some(ours) = outcome_from_tables(&plan, rule) else { return false };
    let (expected, terms) =
        plain_walk(map, start, stops).expect("the cache answers only if every term fits `i128`");
    assert_eq!(ours, expected, "{start} {stops:?}");

    match (cycle(&plan, rule).expect("the cache has answered"), expected.end) {
        (Ok(lap), End::Cycle { length }) => {
            let lap_terms = &terms[terms.len() - length as usize..];
            let least = lap_terms.iter().min_by_key(|term| (term.unsigned_abs(), **term < 0));
            let odd_steps = lap_terms.iter().filter(|&term| term & 1 == 1).count() as u64;
            assert_eq!(Some(lap.least), least.copied().map(Wide::Small), "{start}");
            assert_eq!((lap.length, lap.odd_steps), (length, odd_steps), "{start}");
        }
        (found, end) => assert_eq!(found.err(), Some(end), "{start} {stops:?}"),
    }
    true
}

/// Calls [`check`] for `start` under several limits. The step limit is set to the trajectory's
/// length, and to one less. Likewise, `max_value` is set to the greatest magnitude, and to one
/// less. Returns whether the cache answers when the only limit is [`MAX_STEPS`].
fn check_near_the_end(map: &Map, start: i128, target: Target) -> bool {
    let stops = Stops { max_steps: MAX_STEPS, ..Stops::at(target) };
    if let Some((outcome, terms)) = plain_walk(map, start, &stops) {
        let peak = terms.iter().map(|term| term.saturating_abs()).max().unwrap();
        for less in [0, 1] {
            let max_steps = outcome.steps.saturating_sub(less);
            let max_value = Some(Wide::Small((peak - i128::from(less)).max(0)));
            check(map, start, &Stops { max_steps, ..stops.clone() });
            check(map, start, &Stops { max_value, ..stops.clone() });
        }
    }
    check(map, start, &stops)
}

/// Returns starts near zero, near the edge of the cache at 2^14, and near the ends of the integer
/// types.
fn edge_starts() -> impl Iterator<Item = i128> + Clone {
    let edges = [0, 1 << 14, 1 << 55, 1 << 63, 1 << 100, i128::MAX - 4];
    iproduct!(edges, -4..=4, [1, -1]).map(|(edge, offset, sign)| (edge + offset) * sign)
}

#[test]
fn cached_outcomes_of_random_rules_are_those_of_the_plain_walk() {
    let config = Config {
        cases: 48,
        rng_seed: RngSeed::Fixed(27),
        failure_persistence: None,
        ..Config::default()
    };
    let (asked, answered) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let cases = (any_branches(), prop::collection::vec(any::<i64>(), 60));
    let result = TestRunner::new(config).run(&cases, |(branches, seeds)| {
        let map = Map::new(branches.len() as u64, branches);
        build_caches(&map);
        let scattered = seeds.iter().zip(0..).map(|(seed, shift)| i128::from(seed >> shift));
        for (start, target) in iproduct!(edge_starts().chain(scattered), TARGETS) {
            asked.update(|count| count + 1);
            answered.update(|count| count + u32::from(check_near_the_end(&map, start, target)));
        }
        Ok(())
    });
    result.unwrap();
    assert!(answered.get() > asked.get() / 2, "{answered:?} of {asked:?}");
}

/// Under 3n+17021, some cycles have terms beyond the cache, so a jump can land inside a cycle.
#[test]
fn a_landing_on_a_long_cycle_is_traced_back_to_its_entry() {
    let map = halve_or(3, 17_021);
    build_caches(&map);
    let starts = (1..60i128).map(|n| n.pow(7));
    let answered = starts.filter(|&start| check(&map, start, &Stops::at(Target::Repeat))).count();
    assert!(answered > 50, "{answered}");
}

/// To reach a small term, a look-up takes several steps at once from a table. That table holds only
/// coefficients that fit `i32`, and this rule has larger ones.
#[test]
fn a_rule_with_a_large_addend_is_cached_too() {
    let map = halve_or(1, (1 << 33) - 1);
    build_caches(&map);
    let cases = iproduct!(edge_starts(), TARGETS);
    let answered = cases.filter(|&(start, target)| check_near_the_end(&map, start, target)).count();
    assert!(answered > 10, "{answered}");
}

#[test]
fn ordinary_use_builds_the_cache() {
    let (map, stops) = (halve_or(3, 7), Stops::at(Target::One));
    assert!(!check(&map, 1 << 40, &stops));
    for start in (1 << 40..).take(20_000) {
        Plan::new(Wide::Small(start), stops.clone()).outcome(DynRule::Map(&map));
    }
    assert!(check(&map, 1 << 40, &stops));
}
