//! A trajectory's definition, and the folds over it.
//!
//! Every fold works in the same way. It tries the [`fast_paths`], and if none applies it runs a
//! [`Walk`] to the end of the trajectory or to the step limit.

#[cfg(feature = "std")]
use super::End;
use super::{Outcome, Stops, Summary, Target, Walk, fast_paths};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
use crate::kernels::engine::{DynRule, Peak, Position, Runner};

const NEVER_SPENT: &str = "an endless budget is never spent";

/// Everything that defines a trajectory, apart from its rule.
#[derive(Clone, Debug)]
pub struct Plan {
    pub origin: Wide,
    /// If this is true, the start is the term after `origin`. That term is not computed until it
    /// is needed.
    pub after_origin: bool,
    pub stops: Stops,
}

/// One lap of a cycle.
#[cfg(feature = "std")]
#[derive(Clone, Debug)]
pub struct Lap {
    /// The term nearest zero, or the positive one if there are two.
    pub least: Wide,
    pub length: u64,
    pub odd_steps: u64,
}

impl Plan {
    #[inline]
    pub fn new(start: Wide, stops: Stops) -> Self {
        Self { origin: start, after_origin: false, stops }
    }

    #[inline]
    pub fn start(&self, rule: DynRule<'_>) -> Wide {
        let mut start = self.origin.clone();
        if self.after_origin {
            rule.step(&mut start);
        }
        start
    }

    /// The start, if it has been computed and fits `i128`.
    #[inline]
    pub(super) fn small_start(&self) -> Option<i128> {
        match self.origin {
            Wide::Small(start) if !self.after_origin => Some(start),
            _ => None,
        }
    }

    /// The outcome. One compiled copy of this function serves all rules and types.
    #[inline(never)]
    pub fn outcome(&self, rule: DynRule<'_>) -> Outcome {
        self.inlined_outcome(rule)
    }

    /// The outcome, for a caller whose rule and stops are constants. The compiler then drops the fast
    /// paths that cannot apply.
    #[inline(always)]
    pub fn inlined_outcome(&self, rule: DynRule<'_>) -> Outcome {
        match fast_paths::outcome_from_tables(self, rule) {
            Some(outcome) => outcome,
            None => self.walked_outcome(rule),
        }
    }

    /// The outcome when no table gives it. This is a separate function, which is never inlined, so
    /// that the look-ups in tables stay small and fast.
    #[inline(never)]
    fn walked_outcome(&self, rule: DynRule<'_>) -> Outcome {
        fast_paths::outcome_by_single_steps(self, rule)
            .unwrap_or_else(|| self.searched_outcome(rule))
    }

    /// The outcome by the general search alone.
    pub fn searched_outcome(&self, rule: DynRule<'_>) -> Outcome {
        let mut walk = None;
        let walk = self.search(rule, &mut walk, &mut { Budget::ENDLESS }).expect(NEVER_SPENT);
        walk.outcome(self.stops.max_steps)
    }

    /// The outcome, or `None` if the budget runs out first.
    ///
    /// `walk` must be `None` at the first call. If the budget runs out, `walk` holds the progress so
    /// far, and a later call goes on from there.
    #[cfg(feature = "std")]
    pub fn outcome_within(
        &self,
        rule: DynRule<'_>,
        walk: &mut Option<Walk>,
        budget: &mut Budget,
    ) -> Option<Outcome> {
        if walk.is_none()
            && let Some(outcome) = fast_paths::outcome(self, rule)
        {
            budget.spend(fast_paths::EFFORT);
            return Some(outcome);
        }
        Some(self.search(rule, walk, budget)?.outcome(self.stops.max_steps))
    }

    /// Begins or resumes the walk to the end or to the step limit. Returns the walk if it gets there
    /// within the budget.
    fn search<'a>(
        &self,
        rule: DynRule<'_>,
        walk: &'a mut Option<Walk>,
        budget: &mut Budget,
    ) -> Option<&'a Walk> {
        let walk = walk.get_or_insert_with(|| Walk::new(self.start(rule)));
        let spent_before = budget.spent();
        if !self.run_to_limit(rule, walk, None, budget) {
            return None;
        }
        fast_paths::record_search(self, rule, budget.spent() - spent_before, budget);
        Some(walk)
    }

    #[inline(never)]
    fn run_to_limit(
        &self,
        rule: DynRule<'_>,
        walk: &mut Walk,
        peak: Option<&mut Peak>,
        budget: &mut Budget,
    ) -> bool {
        walk.run(rule, &self.stops, |_| self.stops.max_steps, peak, budget)
    }

    pub fn summary(&self, rule: DynRule<'_>) -> Summary {
        match fast_paths::summary(self, rule) {
            Some(summary) => summary,
            None => self.search_with_peak(rule, &mut { Budget::ENDLESS }).expect(NEVER_SPENT),
        }
    }

    /// The summary, or `None` if the budget runs out first. This work cannot be resumed.
    #[cfg(feature = "std")]
    pub fn summary_within(&self, rule: DynRule<'_>, budget: &mut Budget) -> Option<Summary> {
        budget.spend(fast_paths::EFFORT);
        match fast_paths::summary(self, rule) {
            Some(summary) => Some(summary),
            None => self.search_with_peak(rule, budget),
        }
    }

    fn search_with_peak(&self, rule: DynRule<'_>, budget: &mut Budget) -> Option<Summary> {
        let start = self.start(rule);
        let (mut peak, mut walk) = (Peak::new(start.clone()), Walk::new(start));
        if !self.run_to_limit(rule, &mut walk, Some(&mut peak), budget) {
            return None;
        }
        let outcome = walk.outcome(self.stops.max_steps);
        peak.resolve(rule, outcome.steps);
        let mut odd_steps = walk.furthest().odd_steps;
        if walk.furthest().steps != outcome.steps {
            // The walk went past the step limit to rule out a repeat, and found the end there. So
            // the odd steps are counted again, up to the limit.
            let mut runner = Runner::new(Position::start(self.start(rule)));
            runner.run_to(rule, outcome.steps, &mut { Budget::ENDLESS });
            odd_steps = runner.at.odd_steps;
        }
        Some(Summary { outcome, odd_steps, peak: peak.term.into_big(), peak_step: peak.step })
    }

    /// The peak, if both it and the start are on the given side of zero. The peak is then the
    /// greatest term, or the least term if `negative` is true.
    ///
    /// This is `None` for a rule that cannot jump, since visiting its terms is just as fast.
    pub fn peak_on_side(&self, rule: DynRule<'_>, negative: bool) -> Option<Wide> {
        if self.origin.is_negative() != negative || rule.map().is_none() {
            return None;
        }
        let peak = match fast_paths::peak(self, rule) {
            Some(peak) => Wide::Small(peak.term),
            None => self
                .search_with_peak(rule, &mut { Budget::ENDLESS })
                .expect(NEVER_SPENT)
                .peak
                .into(),
        };
        (peak.is_negative() == negative).then_some(peak)
    }

    /// The cycle in which the trajectory ends. If it ends in another way, the error says how.
    #[cfg(feature = "std")]
    pub fn cycle(&self, rule: DynRule<'_>) -> Result<Lap, End> {
        if let Some(found) = fast_paths::cycle(self, rule) {
            return found;
        }
        let mut walk = None;
        let walk = self.search(rule, &mut walk, &mut { Budget::ENDLESS }).expect(NEVER_SPENT);
        let length = match walk.outcome(self.stops.max_steps).end {
            End::Cycle { length } => length,
            end => return Err(end),
        };
        let mut position = Position::start(walk.furthest().term.clone());
        let mut least = position.term.clone();
        while position.steps < length {
            position.step(rule);
            let by_sign = position.term.is_negative().cmp(&least.is_negative());
            if position.term.cmp_magnitude(&least).then(by_sign).is_lt() {
                least.clone_from(&position.term);
            }
        }
        Ok(Lap { least, length, odd_steps: position.odd_steps })
    }

    /// How many terms are left after the first `consumed`. If `consumed` is `None`, no terms are
    /// left.
    pub fn count_after(&self, rule: DynRule<'_>, consumed: Option<u64>) -> usize {
        assert!(self.stops.target != Target::Endless, "an endless sequence cannot be counted");
        let Some(consumed) = consumed else { return 0 };
        let terms = self.outcome(rule).steps.checked_add(1);
        let left = terms.and_then(|terms| terms.saturating_sub(consumed).try_into().ok());
        left.expect("more terms than `usize` can count")
    }

    /// Bounds on [`count_after`](Self::count_after) that are found without computing any term.
    pub fn size_hint_after(&self, consumed: Option<u64>) -> (usize, Option<usize>) {
        let Some(consumed) = consumed else { return (0, Some(0)) };
        if self.stops.target == Target::Endless {
            return (usize::MAX, None);
        }
        let max_terms = self.stops.max_steps.checked_add(1);
        let max_left = max_terms.and_then(|terms| terms.saturating_sub(consumed).try_into().ok());
        ((consumed == 0).into(), max_left)
    }
}
