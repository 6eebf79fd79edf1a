//! Ranges of magnitudes.

use crate::integers::Wide;

/// The terms that a stretch may pass: those whose magnitudes lie strictly between these two.
#[derive(Clone, Copy, Debug)]
pub struct Band<'a> {
    pub floor: &'a Wide,
    pub ceiling: Option<&'a Wide>,
}

impl<'a> Band<'a> {
    pub const NONZERO: Self = Self { floor: &Wide::ZERO, ceiling: None };

    #[inline]
    pub fn above(self, floor: &'a Wide) -> Self {
        if floor.cmp_magnitude(self.floor).is_gt() { Self { floor, ..self } } else { self }
    }

    #[inline]
    pub fn below(self, ceiling: &'a Wide) -> Self {
        if self.is_under_ceiling(ceiling) { Self { ceiling: Some(ceiling), ..self } } else { self }
    }

    #[inline]
    pub fn contains(self, term: &Wide) -> bool {
        term.cmp_magnitude(self.floor).is_gt() && self.is_under_ceiling(term)
    }

    #[inline]
    fn is_under_ceiling(self, term: &Wide) -> bool {
        self.ceiling.is_none_or(|ceiling| term.cmp_magnitude(ceiling).is_lt())
    }
}

/// Bounds on the bits of some terms' magnitudes.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub least_bits: u64,
    pub most_bits: u64,
}

impl Extent {
    #[inline]
    pub fn of(term: &Wide) -> Self {
        Self { least_bits: term.bits(), most_bits: term.bits() }
    }

    #[inline]
    pub fn include(&mut self, other: Self) {
        self.least_bits = self.least_bits.min(other.least_bits);
        self.most_bits = self.most_bits.max(other.most_bits);
    }

    #[inline]
    pub fn contains(self, term: &Wide) -> bool {
        (self.least_bits..=self.most_bits).contains(&term.bits())
    }
}
