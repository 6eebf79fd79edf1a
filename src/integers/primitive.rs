//! Implements [`Int`] for the primitive integers.
//!
//! A step of 3n+1 never wraps around. If a term is so small that the result is certain to fit, the
//! step uses plain arithmetic. Otherwise the step uses checked arithmetic, and may return an
//! [`Overflow`].

use core::hint::select_unpredictable;

use num_bigint::BigInt;

use super::int::Repr;
use super::{Int, Overflow};
use crate::hint::cold_path;

/// Implements [`Int`] and [`Repr`] for each `$int`. If a term does not fit `$int`, the panic
/// message suggests the type `$wider`.
macro_rules! primitive {
    ($($int:ident: $wider:ident),*) => {$(
        impl Int for $int {}

        impl Repr for $int {
            const NAME: &'static str = stringify!($int);
            const WIDER: Option<&'static str> = Some(stringify!($wider));

            #[inline]
            fn as_small(&self) -> Option<i128> {
                i128::try_from(*self).ok()
            }

            #[inline]
            fn as_word(&self) -> Option<i64> {
                i64::try_from(*self).ok()
            }

            fn copy_to_big(&self) -> BigInt {
                BigInt::from(*self)
            }

            fn into_big(self) -> BigInt {
                BigInt::from(self)
            }

            #[inline]
            fn low_bits(&self) -> u64 {
                *self as u64
            }

            #[inline]
            fn wide_residue(&self, modulus: u64) -> u64 {
                match self.as_small() {
                    Some(n) => n.rem_euclid(modulus.into()) as u64,
                    // Only a `u128` can be too large for `i128`, so this cast is exact.
                    None => (*self as u128 % u128::from(modulus)) as u64,
                }
            }

            fn holds(n: &BigInt) -> bool {
                Self::try_from(n).is_ok()
            }

            #[inline]
            fn fit_small(n: i128) -> Result<Self, Overflow> {
                Self::try_from(n).map_err(|_| Overflow::of::<Self>())
            }

            fn fit_big(n: BigInt) -> Result<Self, Overflow> {
                Self::try_from(n).map_err(|_| Overflow::of::<Self>())
            }

            #[inline]
            fn halve_or_triple(&mut self, shortcut: bool) -> Result<(), Overflow> {
                let n = *self;
                let (half, odd) = (n >> 1, n & 1 == 1);
                // For odd n, (3n+1)/2 equals n + half + 1. For example, 5 gives 5 + 2 + 1 = 8. This
                // form avoids computing 3n+1, which may overflow even when (3n+1)/2 fits.
                if (Self::MIN / 3..Self::MAX / 3).contains(&n) {
                    // In this range 3n+1 cannot overflow. The results for odd and even n are both
                    // computed, and one is selected. A branch would be slower, because the
                    // processor would mispredict it half the time.
                    let after_odd_step = if shortcut { n + half + 1 } else { 3 * n + 1 };
                    *self = select_unpredictable(odd, after_odd_step, half);
                } else {
                    cold_path();
                    // Compute (3n+1)/2, and double it unless `shortcut` is true.
                    let factor = if shortcut { 1 } else { 2 };
                    let after_odd_step = n.checked_add(half + 1).and_then(|n| n.checked_mul(factor));
                    *self = if odd { after_odd_step.ok_or(Overflow::of::<Self>())? } else { half };
                }
                Ok(())
            }
        }
    )*};
}

primitive!(u8: u16, u16: u32, u32: u64, u64: u128, u128: BigUint, usize: u128);
primitive!(i8: i16, i16: i32, i32: i64, i64: i128, i128: BigInt, isize: i128);
