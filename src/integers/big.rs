//! Implements [`Int`] for `BigUint` and `BigInt`.
//!
//! One macro serves both types. The only difference is in the conversion from other types: a
//! conversion to `BigUint` fails if the number is negative.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::int::Repr;
use super::{Int, Overflow};

/// Implements [`Int`] and [`Repr`] for each `$int`. `$from_small` converts an `i128` to `$int`, and
/// `$from_big` converts a `BigInt` to `$int`. Both return `None` if the number does not fit.
macro_rules! big {
    ($($int:ident: $from_small:expr, $from_big:expr;)*) => {$(
        impl Int for $int {}

        impl Repr for $int {
            const NAME: &'static str = stringify!($int);
            const WIDER: Option<&'static str> = None;

            #[inline]
            fn as_small(&self) -> Option<i128> {
                self.to_i128()
            }

            #[inline]
            fn as_word(&self) -> Option<i64> {
                self.to_i64()
            }

            fn copy_to_big(&self) -> BigInt {
                self.clone().into()
            }

            fn into_big(self) -> BigInt {
                self.into()
            }

            #[inline]
            fn low_bits(&self) -> u64 {
                // `iter_u64_digits` yields the magnitude in base 2^64, lowest digit first. If the
                // number is negative, the lowest digit must be negated to give the residue mod
                // 2^64.
                let low = self.iter_u64_digits().next().unwrap_or(0);
                if *self < Self::ZERO { low.wrapping_neg() } else { low }
            }

            fn wide_residue(&self, modulus: u64) -> u64 {
                self.mod_floor(&modulus.into()).to_u64().expect("below the modulus")
            }

            fn holds(n: &BigInt) -> bool {
                // A negative number fits only if `Self` is signed. To find that out, test whether
                // `Self` can hold -1.
                *n >= BigInt::ZERO || Self::fit_small(-1).is_ok()
            }

            #[inline]
            fn fit_small(n: i128) -> Result<Self, Overflow> {
                $from_small(n).ok_or(Overflow::of::<Self>())
            }

            fn fit_big(n: BigInt) -> Result<Self, Overflow> {
                $from_big(n).ok_or(Overflow::of::<Self>())
            }

            fn halve_or_triple(&mut self, shortcut: bool) -> Result<(), Overflow> {
                let odd = self.is_odd();
                if odd {
                    *self *= 3u32;
                    *self += 1u32;
                }
                if shortcut || !odd {
                    *self >>= 1u32;
                }
                Ok(())
            }
        }
    )*};
}

big! {
    BigUint: |n: i128| n.try_into().ok(), |n: BigInt| n.try_into().ok();
    BigInt: |n: i128| Some(n.into()), Some;
}
