//! Finds the first repeated term of a trajectory, once the length of its cycle is known.
//!
//! A *lap* is one trip round the cycle. A term lies on the cycle if and only if it equals the term
//! one lap later. So two positions, called *runners*, move along the trajectory. At each comparison
//! of their terms, the runners are one lap apart. They stop when the terms are equal. The leading
//! runner is then at the first repeat.
//!
//! For example, 5n+1 takes 5 to 26, which lies on a cycle of length 10. The runners begin at steps
//! 0 and 10, with the terms 5 and 52. One step later both have 26, so the first repeat is at step
//! 11.
//!
//! Comparing the terms after every step would be slow if the cycle is far from the start. Two
//! things make it faster:
//!
//! - At first, the runner that is behind moves alone. The caller has already followed one lap,
//!   which gives an upper bound on the magnitudes of the cycle's terms. The runner goes to the
//!   first term within that bound.
//! - Then both runners move in *strides*. A stride is many steps long, and the terms are compared
//!   only at its end. So a runner can use the rule's fast methods, which take several steps at
//!   once. Each stride is up to twice as long as the one before. If both runners are on the cycle
//!   after a stride, they may have passed the first repeat. They then go back and take shorter
//!   strides.

use num_bigint::BigInt;

use super::search::Search;
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::{Band, DynRule, Position, RunLimits, Runner};

/// Limits the length of a stride. The runner that is behind is moving towards a step whose term is
/// known to lie on the cycle (`CycleEntry::step_on_cycle`). A stride is at most the distance to
/// that step, divided by this number. So the strides become shorter as the runners come near the
/// cycle. Benchmark: `grid`.
const STRIDE_DIVISOR: u64 = 4;

/// The minimum number of steps in a stride. A shorter stride would cost more than single steps do.
/// Benchmark: `grid`.
const MIN_STRIDE: u64 = 16;

/// The state of a search for the first repeated term.
#[derive(Clone, Debug)]
pub struct CycleEntry {
    /// The number of steps in one lap.
    pub length: u64,
    /// When the search is complete, this runner is at the first term that lies on the cycle.
    behind: Runner,
    /// Whenever the terms are compared, this runner is one lap ahead of `behind`. When the search
    /// is complete, it is at the first repeat.
    pub ahead: Runner,
    /// An upper bound on the magnitudes of the cycle's terms. The field becomes `None` once
    /// `behind` has reached a term within the bound.
    cycle_bound: Option<Wide>,
    /// The step number at which `behind` first came within `cycle_bound`. It is 0 until then. A
    /// stride is never longer than the distance that `behind` has moved since that step.
    descent_end_step: u64,
    /// The step number that `behind` is moving to.
    next_step: u64,
    /// The lowest step number whose term is known to lie on the cycle.
    step_on_cycle: u64,
    /// The positions of `behind` and `ahead` before the current stride, so that they can go back.
    /// This is `None` if the latest move was not a stride.
    before_stride: Option<[Position; 2]>,
}

impl CycleEntry {
    /// Continues the work of a `search` that has just found a cycle of `length` steps.
    ///
    /// A [`Search`] saves a term, called its *mark*. It detects a cycle when the trajectory returns
    /// to that term. From time to time it replaces the mark with a later term.
    pub fn new(search: &mut Search, length: u64) -> Self {
        // Begin at the previous mark if it is known to lie before the cycle, and otherwise at the
        // start. A mark lies before the cycle if the search kept it for a whole lap without meeting
        // it again.
        let is_before_cycle = |previous: &Position| search.mark.steps - previous.steps >= length;
        let previous_mark = search.previous_mark.take().filter(is_before_cycle);
        let behind =
            Runner::new(previous_mark.unwrap_or_else(|| Position::start(search.start.take())));
        // `max_bits` is the greatest bit length among the terms since the mark. Those terms are one
        // whole lap, so every term of the cycle has a magnitude below 2^`max_bits`.
        let cycle_bound = match search.runner.extent.max_bits {
            bits @ ..127 => Wide::Small(1 << bits),
            bits => (BigInt::ONE << bits).into(),
        };
        Self {
            length,
            cycle_bound: Some(cycle_bound),
            descent_end_step: 0,
            next_step: 0,
            step_on_cycle: search.mark.steps,
            before_stride: None,
            ahead: behind.clone(),
            behind,
        }
    }

    /// Moves `ahead` to the first repeat and returns true. `budget` limits the work of this call.
    /// If the budget runs out first, the result is false, and a later call continues the work.
    pub fn find(&mut self, rule: DynRule<'_>, budget: &mut Budget) -> bool {
        if !self.descend_to_bound(rule, budget) {
            return false;
        }
        while !budget.is_spent() && self.move_runners(rule, budget) {
            let is_on_cycle = self.behind.at.term == self.ahead.at.term;
            match self.before_stride.take() {
                None if is_on_cycle => return true,
                // The stride may have passed the first repeat, so go back.
                Some([behind, ahead]) if is_on_cycle => {
                    self.step_on_cycle = self.behind.at.steps;
                    (self.behind.at, self.ahead.at) = (behind, ahead);
                }
                _ => {}
            }

            // At this point, `behind` has not entered the cycle.
            let steps = self.behind.at.steps;
            let stride =
                (steps - self.descent_end_step).min((self.step_on_cycle - steps) / STRIDE_DIVISOR);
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

    /// Moves `behind` to the first term that is small enough to lie on the cycle. Returns false if
    /// the budget runs out first.
    fn descend_to_bound(&mut self, rule: DynRule<'_>, budget: &mut Budget) -> bool {
        let Some(bound) = &self.cycle_bound else { return true };
        while self.behind.at.term.cmp_magnitude(bound).is_gt() {
            if budget.is_spent() {
                return false;
            }
            // A band is a range of terms in which the runner keeps moving. With this band, the
            // runner stops as soon as the term's magnitude is within the bound.
            let band = Band { floor: Some(bound), is_floor_mirrored: true, ceiling: None };
            self.behind.advance(rule, RunLimits::new(band, self.step_on_cycle), budget);
        }
        self.cycle_bound = None;
        (self.descent_end_step, self.next_step) = (self.behind.at.steps, self.behind.at.steps);
        true
    }

    /// Moves `behind` to the step `next_step`, and `ahead` to one lap after that. Returns false if
    /// the budget runs out first.
    #[inline]
    fn move_runners(&mut self, rule: DynRule<'_>, budget: &mut Budget) -> bool {
        if !self.behind.run_to(rule, self.next_step, budget) {
            return false;
        }
        // If `behind` has moved more than a lap, it has passed `ahead`. Then `ahead` continues from
        // the position of `behind`, instead of computing the same steps again.
        if self.ahead.at.steps < self.behind.at.steps {
            self.ahead.at.clone_from(&self.behind.at);
        }
        self.ahead.run_to(rule, self.next_step + self.length, budget)
    }
}
