//! Goes through a range in order, and gives the outcome or the summary of each start.
//!
//! The iterators [`Survey`](super::Survey) and [`Summaries`](super::Summaries) both get their items
//! from a [`Sweep`]. At first a sweep walks each start when the caller asks for it. If the rule is
//! built in and the sweep has spent enough effort, it begins to compute [`Answers`] ahead, a piece
//! at a time. [`Mode`] names these two states.

use std::mem;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::answers::{AnswerKind, Answers};
use super::pieces::{Piece, SHORT_PIECE_BITS};
use super::schedule::Schedule;
use super::scope::Scope;
use crate::integers::Wide;
use crate::iter::walk::{End, Outcome, Plan, Summary};
use crate::kernels::budget::Budget;
use crate::kernels::engine::DynRule;
use crate::kernels::engine::range::{MAX_SMALL_START, RangeKernel};

/// The kernels of 3n+1 get pieces of at most 2^16 starts. In a larger piece, the starts would share
/// more work. But larger pieces would need more memory, because the sweep stores the answers of
/// several pieces for each thread.
const MAX_SWEEP_PIECE_BITS: u64 = 16;

/// A sweep begins to compute ahead after it has spent this much effort on single starts. Computing
/// the first piece costs about as much. The delay means that a caller who wants only a few starts
/// does not pay for a whole piece.
const EFFORT_BEFORE_PIECES: u64 = 1 << 16;

/// The same threshold for small starts, whose pieces need only the outcome cache. Benchmark:
/// `ranges -- sweep`.
const EFFORT_BEFORE_SMALL_PIECES: u64 = 1 << 11;

/// The minimum budget of a piece that is walked ahead. Spending this much effort takes about a
/// tenth of a second.
const MIN_PIECE_BUDGET: u64 = 1 << 26;

/// If [`Sweep::skip`] skips this many starts or fewer, the kernels still compute the answers for
/// those starts. `skip` then discards these answers.
///
/// The kernels are about ten times as fast as walking each start. So they save time even if the
/// caller uses only one answer in nine. Benchmark: `grid -- step_by`.
const MAX_COMPUTED_SKIP: usize = 8;

/// Where a sweep gets the answers that it does not have yet.
#[derive(Clone, Debug)]
enum Mode {
    /// Each start is walked when the caller asks for it. `effort` is the total of those walks.
    OnDemand { effort: u64 },
    /// The answers are computed ahead. The next piece of `schedule` begins after the starts that
    /// [`Sweep::answers`] covers.
    Ahead {
        schedule: Box<Schedule>,
        /// The budget for walking the starts of a piece. After a start is walked on demand, this is
        /// raised to at least twice the effort of that walk. So even if every start is slow, the
        /// threads can finish some starts within the budget.
        walking_budget: u64,
    },
}

/// A position in a range of starts, together with the answers that have been computed ahead.
#[derive(Clone, Debug)]
pub struct Sweep {
    kind: AnswerKind,
    /// The next start to yield.
    next: Wide,
    /// The end of the range, which is one past the last start.
    end: Wide,
    /// The answers for `next` and for the starts that follow it. There may be none.
    answers: Answers,
    mode: Mode,
}

impl Sweep {
    pub fn new(kind: AnswerKind, starts: Range<BigInt>) -> Self {
        Self {
            kind,
            next: starts.start.into(),
            end: starts.end.into(),
            answers: Answers::default(),
            mode: Mode::OnDemand { effort: 0 },
        }
    }

    /// The starts that have not been yielded or skipped.
    pub fn rest(&self) -> Range<BigInt> {
        self.next.clone().into_big()..self.end.clone().into_big()
    }

    /// The number of starts in [`rest`](Self::rest), if that number fits `usize`.
    pub fn remaining(&self) -> Option<usize> {
        let Range { start, end } = self.rest();
        (end - start).to_usize()
    }

    /// Returns the next start and its outcome, or `None` at the end of the range.
    #[inline(always)]
    pub fn next_outcome(&mut self, scope: &Scope, rule: DynRule<'_>) -> Option<(Wide, Outcome)> {
        let outcome = match self.take_known_outcome(scope) {
            Some(outcome) => outcome,
            None => self.find_outcome(scope, rule)?,
        };
        Some((self.take_start(), outcome))
    }

    /// Returns the next start and its summary, or `None` at the end of the range.
    pub fn next_summary(&mut self, scope: &Scope, rule: DynRule<'_>) -> Option<(Wide, Summary)> {
        if !self.refill(scope, rule, &Budget::ENDLESS) {
            return None;
        }
        let summary = if let Answers::Summaries(summaries) = &mut self.answers
            && let Some(summary) = summaries.as_mut_slice().first_mut().and_then(Option::take)
        {
            summary
        } else {
            self.walk_next(scope, |plan, budget| plan.summary_within(rule, &mut None, budget))?
        };
        self.answers.drop_first();
        Some((self.take_start(), summary))
    }

    /// Moves past the given number of starts. The answers that were computed ahead are kept if
    /// `count` is 0, or if `count` is small and a kernel is in use. Otherwise they are discarded.
    pub fn skip(&mut self, scope: &Scope, rule: DynRule<'_>, count: usize) {
        if count == 0 || count <= MAX_COMPUTED_SKIP && self.has_kernel(scope, rule) {
            for _ in 0..count {
                if self.refill(scope, rule, &Budget::ENDLESS) {
                    self.answers.drop_first();
                    self.take_start();
                }
            }
            return;
        }
        let next = self.next.plus(count as u64);
        self.restart_at(if next < self.end { next } else { self.end.clone() });
    }

    /// The next start, if any is left.
    pub fn next_start(&self) -> Option<Wide> {
        (self.next != self.end).then(|| self.next.clone())
    }

    /// Moves to the last start, if any is left.
    pub fn skip_to_last(&mut self) {
        if self.next != self.end {
            self.restart_at((self.rest().end - 1u8).into());
        }
    }

    /// Computes the next outcomes on this thread alone, within `budget`. An async stream calls this
    /// method, so that the stream can pause in the middle of a long walk.
    ///
    /// Returns how many times `next_outcome` can then be called without further work, up to
    /// `wanted`. At the end of the range that number is 1, for the call that returns `None`.
    pub fn prepare_outcomes(
        &mut self,
        scope: &Scope,
        rule: DynRule<'_>,
        wanted: usize,
        budget: &mut Budget,
    ) -> usize {
        if !self.refill(scope, rule, budget) {
            return 1;
        }
        let known = self.answers.count_known(wanted);
        if known > 0 {
            return known;
        }
        let plan = scope.plan(self.next.clone());
        self.answers.walk_first(|walk| plan.outcome_within(rule, walk, budget));
        let known = self.answers.count_known(wanted);
        if known > 0 {
            self.mode.record_walk(budget.spent());
        }
        known
    }

    /// If the outcome of the next start is known, removes it from the answers and returns it.
    #[inline(always)]
    fn take_known_outcome(&mut self, scope: &Scope) -> Option<Outcome> {
        match &mut self.answers {
            Answers::Totals(totals) => {
                let steps = totals.next()?.into();
                Some(Outcome { steps, end: End::Reached }.within(scope.stops.max_steps))
            }
            Answers::Outcomes(outcomes) => {
                let outcome = (*outcomes.as_slice().first()?)?;
                outcomes.next();
                Some(outcome)
            }
            Answers::Summaries(_) | Answers::Paused { .. } => None,
        }
    }

    /// Finds the outcome of the next start, from a new piece or by a walk, and removes it from the
    /// answers. Returns `None` at the end of the range.
    fn find_outcome(&mut self, scope: &Scope, rule: DynRule<'_>) -> Option<Outcome> {
        if !self.refill(scope, rule, &Budget::ENDLESS) {
            return None;
        }
        self.take_known_outcome(scope).or_else(|| {
            let walk = |plan: Plan, budget: &mut _| plan.outcome_within(rule, &mut None, budget);
            self.walk_next(scope, walk).inspect(|_| self.answers.drop_first())
        })
    }

    /// Calls `walk` for the next start, with an endless budget. The sweep stays at that start, so
    /// it skips nothing if the rule panics.
    fn walk_next<A>(
        &mut self,
        scope: &Scope,
        walk: impl FnOnce(Plan, &mut Budget) -> Option<A>,
    ) -> Option<A> {
        let mut budget = Budget::ENDLESS;
        let answer = walk(scope.plan(self.next.clone()), &mut budget);
        self.mode.record_walk(budget.spent());
        answer
    }

    /// Moves past the next start and returns it. The caller must have removed the start's answer.
    #[inline(always)]
    fn take_start(&mut self) -> Wide {
        let successor = self.next.successor();
        mem::replace(&mut self.next, successor)
    }

    /// Computes the next piece, if the answers are used up and computing ahead is worthwhile.
    /// Returns false at the end of the range.
    #[inline]
    fn refill(&mut self, scope: &Scope, rule: DynRule<'_>, budget: &Budget) -> bool {
        let is_early = match self.mode {
            Mode::OnDemand { effort: ..EFFORT_BEFORE_SMALL_PIECES } => true,
            Mode::OnDemand { effort: ..EFFORT_BEFORE_PIECES } => {
                self.next.saturating_magnitude() > MAX_SMALL_START as u128
                    || self.kind == AnswerKind::Summary
                    || scope.collatz_totals(rule).are_used()
            }
            _ => false,
        };
        if self.next != self.end && self.answers.len() == 0 && !is_early {
            self.compute_piece(scope, rule, budget);
        }
        self.next != self.end
    }

    fn compute_piece(&mut self, scope: &Scope, rule: DynRule<'_>, budget: &Budget) {
        // A user's own rule might not be `Sync`, and has no kernel.
        let Some(rule_for_thread) = rule.for_threads() else { return };
        let kind = self.kind;
        if let Mode::OnDemand { effort } = self.mode {
            let kernels = kind.collatz_kernels(scope, rule);
            let max_bits = if kernels.are_used() { MAX_SWEEP_PIECE_BITS } else { SHORT_PIECE_BITS };
            let mut pieces = scope.pieces(kernels, max_bits);
            pieces.restrict(self.rest());
            let schedule = Box::new(Schedule::new(pieces));
            self.mode = Mode::Ahead { schedule, walking_budget: MIN_PIECE_BUDGET };
            self.mode.record_walk(effort);
        }
        if let Mode::Ahead { schedule, walking_budget } = &mut self.mode {
            let walking = (schedule.threads(budget) > 1).then_some(Budget::new(*walking_budget));
            let compute = |piece: &mut Piece| {
                Answers::compute(kind, scope, rule_for_thread(), piece, *budget, walking)
            };
            self.answers = schedule.next(budget, compute).map(|(_, it)| it).unwrap_or_default();
        }
    }

    /// Whether a kernel is ready to give the answers of the next starts.
    fn has_kernel(&self, scope: &Scope, rule: DynRule<'_>) -> bool {
        let has_range_kernel = || {
            let fits_word = self.next.bits() < i64::BITS.into();
            fits_word && rule.map().and_then(|map| RangeKernel::of(map, scope.goal())).is_some()
        };
        self.kind == AnswerKind::Outcome
            && (scope.collatz_totals(rule).are_used() && !self.next.is_negative()
                || has_range_kernel())
    }

    /// Moves to `start`, discards everything that was computed ahead, and goes back to walking each
    /// start on demand.
    fn restart_at(&mut self, start: Wide) {
        (self.next, self.answers) = (start, Answers::default());
        self.mode = Mode::OnDemand { effort: 0 };
    }
}

impl Mode {
    /// Records the effort of one start that was walked on demand.
    fn record_walk(&mut self, spent: u64) {
        match self {
            Self::OnDemand { effort } => *effort = effort.saturating_add(spent),
            Self::Ahead { schedule, walking_budget } => {
                schedule.record_effort(spent);
                *walking_budget = spent.saturating_mul(2).max(*walking_budget);
            }
        }
    }
}
