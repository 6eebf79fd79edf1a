//! The first few terms of a trajectory, written down by single steps.

use super::Band;
use crate::integers::Wide;

/// A list of consecutive terms that fit `i128`.
#[derive(Debug)]
pub struct TermList {
    terms: [i128; Self::MAX_STEPS + 1],
    /// The index of the last term.
    steps: usize,
    max_steps: usize,
    /// The least and the greatest term that the band's floor excludes.
    excluded: [i128; 2],
    ceiling: u128,
}

impl TermList {
    /// A longer list would delay the search for long trajectories more than it spares short ones.
    /// The benchmark `grid` set this.
    pub const MAX_STEPS: usize = 32;

    /// A list that holds only `start`. `max_steps` must be positive.
    #[inline]
    pub fn new(start: i128, band: Band<'_>, max_steps: u64) -> Self {
        let floor = band.floor.map(Wide::saturating_i128);
        let mut terms = [0; _];
        terms[0] = start;
        Self {
            terms,
            steps: 0,
            max_steps: max_steps.min(Self::MAX_STEPS as u64) as usize,
            excluded: floor.map_or([1, 0], |floor| [floor.min(0), floor.max(0)]),
            ceiling: band.ceiling.map_or(u128::MAX, Wide::saturating_magnitude),
        }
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
        let (mut word, mut steps) = (i64::try_from(self.terms[0]).ok(), 0);
        loop {
            word = word.and_then(&step_i64);
            let Some(term) = word.map(i128::from).or_else(|| step_i128(self.terms[steps])) else { break };
            steps += 1;
            self.terms[steps] = term;

            let is_past_floor = (term < self.excluded[0]) | (term > self.excluded[1]);
            let is_in_band = is_past_floor & (term.unsigned_abs() < self.ceiling);
            // Comparing with the term at half as many steps is Floyd's way to notice a cycle.
            let is_repeat = term == self.terms[steps / 2];
            if !is_in_band | is_repeat | (steps >= self.max_steps) || halts(term) {
                break;
            }
        }
        self.steps = steps;
    }
}
