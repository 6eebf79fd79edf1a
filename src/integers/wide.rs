use core::cmp::Ordering;
use core::mem;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::{Int, Overflow};

/// An integer of any size that allocates only when `i128` cannot hold it.
///
/// `Big` never holds a value that fits `Small`, so equal numbers compare equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wide {
    Small(i128),
    Big(BigInt),
}

impl Wide {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    #[inline]
    pub fn of<T: Int>(n: &T) -> Self {
        n.as_small().map_or_else(|| Self::Big(n.as_big()), Self::Small)
    }

    #[inline]
    pub fn narrow<T: Int>(&self) -> Result<T, Overflow> {
        match self {
            Self::Small(n) => T::fit_small(*n),
            Self::Big(n) => T::fit_big(n.clone()),
        }
    }

    #[inline]
    pub fn take(&mut self) -> Self {
        mem::replace(self, Self::ZERO)
    }

    pub fn into_big(self) -> BigInt {
        match self {
            Self::Small(n) => n.into(),
            Self::Big(n) => n,
        }
    }

    /// The bits of the magnitude.
    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(n) => (u128::BITS - n.unsigned_abs().leading_zeros()).into(),
            Self::Big(n) => n.bits(),
        }
    }

    pub fn residue(&self, modulus: u64) -> u64 {
        match self {
            Self::Small(n) => n.residue(modulus),
            Self::Big(n) => n.residue(modulus),
        }
    }

    /// The magnitude, or `u128::MAX` for one beyond `i128`.
    #[inline]
    pub fn saturating_magnitude(&self) -> u128 {
        match self {
            Self::Small(n) => n.unsigned_abs(),
            Self::Big(_) => u128::MAX,
        }
    }

    #[inline]
    pub fn cmp_magnitude(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a.unsigned_abs().cmp(&b.unsigned_abs()),
            (Self::Big(a), Self::Big(b)) => a.magnitude().cmp(b.magnitude()),
            // -2^127 is small and 2^127 is big, so even here the magnitudes can be equal.
            (Self::Small(a), Self::Big(b)) => {
                b.magnitude().to_u128().map_or(Ordering::Less, |b| a.unsigned_abs().cmp(&b))
            }
            (Self::Big(_), Self::Small(_)) => other.cmp_magnitude(self).reverse(),
        }
    }

    /// Whether this makes a record: there is no `bar` yet, or its magnitude is smaller.
    #[cfg(feature = "std")]
    pub fn beats(&self, bar: Option<&Self>) -> bool {
        bar.is_none_or(|bar| self.cmp_magnitude(bar).is_gt())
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
        match self {
            Self::Small(n) => *n < 0,
            Self::Big(n) => n.is_negative(),
        }
    }
}

impl From<BigInt> for Wide {
    fn from(n: BigInt) -> Self {
        n.to_i128().map_or(Self::Big(n), Self::Small)
    }
}
