//! The first few terms of a trajectory, written down by single steps.

use super::Band;
use crate::integers::Wide;

/// A list of consecutive terms that fit `i128`.
#[derive(Debug)]
pub struct TermList<'a> {
    /// The terms come first, and the unused places follow.
    terms: &'a mut [i128],
    /// The index of the last term.
    steps: usize,
    /// The least and the greatest term that the band's floor excludes.
    excluded: [i128; 2],
    ceiling: u128,
}

impl<'a> TermList<'a> {
    /// A list that holds only `start`. It can grow until `buffer` is full.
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

    /// Adds terms until one is outside the band or halts, or the list is full. It also ends before
    /// a term that does not fit, and soon after a term has repeated.
    ///
    /// The two forms of the step return `None` if the next term does not fit their type.
    #[inline]
    pub fn fill(
        &mut self,
        step_i64: impl Fn(i64) -> Option<i64>,
        step_i128: impl Fn(i128) -> Option<i128>,
        halts: impl Fn(i128) -> bool,
    ) {
        let (terms, mut steps) = (&mut *self.terms, 0);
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
            // Comparing with the term at half as many steps is Floyd's way to notice a cycle.
            let is_repeat = term == terms[steps / 2];
            if !is_in_band || is_repeat || halts(term) {
                break;
            }
        }
        self.steps = steps;
    }
}
