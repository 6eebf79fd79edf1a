//! Two kinds of range of terms: a [`Band`] says where a runner may go, and an [`Extent`] records
//! where it has been.

use crate::integers::Wide;

/// The terms that a runner may pass without stopping.
///
/// A term is outside the band if it lies between zero and `floor`, both included, or if its
/// magnitude is at least that of `ceiling`. For example, a floor of 1 and a ceiling of 100 leave
/// the terms from -99 to -1 and from 2 to 99.
///
/// A jump knows only the magnitudes of its terms. So it must stay above the magnitude of the floor
/// on both sides of zero.
#[derive(Clone, Copy, Debug)]
pub struct Band<'a> {
    pub floor: Option<&'a Wide>,
    /// If this is true, the floor also excludes the same magnitudes on the other side of zero.
    pub is_floor_mirrored: bool,
    pub ceiling: Option<&'a Wide>,
}

impl Band<'_> {
    /// The band that contains every term.
    pub const ALL: Self = Self { floor: None, is_floor_mirrored: false, ceiling: None };

    /// The least and the greatest term that the floor excludes, as far as `i128` can say. Without a
    /// floor they are the wrong way round, so that no term lies between them.
    #[inline]
    pub fn excluded_by_floor(self) -> [i128; 2] {
        let Some(floor) = self.floor.map(Wide::saturating_i128) else { return [1, 0] };
        let other_end = if self.is_floor_mirrored { floor.saturating_neg() } else { 0 };
        [floor.min(other_end), floor.max(other_end)]
    }
}

/// A range that contains the length in bits of each of some terms. It may be wider than necessary.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub min_bits: u64,
    pub max_bits: u64,
}

impl Extent {
    #[inline]
    pub fn of(term: &Wide) -> Self {
        let bits = term.bits();
        Self { min_bits: bits, max_bits: bits }
    }

    #[inline]
    pub fn include(&mut self, other: Self) {
        self.min_bits = self.min_bits.min(other.min_bits);
        self.max_bits = self.max_bits.max(other.max_bits);
    }

    /// Whether this extent has room for `term`. If not, `term` is none of the recorded terms.
    #[inline]
    pub fn contains(self, term: &Wide) -> bool {
        (self.min_bits..=self.max_bits).contains(&term.bits())
    }
}
