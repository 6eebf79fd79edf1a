//! Before an iterator yields a term, [`LookAhead`] makes sure that the term belongs to the
//! trajectory.
//!
//! If a term repeats, the trajectory ends there. But an iterator keeps no earlier terms, so it
//! cannot notice a repeat. Therefore a [`Walk`], which is a search for the end of the trajectory,
//! runs ahead of the iterator. The walk usually goes further than the iterator needs, so most terms
//! can be yielded without running the walk again.
//!
//! No walk is needed in two cases. An endless iterator ([`Target::Endless`]) continues even after a
//! repeat. And for some trajectories, [`fast_paths::outcome`] finds the end at once.

use super::{Plan, Target, Walk, fast_paths};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::DynRule;

/// The walk aims to go at least this many steps beyond the iterator's current term. Benchmark:
/// `grid`.
///
/// If the library does not know the rule's formulas, as with a closure, this minimum applies only
/// while the walk's term fits `i128`.
const MIN_LEAD: u64 = 64;

/// How far a trajectory is known to go, and the search that can find out more.
#[derive(Clone, Debug)]
pub struct LookAhead {
    /// The trajectory is known to have at least this many steps.
    known_step: u64,
    /// Whether `known_step` is the last step of the trajectory.
    is_complete: bool,
    /// This is `None` until a search is needed.
    walk: Option<Walk>,
}

impl LookAhead {
    #[inline(always)]
    pub fn new() -> Self {
        Self { known_step: 0, is_complete: false, walk: None }
    }

    /// Forgets all that is known about the trajectory.
    #[inline(always)]
    pub fn reset(&mut self) {
        (self.known_step, self.is_complete) = (0, false);
        // Builder methods such as `max_steps` call `reset`, usually on a new iterator that has no
        // walk yet. This `if` lets the compiler see that there is then nothing to drop. So it can
        // build the iterator in place, instead of copying it from one builder method to the next.
        if self.walk.is_some() {
            self.walk = None;
        }
    }

    /// Looks ahead, and returns the number of steps that the trajectory is known to have. The
    /// result is at least `wanted`, unless the trajectory ends sooner. `current` is the step number
    /// of the iterator's term.
    #[inline]
    pub fn reach(&mut self, plan: &Plan, rule: DynRule<'_>, current: u64, wanted: u64) -> u64 {
        self.reach_within(plan, rule, current, wanted, &mut { Budget::ENDLESS });
        self.known_step
    }

    /// Looks ahead as [`reach`](Self::reach) does, but `budget` limits the work of this call.
    /// Returns false if the budget runs out first.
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

    /// The walk keeps the furthest term that is known to belong to the trajectory. If that term has
    /// the step number `step`, this method returns it. The caller then need not compute the term
    /// again.
    #[inline]
    pub fn term_at(&self, step: u64) -> Option<&Wide> {
        let furthest = self.walk.as_ref()?.furthest();
        (furthest.steps == step).then_some(&furthest.term)
    }

    /// Raises `known_step` to at least `wanted`, or to the last step if the trajectory ends sooner.
    /// Returns false if the budget runs out first.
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
            && let Some(outcome) = fast_paths::outcome(plan, rule, budget)
        {
            (self.known_step, self.is_complete) = (outcome.steps, true);
            return true;
        }

        // Given the walk's current term, returns the step number at which the walk may stop. The
        // walk's lead over the iterator grows with `current`, so the walk runs less and less often.
        let horizon = |term: &Wide| {
            // A user's own rule might square the term at each step. So if the term is already
            // beyond `i128`, each extra step may be very costly, and the lead is kept shorter.
            let may_explode = term.is_big() && rule.map().is_none();
            let lead = if may_explode { current / 4 } else { current / 2 + MIN_LEAD };
            current.saturating_add(lead).max(wanted).min(plan.stops.max_steps)
        };
        // The walk is stored only after it has run. If the rule panics in the middle of a step, the
        // next call therefore begins a new walk.
        let mut walk = self.walk.take().unwrap_or_else(|| Walk::new(plan.start(rule)));
        let spent_before = budget.spent();
        let is_done = walk.run(rule, &plan.stops, horizon, None, budget);
        let walk = self.walk.insert(walk);
        if !is_done {
            return false;
        }
        fast_paths::report_search_effort(plan, rule, budget.spent() - spent_before, budget);
        self.known_step = walk.furthest().steps.min(plan.stops.max_steps);
        self.is_complete =
            matches!(walk, Walk::Ended(..)) || self.known_step == plan.stops.max_steps;
        true
    }
}
