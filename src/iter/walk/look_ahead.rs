//! Making sure that a term belongs to the trajectory before an iterator yields it.
//!
//! A trajectory ends at its first repeat, but an iterator keeps no earlier terms with which to
//! notice that. So a [`Walk`] runs ahead of the iterator. Each time it goes somewhat further than
//! was asked, so that most terms need no call to it at all.

use super::{Plan, Target, Walk, fast_paths};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::DynRule;

/// Unless a user's own rule has to step a big term, the walk goes at least this many steps beyond
/// the current term.
const MIN_LEAD: u64 = 64;

#[derive(Clone, Debug)]
pub struct LookAhead {
    /// The term at this step is known to exist.
    known_step: u64,
    /// Whether `known_step` is the last step of the trajectory.
    is_complete: bool,
    walk: Option<Walk>,
}

impl LookAhead {
    #[inline(always)]
    pub fn new() -> Self {
        Self { known_step: 0, is_complete: false, walk: None }
    }

    #[inline(always)]
    pub fn reset(&mut self) {
        (self.known_step, self.is_complete) = (0, false);
        // This `if` lets the compiler see that a new iterator has nothing to drop. It can then
        // build the iterator in place, instead of copying it from one builder method to the next.
        if self.walk.is_some() {
            self.walk = None;
        }
    }

    /// Looks ahead, and returns a step that the trajectory is known to reach. The result is at
    /// least `wanted`, unless the trajectory ends sooner. `current` is the step of the iterator.
    #[inline]
    pub fn reach(&mut self, plan: &Plan, rule: DynRule<'_>, current: u64, wanted: u64) -> u64 {
        self.reach_within(plan, rule, current, wanted, &mut { Budget::ENDLESS });
        self.known_step
    }

    /// Does the work of [`reach`](Self::reach). Returns false if the budget runs out first.
    #[inline]
    pub fn reach_within(
        &mut self,
        plan: &Plan,
        rule: DynRule<'_>,
        current: u64,
        wanted: u64,
        budget: &mut Budget,
    ) -> bool {
        self.is_complete
            || self.known_step >= wanted
            || self.extend(plan, rule, current, wanted, budget)
    }

    /// The term at `step`, if the walk happens to hold it.
    #[inline]
    pub fn term_at(&self, step: u64) -> Option<&Wide> {
        let furthest = self.walk.as_ref()?.furthest();
        (furthest.steps == step).then_some(&furthest.term)
    }

    fn extend(
        &mut self,
        plan: &Plan,
        rule: DynRule<'_>,
        current: u64,
        wanted: u64,
        budget: &mut Budget,
    ) -> bool {
        if plan.stops.target == Target::Endless {
            (self.known_step, self.is_complete) = (u64::MAX, true);
            return true;
        }
        if self.walk.is_none()
            && let Some(outcome) = fast_paths::outcome(plan, rule)
        {
            (self.known_step, self.is_complete) = (outcome.steps, true);
            return true;
        }

        let horizon = |term: &Wide| {
            // Under a user's rule, each step might square a big term.
            let may_explode = term.is_big() && rule.map().is_none();
            let lead = if may_explode { current / 4 } else { current / 2 + MIN_LEAD };
            current.saturating_add(lead).max(wanted).min(plan.stops.max_steps)
        };
        let walk = self.walk.get_or_insert_with(|| Walk::new(plan.start(rule)));
        let spent_before = budget.spent();
        if !walk.run(rule, &plan.stops, horizon, None, budget) {
            return false;
        }
        fast_paths::record_search(plan, rule, budget.spent() - spent_before, budget);
        self.known_step = walk.furthest().steps.min(plan.stops.max_steps);
        self.is_complete =
            matches!(walk, Walk::Ended(..)) || self.known_step == plan.stops.max_steps;
        true
    }
}
