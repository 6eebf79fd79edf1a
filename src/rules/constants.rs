//! Known facts about 3n+1: its cycles, and the range of starts that has been verified.
//!
//! The terms of each cycle are computed at compile time from the term nearest zero.

/// The known cycles of 3n+1, apart from the cycle at 0. They begin with 1, -1, -5 and -17, which
/// are their terms nearest zero.
///
/// ```
/// use collatz_iter::KNOWN_CYCLES;
///
/// assert_eq!(KNOWN_CYCLES[0], [1, 4, 2]);
/// assert_eq!(KNOWN_CYCLES[2], [-5, -14, -7, -20, -10]);
/// ```
pub const KNOWN_CYCLES: &[&[i64]] =
    &[&cycle::<3>(1), &cycle::<2>(-1), &cycle::<5>(-5), &cycle::<18>(-17)];

/// Every start from 1 up to this bound, 2^71, is known to reach 1 (Barina, *J Supercomput* 81,
/// 810, 2025). Later releases may raise it.
///
/// ```
/// use collatz_iter::{VERIFIED_MAXIMUM, total_stopping_time};
///
/// assert!(total_stopping_time(VERIFIED_MAXIMUM - 1).is_some());
/// ```
pub const VERIFIED_MAXIMUM: u128 = 1 << 71;

/// Every start from -1 down to this bound, -2^36, falls into one of the [`KNOWN_CYCLES`]. The
/// crate's tests check this with `survey::verify`. Later releases may lower it.
///
/// ```
/// use collatz_iter::{End, Hailstone, VERIFIED_MINIMUM};
///
/// let outcome = Hailstone::new(VERIFIED_MINIMUM + 1).until_one().outcome();
/// assert!(matches!(outcome.end, End::Cycle { length: 2 | 5 | 18 }));
/// ```
pub const VERIFIED_MINIMUM: i128 = -(1 << 36);

/// Returns the first `LENGTH` terms from `least`. Compilation fails unless the next term is `least`
/// again.
const fn cycle<const LENGTH: usize>(least: i64) -> [i64; LENGTH] {
    let (mut terms, mut term, mut index) = ([0; LENGTH], least, 0);
    while index < LENGTH {
        terms[index] = term;
        term = if term % 2 == 0 { term / 2 } else { 3 * term + 1 };
        index += 1;
    }
    assert!(term == least);
    terms
}
