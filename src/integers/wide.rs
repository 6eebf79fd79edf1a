//! The integer type that the library uses internally.
//!
//! Users choose among fourteen integer types. Generic code converts a term to [`Wide`] before it
//! calls the rest of the library, so that the rest is compiled only once.

use core::cmp::Ordering;
use core::mem;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::{Int, Overflow};

/// An integer of any size. It allocates memory only if the value does not fit `i128`.
///
/// `Big` never holds a value that fits `Small`. Each number therefore has only one representation.
/// Otherwise the derived `PartialEq` and `Hash` would be wrong.
///
/// `repr(u64)` stores the enum's tag in a separate machine word. Without this attribute, the
/// compiler would encode the tag inside a field of `BigInt`, and would then copy a `Small` in
/// misaligned pieces. In the benchmark `iterators`, such copying halves the speed of
/// `stopping_time`.
#[derive(Debug, PartialEq, Eq, Hash)]
#[repr(u64)]
pub enum Wide {
    Small(i128),
    Big(BigInt),
}

impl Wide {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    /// Returns a copy of `n` as a `Wide`.
    #[inline]
    pub fn of<T: Int>(n: &T) -> Self {
        match n.as_small() {
            Some(small) => Self::Small(small),
            None => Self::Big(n.copy_to_big()),
        }
    }

    /// Converts `n` to a `Wide`. If `n` is a `BigInt` or `BigUint` that does not fit `i128`, its
    /// allocation is reused.
    #[inline]
    pub fn from_int<T: Int>(n: T) -> Self {
        match n.as_small() {
            Some(small) => Self::Small(small),
            None => Self::Big(n.into_big()),
        }
    }

    /// Converts the number to `T`, or returns an error if it does not fit. If `T` is `BigInt` or
    /// `BigUint`, the allocation of a `Big` is reused.
    #[inline]
    pub fn narrow<T: Int>(self) -> Result<T, Overflow> {
        match self {
            Self::Small(n) => T::fit_small(n),
            Self::Big(n) => T::fit_big(n),
        }
    }

    /// Converts to `T`, or gives the number back if it does not fit.
    #[inline]
    pub fn narrow_or_keep<T: Int>(self) -> Result<T, Self> {
        match self {
            Self::Small(n) => T::fit_small(n).map_err(|_| Self::Small(n)),
            Self::Big(n) if T::holds(&n) => Ok(T::fit_big(n).expect("the number fits")),
            big => Err(big),
        }
    }

    /// Moves the number out, and leaves 0 in its place.
    #[inline]
    pub fn take(&mut self) -> Self {
        mem::replace(self, Self::ZERO)
    }

    #[inline]
    pub fn into_big(self) -> BigInt {
        match self {
            Self::Small(n) => n.into(),
            Self::Big(n) => n,
        }
    }

    /// Replaces the number by the next term, using the narrowest arithmetic that works.
    ///
    /// The three closures compute the same step of a rule, each in a different integer type.
    /// `step_i64` is tried first, then `step_i128`, and then `step_big`. A closure is skipped if
    /// the number does not fit its type. The first two closures return `None` on overflow.
    #[inline]
    pub fn step(
        &mut self,
        step_i64: impl FnOnce(i64) -> Option<i64>,
        step_i128: impl FnOnce(i128) -> Option<i128>,
        step_big: impl FnOnce(&mut BigInt),
    ) {
        if let Self::Small(n) = self {
            if let Ok(word) = i64::try_from(*n)
                && let Some(next) = step_i64(word)
            {
                *n = next.into();
                return;
            }
            if let Some(next) = step_i128(*n) {
                *n = next;
                return;
            }
        }
        let mut big = self.take().into_big();
        step_big(&mut big);
        *self = big.into();
    }

    /// Computes (`multiplier`·`self` + `addend`) / `divisor`, rounded down.
    pub fn mul_add_div(self, multiplier: i64, addend: i64, divisor: u64) -> Self {
        let is_shift = divisor.is_power_of_two();
        if let Self::Small(n) = self
            && let Some(sum) =
                n.checked_mul(multiplier.into()).and_then(|n| n.checked_add(addend.into()))
        {
            return Self::Small(if is_shift {
                sum >> divisor.ilog2()
            } else {
                sum.div_euclid(divisor.into())
            });
        }
        let sum = self.into_big() * multiplier + addend;
        if is_shift { sum >> divisor.ilog2() } else { sum.div_floor(&divisor.into()) }.into()
    }

    /// The number plus one.
    #[cfg(feature = "std")]
    #[inline]
    pub fn successor(&self) -> Self {
        self.plus(1)
    }

    #[cfg(feature = "std")]
    #[inline]
    pub fn plus(&self, addend: u64) -> Self {
        if let Self::Small(n) = self
            && let Some(sum) = n.checked_add(addend.into())
        {
            return Self::Small(sum);
        }
        self.plus_beyond_i128(addend)
    }

    #[cfg(feature = "std")]
    #[cold]
    fn plus_beyond_i128(&self, addend: u64) -> Self {
        (self.clone().into_big() + addend).into()
    }

    /// The number of bits in the absolute value. For example, it is 3 for -5, and 0 for 0.
    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(n) => (u128::BITS - n.unsigned_abs().leading_zeros()).into(),
            Self::Big(n) => n.bits(),
        }
    }

    /// The remainder in `0..modulus`, even if the number is negative.
    #[inline]
    pub fn residue(&self, modulus: u64) -> u64 {
        match self {
            Self::Small(n) => n.residue(modulus),
            Self::Big(n) => n.residue(modulus),
        }
    }

    /// The number, clamped to the range of `i128`.
    #[inline]
    pub fn saturating_i128(&self) -> i128 {
        match self {
            Self::Small(n) => *n,
            Self::Big(n) if n.is_negative() => i128::MIN,
            Self::Big(_) => i128::MAX,
        }
    }

    /// The absolute value, or `u128::MAX` if the number does not fit `i128`.
    #[inline]
    pub fn saturating_magnitude(&self) -> u128 {
        match self {
            Self::Small(n) => n.unsigned_abs(),
            Self::Big(_) => u128::MAX,
        }
    }

    /// Compares the absolute values of the two numbers.
    #[inline]
    pub fn cmp_magnitude(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a.unsigned_abs().cmp(&b.unsigned_abs()),
            _ => self.cmp_big_magnitude(other),
        }
    }

    /// Compares the absolute values when at least one of the numbers is `Big`.
    fn cmp_big_magnitude(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Big(a), Self::Big(b)) => a.magnitude().cmp(b.magnitude()),
            // A `Big` does not always have the greater absolute value. The number -2^127 is `Small`
            // and 2^127 is `Big`, but their absolute values are equal.
            (Self::Small(a), Self::Big(b)) => {
                b.magnitude().to_u128().map_or(Ordering::Less, |b| a.unsigned_abs().cmp(&b))
            }
            (_, Self::Small(_)) => other.cmp_magnitude(self).reverse(),
        }
    }

    /// Whether the number has a greater absolute value than `record`. The result is also true if
    /// `record` is `None`.
    #[cfg(feature = "std")]
    pub fn beats(&self, record: Option<&Self>) -> bool {
        record.is_none_or(|record| self.cmp_magnitude(record).is_gt())
    }

    #[inline]
    pub fn is_big(&self) -> bool {
        matches!(self, Self::Big(_))
    }

    #[inline]
    pub fn is_odd(&self) -> bool {
        match self {
            Self::Small(n) => n & 1 == 1,
            Self::Big(n) => n.is_odd(),
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.saturating_i128() < 0
    }
}

impl Clone for Wide {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Small(n) => Self::Small(*n),
            Self::Big(n) => Self::Big(n.clone()),
        }
    }

    /// Copies `source` into `self`. If both are `Big`, this reuses the allocation of `self`.
    #[inline]
    fn clone_from(&mut self, source: &Self) {
        match (self, source) {
            (Self::Big(target), Self::Big(source)) => target.clone_from(source),
            (target, source) => *target = source.clone(),
        }
    }
}

impl Ord for Wide {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.is_negative(), other.is_negative()) {
            (false, false) => self.cmp_magnitude(other),
            (true, true) => other.cmp_magnitude(self),
            // The signs differ, so the negative number is less than the other.
            (is_negative, other_is_negative) => other_is_negative.cmp(&is_negative),
        }
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<BigInt> for Wide {
    #[inline]
    fn from(n: BigInt) -> Self {
        match n.to_i128() {
            Some(small) => Self::Small(small),
            None => Self::Big(n),
        }
    }
}
