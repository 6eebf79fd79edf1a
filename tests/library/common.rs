//! Strategies and helpers that several test modules use.

use collatz_iter::{BigInt, Hailstone, Int, Rule, Trajectory};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::oracle::Map;

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(27);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

pub fn two_to(exponent: u64) -> BigInt {
    BigInt::from(1) << exponent
}

pub fn three_n_plus_one() -> impl Strategy<Value = Map> {
    prop_oneof![Just(Map::standard()), Just(Map::Shortcut)]
}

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

/// Small numbers, and those around each size at which a type or a kernel ends.
pub fn any_start() -> impl Strategy<Value = BigInt> {
    let edges = vec![7, 8, 12, 15, 16, 31, 32, 55, 63, 64, 117, 118, 119, 127, 128, 192];
    let magnitude = prop_oneof![
        (0..300).prop_map(BigInt::from),
        (prop::sample::select(edges), -9..9).prop_map(|(bits, offset)| two_to(bits) + offset),
        (any::<u128>(), 0..128u32).prop_map(|(n, shift)| BigInt::from(n >> shift)),
    ];
    (magnitude, any::<bool>()).prop_map(|(n, negative)| if negative { -n } else { n })
}

pub fn trajectory<T: Int, R: Rule>(start: T, rule: R, below_start: bool) -> Trajectory<T, R> {
    let terms = Hailstone::with_rule(start, rule);
    if below_start { terms.until_below_start() } else { terms.until_one() }
}

/// Calls a generic function once with each integer type.
macro_rules! for_each_type {
    ($check:ident $arguments:tt) => {
        for_each_type!($check $arguments: u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
        $check::<collatz_iter::BigUint> $arguments;
        $check::<collatz_iter::BigInt> $arguments;
    };
    ($check:ident $arguments:tt: $($int:ident)*) => { $($check::<$int> $arguments;)* };
}

pub(crate) use for_each_type;

/// Calls a generic function with four integer types: a tiny one, the type of the engine's words, one
/// that reaches beyond `i128`, and one without bounds.
macro_rules! for_four_types {
    ($check:ident $arguments:tt) => {
        $crate::common::for_each_type!($check $arguments: u8 i64 u128);
        $check::<collatz_iter::BigInt> $arguments;
    };
}

pub(crate) use for_four_types;
