//! Finding where a trajectory enters a cycle whose length is known.
//!
//! A term lies on the cycle if and only if it equals the term one lap later. So two runners move
//! along the trajectory one lap apart, until their terms are equal. For example, 5n+1 takes 5 to
//! 26, which lies on a cycle of length 10. The runners begin at steps 0 and 10, with the terms 5
//! and 52. One step later both have 26, so the first repeat is at step 11.
//!
//! Single steps would be slow for a long way to the cycle. So the first runner begins by running to
//! a term whose magnitude is small enough to be on the cycle. After that, the runners move in
//! growing strides, which can jump. If a stride ends on the cycle, they go back and take shorter
//! strides.

use num_bigint::BigInt;

use super::search::Search;
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::{Band, DynRule, Position, Runner, Stretch};

/// A stride is at most the distance to `step_on_cycle`, divided by this.
const STRIDE_DIVISOR: u64 = 4;

/// A shorter stride costs more than single steps do. This was tuned with the benchmark `grid`.
const MIN_STRIDE: u64 = 16;

#[derive(Clone, Debug)]
pub struct CycleEntry {
    pub length: u64,
    behind: Runner,
    /// This runner is one lap ahead of `behind`, so it ends at the first repeat.
    pub ahead: Runner,
    /// No term of the cycle has a greater magnitude. This is `None` once `behind` has come down to it.
    cycle_bound: Option<Wide>,
    /// The step at which the strides began.
    first_step: u64,
    /// The step that `behind` is moving to.
    next_step: u64,
    /// The earliest step that is known to lie on the cycle.
    step_on_cycle: u64,
    /// During a stride, these are the positions of `behind` and `ahead` before it.
    before_stride: Option<[Position; 2]>,
}

impl CycleEntry {
    /// Takes over from a search that has just met its mark again, after `length` steps.
    pub fn new(search: &mut Search, length: u64) -> Self {
        // A mark that stayed for a whole lap, and was not met again, lies before the cycle.
        let is_before_cycle = |previous: &Position| search.mark.steps - previous.steps >= length;
        let previous_mark = search.previous_mark.take().filter(is_before_cycle);
        let behind =
            Runner::new(previous_mark.unwrap_or_else(|| Position::start(search.start.take())));
        // The search has gone once round the cycle since its mark.
        let cycle_bound = match search.runner.extent.max_bits {
            bits @ ..127 => Wide::Small(1 << bits),
            bits => (BigInt::ONE << bits).into(),
        };
        Self {
            length,
            cycle_bound: Some(cycle_bound),
            first_step: 0,
            next_step: 0,
            step_on_cycle: search.mark.steps,
            before_stride: None,
            ahead: behind.clone(),
            behind,
        }
    }

    /// Moves `ahead` to the first repeat and returns true, unless the budget runs out first.
    pub fn find(&mut self, rule: DynRule<'_>, budget: &mut Budget) -> bool {
        if !self.descend_to_bound(rule, budget) {
            return false;
        }
        while !budget.is_spent() && self.move_runners(rule, budget) {
            let is_on_cycle = self.behind.at.term == self.ahead.at.term;
            match self.before_stride.take() {
                None if is_on_cycle => return true,
                Some([behind, ahead]) if is_on_cycle => {
                    self.step_on_cycle = self.behind.at.steps;
                    (self.behind.at, self.ahead.at) = (behind, ahead);
                }
                _ => {}
            }

            // At this point, `behind` has not entered the cycle.
            let steps = self.behind.at.steps;
            let stride =
                (steps - self.first_step).min((self.step_on_cycle - steps) / STRIDE_DIVISOR);
            if stride >= MIN_STRIDE {
                self.before_stride = Some([self.behind.at.clone(), self.ahead.at.clone()]);
                self.next_step = steps + stride;
            } else {
                budget.spend(self.behind.at.step(rule) + self.ahead.at.step(rule));
                self.next_step = steps + 1;
            }
        }
        false
    }

    /// Moves `behind` to the first term that is small enough to lie on the cycle. Returns false if the
    /// budget runs out first.
    fn descend_to_bound(&mut self, rule: DynRule<'_>, budget: &mut Budget) -> bool {
        let Some(bound) = &self.cycle_bound else { return true };
        while self.behind.at.term.cmp_magnitude(bound).is_gt() {
            if budget.is_spent() {
                return false;
            }
            let band = Band { floor: Some(bound), is_floor_mirrored: true, ceiling: None };
            self.behind.advance(rule, Stretch::new(band, self.step_on_cycle), budget);
        }
        self.cycle_bound = None;
        (self.first_step, self.next_step) = (self.behind.at.steps, self.behind.at.steps);
        true
    }

    /// Moves `behind` to the step `next_step`, and `ahead` to one lap after that. Returns false if
    /// the budget runs out first.
    #[inline]
    fn move_runners(&mut self, rule: DynRule<'_>, budget: &mut Budget) -> bool {
        if !self.behind.run_to(rule, self.next_step, budget) {
            return false;
        }
        // If the stride is longer than a lap, this saves `ahead` from repeating the same steps.
        if self.ahead.at.steps < self.behind.at.steps {
            self.ahead.at.clone_from(&self.behind.at);
        }
        self.ahead.run_to(rule, self.next_step + self.length, budget)
    }
}
