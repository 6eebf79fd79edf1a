//! Two ways to describe a range of terms.
//!
//! A `Runner` moves along a trajectory, often by *jumps*. A jump takes several steps at once and
//! skips the terms in between. A [`Band`] tells the runner which terms it may pass without
//! stopping. An [`Extent`] records how small and how large the passed terms were.

use crate::integers::Wide;

/// The terms that a runner may pass without stopping.
///
/// A band may have a floor and a ceiling. It contains every term that they do not exclude:
///
/// - The floor excludes the terms between zero and `floor`, both included.
/// - The ceiling excludes the terms whose magnitude is at least the magnitude of `ceiling`.
///
/// For example, a floor of 1 and a ceiling of 100 allow the terms from -99 to -1 and from 2 to 99.
///
/// Before a jump, the runner can estimate the magnitudes of the terms that it would skip, but not
/// their signs. So it takes the jump only if all those terms are certainly further from zero than
/// the floor.
#[derive(Clone, Copy, Debug)]
pub struct Band<'a> {
    pub floor: Option<&'a Wide>,
    /// Whether the floor excludes terms on both sides of zero. A mirrored floor of 5 excludes the
    /// terms from -5 to 5, instead of those from 0 to 5.
    pub is_floor_mirrored: bool,
    pub ceiling: Option<&'a Wide>,
}

impl Band<'_> {
    /// The band that contains every term.
    pub const ALL: Self = Self { floor: None, is_floor_mirrored: false, ceiling: None };

    /// Returns the least and the greatest term that the floor excludes, clamped to `i128`.
    ///
    /// Without a floor the result is `[1, 0]`, which is an empty range.
    #[inline]
    pub fn excluded_by_floor(self) -> [i128; 2] {
        let Some(floor) = self.floor.map(Wide::saturating_i128) else { return [1, 0] };
        let other_end = if self.is_floor_mirrored { floor.saturating_neg() } else { 0 };
        [floor.min(other_end), floor.max(other_end)]
    }
}

/// A lower and an upper bound on how many bits some terms have. The bounds need not be tight.
///
/// For example, the terms 5, 16 and 8 have 3, 5 and 4 bits, so their extent must include 3 to 5
/// bits.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub min_bits: u64,
    pub max_bits: u64,
}

impl Extent {
    /// The extent of a single term.
    #[inline]
    pub fn of(term: &Wide) -> Self {
        let bits = term.bits();
        Self { min_bits: bits, max_bits: bits }
    }

    /// Widens this extent so that it covers `other` too.
    #[inline]
    pub fn include(&mut self, other: Self) {
        self.min_bits = self.min_bits.min(other.min_bits);
        self.max_bits = self.max_bits.max(other.max_bits);
    }

    /// Whether the number of bits in `term` is within the bounds. If it is not, `term` differs from
    /// every term that the extent describes.
    #[inline]
    pub fn contains(self, term: &Wide) -> bool {
        (self.min_bits..=self.max_bits).contains(&term.bits())
    }
}
