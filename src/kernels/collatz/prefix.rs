//! Applies 3n+1 to a whole set of starts at once. The starts of a set have the same low bits.
//!
//! The low k bits of a start decide which of its first k halvings are odd steps. Write a start as
//! h·2^k + r, where the *residue* r is the low k bits. All the starts with the same r take the same
//! k halvings. They become h·3^o + v, where o is the number of odd steps, and v is the term that r
//! itself reaches. A [`Prefix`] holds k, r, o and v.
//!
//! To go one halving further, the starts are split by their next bit. For example, two halvings
//! take 4h + 3 to 9h + 8. The next bit of the start is the lowest bit of h:
//!
//! - If h = 2g, the starts are 8g + 3. Their terms 18g + 8 are even, and go to 9g + 4.
//! - If h = 2g + 1, the starts are 8g + 7. Their terms 18g + 17 are odd, and go to 27g + 26.
//!
//! Negative starts are handled through their magnitudes, as [`Side`] describes.

/// The sign of the terms of a trajectory. Under 3n+1, the sign never changes.
///
/// The magnitude m of a negative term follows the rule 3m-1. For example, -5 goes to -14, and
/// 3·5 - 1 is 14.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Positive,
    Negative,
}

impl Side {
    /// Returns the magnitude after one halving. That is m/2 for even m. For odd m it is (3m+1)/2 on
    /// the positive side, and (3m-1)/2 on the negative side.
    #[inline]
    pub const fn halving(self, magnitude: u128) -> u128 {
        // For odd m, m + m/2 in integers is (3m-1)/2, and (3m+1)/2 is 1 more.
        let after_odd_step = magnitude + magnitude / 2 + matches!(self, Self::Positive) as u128;
        if magnitude & 1 == 1 { after_odd_step } else { magnitude / 2 }
    }

    /// Whether the given start is known to lie on the trajectory of a start that is nearer zero.
    /// `mod_9` is the magnitude of the given start, modulo 9.
    ///
    /// One halving takes 2n+1 to 3n+2, and three halvings take 8n+3 to 9n+4. So the result is true
    /// for the starts that are 2 mod 3 or 4 mod 9. For example, these halvings take 3 to 5, and 11
    /// to 13. The result is wrong for -1 and -5, because these halvings take -1 to -1, and -5 to
    /// -5. Callers must treat such small starts separately.
    #[cfg(feature = "std")]
    pub const fn follows_smaller(self, mod_9: u32) -> bool {
        // The test needs the residue of the signed start. Modulo 9, -m equals 9 - m.
        let signed = if matches!(self, Self::Positive) { mod_9 % 9 } else { 9 - mod_9 % 9 };
        signed % 3 == 2 || signed == 4
    }
}

/// A set of starts that have the same low bits, and the terms that these starts have reached.
///
/// The starts have the magnitudes `residue` + h·2^`halvings`, for every h. The field `halvings`
/// counts the halvings that have been taken. After those halvings, the terms have the magnitudes
/// `value` + h·`power`.
#[derive(Clone, Copy, Debug)]
pub struct Prefix<N> {
    pub residue: N,
    pub halvings: u32,
    pub odd_steps: u32,
    /// 3^`odd_steps`.
    pub power: N,
    pub value: N,
}

/// Implements `Prefix` for each of the given integer types. A generic implementation would need
/// trait methods. But `Prefix` is used to build tables at compile time, and trait methods cannot be
/// called then.
macro_rules! prefix {
    ($($int:ident)*) => {$(
        #[allow(dead_code, reason = "only surveys use the wider type")]
        impl Prefix<$int> {
            /// All starts, before any halving.
            pub const EMPTY: Self = Self { residue: 0, halvings: 0, odd_steps: 0, power: 1, value: 0 };

            /// Keeps the starts whose next bit is `bit`, and takes one more halving.
            #[inline]
            pub const fn refine(self, bit: bool, side: Side) -> Self {
                let value = self.value + bit as $int * self.power;
                let odd = value & 1;
                Self {
                    residue: self.residue | (bit as $int) << self.halvings,
                    halvings: self.halvings + 1,
                    odd_steps: self.odd_steps + odd as u32,
                    power: self.power * (1 + 2 * odd),
                    value: side.halving(value as u128) as $int,
                }
            }
        }
    )*};
}

prefix!(u64 u128);
