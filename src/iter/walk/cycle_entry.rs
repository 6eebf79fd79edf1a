//! Finding where a trajectory enters a cycle whose length is known.
//!
//! A term lies on the cycle exactly if it equals the term one lap later. So two runners move along
//! the trajectory one lap apart, until their terms are equal. For example, 5n+1 takes 5 to 26, which
//! lies on a cycle of length 10. The runners begin at steps 0 and 10, with the terms 5 and 52. One
//! step later both have 26, so the first repeat is at step 11.
//!
//! Single steps would be slow for a long way to the cycle. So the runners move in strides, which
//! can jump. If a stride ends on the cycle, they go back and take shorter strides.

use super::search::Search;
use crate::kernels::budget::Budget;
use crate::kernels::engine::{DynRule, Position, Runner};

/// A stride covers the steps that remain at most, divided by this.
const STRIDE_DIVISOR: u64 = 4;

/// A shorter stride costs more than single steps do. The benchmark `grid` set this.
const MIN_STRIDE: u64 = 8;

#[derive(Clone, Debug)]
pub struct CycleEntry {
    pub length: u64,
    behind: Runner,
    /// This runner is one lap ahead of `behind`, so it ends at the first repeat.
    pub ahead: Runner,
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
        Self {
            length,
            next_step: behind.at.steps,
            step_on_cycle: search.mark.steps,
            before_stride: None,
            ahead: behind.clone(),
            behind,
        }
    }

    /// Moves `ahead` to the first repeat and returns true, unless the budget runs out first.
    pub fn find(&mut self, rule: DynRule<'_>, budget: &mut Budget) -> bool {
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
            let stride = (self.step_on_cycle - self.behind.at.steps) / STRIDE_DIVISOR;
            if stride >= MIN_STRIDE {
                self.before_stride = Some([self.behind.at.clone(), self.ahead.at.clone()]);
                self.next_step = self.behind.at.steps + stride;
            } else {
                budget.spend(self.behind.at.step(rule) + self.ahead.at.step(rule));
                self.next_step = self.behind.at.steps;
            }
        }
        false
    }

    /// Moves `behind` to the next step, and `ahead` one lap further. Returns false if the budget
    /// runs out first.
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
