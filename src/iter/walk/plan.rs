//! [`Plan`], which defines a trajectory and answers questions about the whole of it.
//!
//! There are three main questions. The *outcome* is the number of steps and the reason for the end.
//! The *peak* is the term of greatest magnitude. The *summary* holds the outcome, the peak, and the
//! number of steps that begin at an odd term.
//!
//! Most methods first try the [`fast_paths`], which are quick special cases. If none applies, they
//! run a [`Walk`]. A walk is the general search. It follows the trajectory until it finds a last
//! term, or until it has shown that there is none within the *step limit* `Stops::max_steps`. To
//! show that, it may have to go past the limit.
//!
//! Some methods take a [`Budget`], which limits the work of one call. These methods let async code
//! pause a long computation. The other methods use `Budget::ENDLESS`, which never runs out.

#[cfg(feature = "std")]
use super::End;
use super::{Outcome, Stops, Summary, SummaryWalk, Target, Walk, fast_paths};
use crate::integers::Wide;
use crate::kernels::budget::Budget;
#[cfg(feature = "std")]
use crate::kernels::engine::{CachedEnd, Position};
use crate::kernels::engine::{DynRule, Peak};

const NEVER_SPENT: &str = "an endless budget is never spent";

/// Everything that defines a trajectory, apart from its rule.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The start. If `after_origin` is true, this is instead the term before the start.
    pub origin: Wide,
    /// Whether the start is the term after `origin`. This is the case for a trajectory made from a
    /// `Hailstone` that has already yielded `origin`. The start is then computed only when it is
    /// needed.
    pub after_origin: bool,
    /// The conditions that end the trajectory.
    pub stops: Stops,
}

/// A description of a cycle, found by going round it once.
#[cfg(feature = "std")]
#[derive(Clone, Debug)]
pub struct Lap {
    /// The term nearest zero. If two terms n and -n are both nearest, the positive one is chosen.
    pub least: Wide,
    /// The number of steps round the cycle.
    pub length: u64,
    /// How many of those steps are taken from an odd term.
    pub odd_steps: u64,
}

#[cfg(feature = "std")]
impl Lap {
    /// Returns the cycle that `end` describes, if it describes one.
    pub fn of(end: &CachedEnd) -> Option<Self> {
        let &CachedEnd::Cycle { length, odd_steps, least, .. } = end else { return None };
        let least = Wide::Small(least.into());
        Some(Self { least, length: length.into(), odd_steps: odd_steps.into() })
    }
}

impl Plan {
    #[inline]
    pub fn new(start: Wide, stops: Stops) -> Self {
        Self { origin: start, after_origin: false, stops }
    }

    /// Returns the first term of the trajectory.
    #[inline]
    pub fn start(&self, rule: DynRule<'_>) -> Wide {
        let mut start = self.origin.clone();
        if self.after_origin {
            rule.step(&mut start);
        }
        start
    }

    /// Returns the start, if it is `origin` itself and fits `i128`.
    #[inline]
    pub(super) fn small_start(&self) -> Option<i128> {
        match self.origin {
            Wide::Small(start) if !self.after_origin => Some(start),
            _ => None,
        }
    }

    /// Returns the outcome. One compiled copy of this function serves all rules and integer types.
    #[inline(never)]
    pub fn outcome(&self, rule: DynRule<'_>) -> Outcome {
        self.inlined_outcome(rule)
    }

    /// Returns the outcome. This function is always inlined. So if the caller's `rule` and `Stops`
    /// are constants, the compiler can remove the fast paths that cannot apply.
    #[inline(always)]
    pub fn inlined_outcome(&self, rule: DynRule<'_>) -> Outcome {
        match fast_paths::outcome_from_tables(self, rule) {
            Some(outcome) => outcome,
            None => self.outcome_without_tables(rule),
        }
    }

    /// Returns the outcome, after the fast paths have failed to find it in their tables. This
    /// function is never inlined, so that the code for the table look-ups stays small and fast.
    #[inline(never)]
    fn outcome_without_tables(&self, rule: DynRule<'_>) -> Outcome {
        fast_paths::outcome_by_single_steps(self, rule)
            .unwrap_or_else(|| self.searched_outcome(rule))
    }

    /// Returns the outcome from the general search, without trying any fast path.
    pub fn searched_outcome(&self, rule: DynRule<'_>) -> Outcome {
        let mut walk = None;
        let walk = self.search(rule, &mut walk, &mut { Budget::ENDLESS }).expect(NEVER_SPENT);
        walk.outcome(self.stops.max_steps)
    }

    /// Returns the outcome, or `None` if the budget runs out first.
    ///
    /// `walk` must be `None` at the first call. If the budget runs out, `walk` holds the progress
    /// so far, and a later call continues from there.
    #[cfg(feature = "std")]
    pub fn outcome_within(
        &self,
        rule: DynRule<'_>,
        walk: &mut Option<Walk>,
        budget: &mut Budget,
    ) -> Option<Outcome> {
        if walk.is_none()
            && let Some(outcome) = fast_paths::outcome(self, rule, budget)
        {
            budget.spend(fast_paths::EFFORT);
            return Some(outcome);
        }
        Some(self.search(rule, walk, budget)?.outcome(self.stops.max_steps))
    }

    /// Begins or resumes the walk. A walk counts as finished once it knows the outcome. Returns the
    /// finished walk, or `None` if the budget runs out first.
    ///
    /// If the walk finishes, this function also tells the rule how much work was done in this call.
    /// The rule adds up these reports over all calls. When their sum is large enough, the rule
    /// builds a cache of small terms for the fast paths.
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
        fast_paths::report_search_effort(self, rule, budget.spent() - spent_before, budget);
        Some(walk)
    }

    /// Runs `walk` until it knows the outcome, and updates `peak` if it is given. Returns false if
    /// the budget runs out first.
    #[inline(never)]
    pub(super) fn run_to_limit(
        &self,
        rule: DynRule<'_>,
        walk: &mut Walk,
        peak: Option<&mut Peak>,
        budget: &mut Budget,
    ) -> bool {
        walk.run(rule, &self.stops, |_| self.stops.max_steps, peak, budget)
    }

    pub fn summary(&self, rule: DynRule<'_>) -> Summary {
        fast_paths::summary(self, rule).unwrap_or_else(|| self.searched_summary(rule))
    }

    /// Works like [`outcome_within`](Self::outcome_within), for the summary.
    #[cfg(feature = "std")]
    pub fn summary_within(
        &self,
        rule: DynRule<'_>,
        walk: &mut Option<SummaryWalk>,
        budget: &mut Budget,
    ) -> Option<Summary> {
        if walk.is_none()
            && fast_paths::fit_budget(rule, budget)
            && let Some(summary) = fast_paths::summary(self, rule)
        {
            budget.spend(fast_paths::EFFORT);
            return Some(summary);
        }
        walk.get_or_insert_with(|| SummaryWalk::new(self, rule)).run(self, rule, budget)
    }

    /// Returns the outcome and the peak. The peak may be `None` if its magnitude is below
    /// `ceiling`. The rule's cache can often show that much, without finding the peak.
    #[cfg(feature = "std")]
    pub fn outcome_and_high_peak(
        &self,
        rule: DynRule<'_>,
        ceiling: i128,
    ) -> (Outcome, Option<Wide>) {
        if let Some(cached) = fast_paths::cached_below(self, rule, ceiling) {
            return (Outcome::from(cached).within(self.stops.max_steps), None);
        }
        let mut budget = Budget::ENDLESS;
        let summary = self.summary_within(rule, &mut None, &mut budget).expect(NEVER_SPENT);
        fast_paths::report_search_effort(self, rule, budget.spent(), &mut budget);
        (summary.outcome, Some(summary.peak.into()))
    }

    /// Returns the summary from the general search, without trying any fast path.
    fn searched_summary(&self, rule: DynRule<'_>) -> Summary {
        SummaryWalk::new(self, rule).run(self, rule, &mut { Budget::ENDLESS }).expect(NEVER_SPENT)
    }

    /// Tries to find the greatest term. If `negative` is true, it looks for the least term instead.
    /// This is a quick way to answer an iterator's `min` or `max`.
    ///
    /// A negative peak is the least term, and any other peak is the greatest term. So this function
    /// returns the peak, if it is on the side of zero that `negative` chooses.
    ///
    /// Returns `None` if `origin` or the peak is on the other side. Also returns `None` for a
    /// user's own rule. Such a rule has no tables for skipping terms, so this function would be no
    /// quicker than a loop in the caller.
    pub fn peak_on_side(&self, rule: DynRule<'_>, negative: bool) -> Option<Wide> {
        if self.origin.is_negative() != negative || rule.map().is_none() {
            return None;
        }
        let peak = match fast_paths::peak(self, rule) {
            Some(peak) => Wide::Small(peak.term),
            None => self.searched_summary(rule).peak.into(),
        };
        (peak.is_negative() == negative).then_some(peak)
    }

    /// Returns the cycle in which the trajectory ends. If the trajectory does not end in a cycle,
    /// the error says how it ends.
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
        // The last term lies on the cycle, so go round once from there.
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

    /// Returns how many terms remain. `consumed` is the number of terms that an iterator has
    /// already passed. If `consumed` is `None`, the iterator has passed the end, and the result is
    /// 0. The trajectory must not be endless.
    pub fn count_after(&self, rule: DynRule<'_>, consumed: Option<u64>) -> usize {
        let Some(consumed) = consumed else { return 0 };
        let terms = self.outcome(rule).steps.checked_add(1);
        let left = terms.and_then(|terms| terms.saturating_sub(consumed).try_into().ok());
        left.expect("more terms than `usize` can count")
    }

    /// Returns a lower and an upper bound on [`count_after`](Self::count_after), without computing
    /// any term.
    pub fn size_hint_after(&self, consumed: Option<u64>) -> (usize, Option<usize>) {
        let Some(consumed) = consumed else { return (0, Some(0)) };
        if self.stops.target == Target::Endless {
            return (usize::MAX, None);
        }
        let max_terms = self.stops.max_steps.checked_add(1);
        let max_left = max_terms.and_then(|terms| terms.saturating_sub(consumed).try_into().ok());
        // The start is the only term that is certain to exist.
        ((consumed == 0).into(), max_left)
    }
}
