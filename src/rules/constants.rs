//! Known facts about 3n+1: its cycles, and a range of starts that computers have checked. Every
//! start in that range reaches a known cycle.
//!
//! For each cycle, only the term nearest zero is written here. The other terms are computed at
//! compile time.

/// The known cycles of 3n+1, apart from the cycle at 0. Each cycle begins with its term nearest
/// zero. These terms are 1, -1, -5 and -17.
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
/// 810, 2025). Later releases of this crate may raise the bound.
///
/// ```
/// use collatz_iter::{VERIFIED_MAXIMUM, total_stopping_time};
///
/// assert!(total_stopping_time(VERIFIED_MAXIMUM - 1).is_some());
/// ```
pub const VERIFIED_MAXIMUM: u128 = 1 << 71;

/// Every start from -1 down to this bound, -2^36, falls into one of the [`KNOWN_CYCLES`]. The
/// crate's tests check this with `survey::verify`. Later releases may lower the bound.
///
/// ```
/// use collatz_iter::{End, Hailstone, VERIFIED_MINIMUM};
///
/// let outcome = Hailstone::new(VERIFIED_MINIMUM + 1).until_one().outcome();
/// assert!(matches!(outcome.end, End::Cycle { length: 2 | 5 | 18 }));
/// ```
pub const VERIFIED_MINIMUM: i128 = -(1 << 36);

/// Returns the cycle of `LENGTH` terms that begins with `first`. Compilation fails if the term
/// after the last one is not `first` again.
const fn cycle<const LENGTH: usize>(first: i64) -> [i64; LENGTH] {
    let (mut terms, mut term, mut index) = ([0; LENGTH], first, 0);
    while index < LENGTH {
        terms[index] = term;
        term = if term % 2 == 0 { term / 2 } else { 3 * term + 1 };
        index += 1;
    }
    assert!(term == first);
    terms
}
