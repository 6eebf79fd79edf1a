//! Tests single steps of the built-in rules, forwards and backwards, in every integer type.
//!
//! The expected results are computed in `BigInt`, mostly by [`Map`], the tests' own simple version
//! of a rule. The *predecessors* of a term are the numbers that step to it. This module also tests
//! the arithmetic that `Int` offers to users who write their own rules.

use collatz_iter::{
    BigInt, General, Int, KNOWN_CYCLES, ReversibleRule, Rule, RuleError, Shortcut, Standard,
};
use itertools::Itertools;
use num_integer::Integer;
use proptest::prelude::*;

use crate::common::{any_map, any_start, for_each_type, seeded};
use crate::oracle::Map;

/// Checks one step of `rule` from `n` in the type `T` against `map`. Also checks that the
/// predecessors of `n` in `T` agree with those in `BigInt`. Does nothing if `n` does not fit `T`.
fn check_rule<T: Int>(n: &BigInt, map: &Map, rule: &impl ReversibleRule) {
    let Ok(narrow) = T::from_big(n.clone()) else { return };
    assert_eq!(rule.step(&narrow), T::from_big(map.step(n)), "{n} under {map:?}");
    let wide = rule.predecessors(n).map(|before| T::from_big(before.unwrap()));
    assert_eq!(rule.predecessors(&narrow).collect_vec(), wide.collect_vec(), "{n} under {map:?}");
}

/// Checks `to_big`, `residue` and `mul_add_div` in the type `T` against `BigInt` arithmetic. Does
/// nothing if `n` does not fit `T`.
fn check_arithmetic<T: Int>(n: &BigInt, multiplier: i64, addend: i64, divisor: u64) {
    let Ok(narrow) = T::from_big(n.clone()) else { return };
    assert_eq!(narrow.to_big(), *n);
    assert_eq!(BigInt::from(narrow.residue(divisor)), n.mod_floor(&divisor.into()));
    let exact = (n * multiplier + addend).div_floor(&divisor.into());
    assert_eq!(narrow.mul_add_div(multiplier, addend, divisor), T::from_big(exact));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_step_fails_only_when_its_result_does_not_fit(n in any_start(), map in any_map()) {
        for_each_type!(check_rule(&n, &map, &map.rule()));
        for_each_type!(check_rule(&n, &Map::standard(), &Standard));
    }

    #[test]
    fn forward_undoes_reverse(n in any_start(), map in any_map()) {
        let rule = map.rule();
        let before = rule.predecessors(&n).map(Result::unwrap).collect_vec();
        prop_assert!(before.iter().all_unique() && before.iter().all(|m| map.step(m) == n));
        prop_assert!(rule.predecessors(&map.step(&n)).contains(&Ok(n.clone())));
        prop_assert!(Standard.predecessors(&n).eq(General::default().predecessors(&n)));
    }

    #[test]
    fn arithmetic_for_own_rules_is_exact(
        n in any_start(),
        multiplier in prop_oneof![-5i64..5, any::<i64>()],
        addend in prop_oneof![-5i64..5, any::<i64>()],
        divisor in prop_oneof![1u64..9, 1..=u64::MAX],
    ) {
        for_each_type!(check_arithmetic(&n, multiplier, addend, divisor));
    }
}

/// 3n+1 begins to overflow when n is about a third of the type's limit, and (3n+1)/2 at about two
/// thirds. So this tests the numbers around each multiple of a third of the limit.
#[test]
fn steps_are_exact_wherever_a_third_of_a_type_ends() {
    for bits in [7, 8, 15, 16, 31, 32, 63, 64, 127, 128] {
        for (thirds, offset) in (-3..=3).cartesian_product(-4..=4) {
            let n = (BigInt::from(thirds) << bits) / 3 + offset;
            for_each_type!(check_rule(&n, &Map::standard(), &Standard));
            for_each_type!(check_rule(&n, &Map::Shortcut, &Shortcut));
            for_each_type!(check_rule(&n, &Map::new(-1, -1, 0), &Map::new(-1, -1, 0).rule()));
        }
    }
}

#[test]
fn predecessors_outlive_their_term() {
    let before = [16, 10].into_iter().flat_map(|n| Standard.predecessors(&n));
    assert!(before.flatten().eq([32, 5, 20, 3]));
}

#[test]
fn zero_parameters_are_refused_by_name() {
    assert_eq!(General::new(0, 3, 1), Err(RuleError::ZeroDivisor));
    assert_eq!(General::new(2, 0, 1), Err(RuleError::ZeroMultiplier));
    assert!(RuleError::ZeroDivisor.to_string().starts_with("p must not be 0"));
    assert_eq!(format!("{:?}", General::new(-1, 5, 0).unwrap()), "General { p: -1, a: 5, b: 0 }");
}

#[test]
fn the_known_cycles_are_cycles_from_their_terms_nearest_zero() {
    assert_eq!(KNOWN_CYCLES.iter().map(|cycle| cycle[0]).collect_vec(), [1, -1, -5, -17]);
    for cycle in KNOWN_CYCLES {
        assert!(cycle.iter().circular_tuple_windows().all(|(a, b)| Standard.step(a) == Ok(*b)));
        assert!(cycle[1..].iter().all(|term| term.abs() > cycle[0].abs()));
    }
}
