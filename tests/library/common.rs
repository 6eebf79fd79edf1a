//! This module has the helpers and the proptest strategies that several test modules use.
//!
//! A strategy generates random inputs, such as a rule or a start. A rule is generated as a [`Map`],
//! which is the tests' own simple version of a rule.

use collatz_iter::{BigInt, Hailstone, Int, Rule, Trajectory};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::oracle::Map;

/// Returns a configuration that runs `cases` cases from a fixed seed, so that every run tests the
/// same inputs.
pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(27);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

pub fn two_to(exponent: u64) -> BigInt {
    BigInt::from(1) << exponent
}

/// Generates the rule 3n+1 or its shortcut form, in which an odd n goes to (3n+1)/2.
pub fn three_n_plus_one() -> impl Strategy<Value = Map> {
    prop_oneof![Just(Map::standard()), Just(Map::Shortcut)]
}

/// Generates a rule: 3n+1, a rule with small parameters, or occasionally a rule with extreme
/// parameters.
pub fn any_map() -> impl Strategy<Value = Map> {
    let nonzero = || (-7i64..=7).prop_filter("zero", |&n| n != 0);
    let extreme = || {
        let edges = [2.into(), (-1).into(), i64::MIN.into(), i64::MAX.into(), two_to(70) + 1];
        prop::sample::select(edges.to_vec())
    };
    prop_oneof![
        3 => three_n_plus_one(),
        2 => (nonzero(), -9i64..=9).prop_map(|(a, b)| Map::new(2, a, b)),
        2 => (nonzero(), nonzero(), -12i64..=12).prop_map(|(p, a, b)| Map::new(p, a, b)),
        1 => (extreme(), extreme(), extreme()).prop_map(|(p, a, b)| Map::General(p, a, b)),
    ]
}

/// Generates a start of either sign. Its magnitude is small, or near a power of two, or a random
/// number of up to 128 bits.
///
/// The powers of two are chosen near the limits of the integer types, and near the sizes at which
/// the library changes its algorithm.
pub fn any_start() -> impl Strategy<Value = BigInt> {
    let edges = vec![7, 8, 12, 15, 16, 31, 32, 55, 63, 64, 117, 118, 119, 127, 128, 192];
    let magnitude = prop_oneof![
        (0..300).prop_map(BigInt::from),
        (prop::sample::select(edges), -9..9).prop_map(|(bits, offset)| two_to(bits) + offset),
        (any::<u128>(), 0..128u32).prop_map(|(n, shift)| BigInt::from(n >> shift)),
    ];
    (magnitude, any::<bool>()).prop_map(|(n, negative)| if negative { -n } else { n })
}

/// Returns the trajectory of `start` under `rule`. Its target is the first term nearer zero than
/// the start if `below_start` is true, and 1 otherwise.
pub fn trajectory<T: Int, R: Rule>(start: T, rule: R, below_start: bool) -> Trajectory<T, R> {
    let terms = Hailstone::with_rule(start, rule);
    if below_start { terms.until_below_start() } else { terms.until_one() }
}

/// Calls a generic function once with each integer type. For example, `for_each_type!(check(x))`
/// calls `check::<u8>(x)`, `check::<u16>(x)` and so on.
macro_rules! for_each_type {
    ($check:ident $arguments:tt) => {
        for_each_type!($check $arguments: u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
        $check::<collatz_iter::BigUint> $arguments;
        $check::<collatz_iter::BigInt> $arguments;
    };
    ($check:ident $arguments:tt: $($int:ident)*) => { $($check::<$int> $arguments;)* };
}

pub(crate) use for_each_type;

/// Like `for_each_type!`, but with only four types. `u8` overflows early, `i64` is the type that
/// the library's inner loops use, `u128` reaches beyond `i128`, and `BigInt` has no bounds.
macro_rules! for_four_types {
    ($check:ident $arguments:tt) => {
        $crate::common::for_each_type!($check $arguments: u8 i64 u128);
        $check::<collatz_iter::BigInt> $arguments;
    };
}

pub(crate) use for_four_types;
