//! A list of the first few terms of a trajectory, computed one step at a time.
//!
//! Many trajectories end within a few steps. For those, listing the terms is cheaper than setting
//! up the general search for an end or a cycle.
//!
//! The caller gives a [`Band`], which is a range of terms in which no term can end the trajectory.
//! The band may have a *floor* and a *ceiling*. The floor excludes the terms from zero to the
//! floor. If the floor is marked as mirrored, it excludes their negatives too. The ceiling excludes
//! every term whose magnitude is at least the ceiling. The start itself is not tested. If a later
//! term is outside the band, the list ends with that term. For example, under 3n+1 with a floor of
//! 1, the start 5 gives 5, 16, 8, 4, 2, 1.

use super::Band;
use crate::integers::Wide;

/// A list of consecutive terms that fit `i128`.
#[derive(Debug)]
pub struct TermList<'a> {
    /// The caller's buffer. The terms are at its front, and the rest of the buffer is unused.
    terms: &'a mut [i128],
    /// The index of the last term.
    steps: usize,
    /// The least and the greatest term that the band's floor excludes.
    excluded: [i128; 2],
    /// The magnitude of the band's ceiling, or `u128::MAX` if there is no ceiling.
    ceiling: u128,
}

impl<'a> TermList<'a> {
    /// Returns a list that holds only `start`. The list can grow until `buffer` is full.
    #[inline]
    pub fn new(start: i128, band: Band<'_>, buffer: &'a mut [i128]) -> Self {
        buffer[0] = start;
        let ceiling = band.ceiling.map_or(u128::MAX, Wide::saturating_magnitude);
        Self { terms: buffer, steps: 0, excluded: band.excluded_by_floor(), ceiling }
    }

    #[inline]
    pub fn terms(&self) -> &[i128] {
        &self.terms[..=self.steps]
    }

    /// Adds the terms that follow the start, until one of these things happens:
    ///
    /// - The newest term is outside the band, or the rule halts at that term.
    /// - The buffer is full.
    /// - The next term does not fit `i128`.
    /// - A cycle is found. The list may then extend some steps beyond the first repeated term.
    ///
    /// `step_i64` and `step_i128` both compute the next term, and return `None` if it does not fit
    /// their type. `halts` says whether the rule halts at a term.
    #[inline]
    pub fn fill(
        &mut self,
        step_i64: impl Fn(i64) -> Option<i64>,
        step_i128: impl Fn(i128) -> Option<i128>,
        halts: impl Fn(i128) -> bool,
    ) {
        let (terms, mut steps) = (&mut *self.terms, 0);
        // `word` is the newest term as an `i64`. After the first overflow, `word` stays `None`, and
        // the remaining steps use `i128`.
        let mut word = i64::try_from(terms[0]).ok();
        while steps + 1 < terms.len() {
            word = word.and_then(&step_i64);
            let Some(term) = word.map(i128::from).or_else(|| step_i128(terms[steps])) else {
                break;
            };
            steps += 1;
            terms[steps] = term;

            let is_allowed_by_floor = (term < self.excluded[0]) | (term > self.excluded[1]);
            let is_in_band = is_allowed_by_floor & (term.unsigned_abs() < self.ceiling);
            // This is Floyd's cycle detection: compare term number n with term number n/2.
            let is_repeat = term == terms[steps / 2];
            if !is_in_band || is_repeat || halts(term) {
                break;
            }
        }
        self.steps = steps;
    }
}
