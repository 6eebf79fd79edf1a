//! Goes through a range in order, and computes an *answer* for each start. The answer is the
//! start's [`Outcome`] or its [`Summary`].
//!
//! The iterators [`Survey`](super::Survey) and [`Summaries`](super::Summaries) both get their items
//! from a [`Sweep`]. At first a sweep works on demand. When the caller needs a start's answer, the
//! sweep *walks* that start, which means that it follows the start's trajectory to the end. The
//! sweep measures this work as *effort*. One unit of effort is about one step on a machine word.
//!
//! If the rule is one of the library's own rules and the sweep has spent enough effort, the sweep
//! begins to compute answers *ahead*, before they are asked for. It cuts the remaining range into
//! *pieces* of consecutive starts, and handles each piece in one of two ways:
//!
//! - The *kernels* are the fast routines in `kernels::collatz::range`. They find the total stopping
//!   times of a whole piece at once, but only for positive starts under 3n+1, and only if
//!   `max_value` is not set. They give outcomes, but not summaries.
//! - If the kernels cannot be used, several threads walk the starts. Each thread takes its own
//!   pieces. If there is only one thread, or if the caller is an async stream, nothing is walked
//!   ahead.
//!
//! Walking ahead has a risk: the sweep may follow a trajectory that grows for ever, for an answer
//! that the caller does not need. So each walked piece has a *budget*, which is a limit on its
//! effort. If the budget runs out while a start is being walked, that start gets no answer yet. It
//! is walked again when the caller asks for it.

use std::ops::Range;
use std::{mem, vec};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::pieces::Piece;
use super::schedule::Schedule;
use super::scope::Scope;
use crate::integers::Wide;
use crate::iter::walk::{End, Outcome, Summary, Walk};
use crate::kernels::budget::Budget;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::totals;
use crate::kernels::engine::DynRule;
use crate::runtime::threads;

/// The kernels get pieces of at most 2^16 starts. In a larger piece, the starts would share more
/// work. But larger pieces would need more memory, because the sweep stores the answers of several
/// pieces for each thread.
const MAX_SWEEP_PIECE_BITS: u64 = 16;

/// A sweep begins to compute ahead after it has spent this much effort on single starts. Computing
/// the first piece costs about as much. The delay means that a caller who wants only a few starts
/// does not pay for a whole piece.
const EFFORT_BEFORE_PIECES: u64 = 1 << 16;

/// The minimum budget of a piece that is walked ahead. Spending this much effort takes about a
/// tenth of a second.
const MIN_PIECE_BUDGET: u64 = 1 << 26;

/// If [`Sweep::skip`] skips this many starts or fewer, the kernels still compute the answers for
/// those starts. `skip` then discards these answers.
///
/// The kernels are about ten times as fast as walking each start. So they save time even if the
/// caller uses only one answer in nine. To tune this value, run
/// `cargo bench --features cli --bench grid -- step_by`.
const MAX_COMPUTED_SKIP: usize = 8;

/// What a sweep computes for each start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnswerKind {
    Outcome,
    Summary,
}

/// The outcome or the summary of one start.
#[derive(Clone, Debug)]
enum StartAnswer {
    Outcome(Outcome),
    Summary(Summary),
}

impl AnswerKind {
    /// Walks one start and returns its answer, or `None` if the budget runs out first.
    fn answer(
        self,
        scope: &Scope,
        rule: DynRule<'_>,
        start: Wide,
        budget: &mut Budget,
    ) -> Option<StartAnswer> {
        let plan = scope.plan(start);
        match self {
            Self::Outcome => plan.outcome_within(rule, &mut None, budget).map(StartAnswer::Outcome),
            Self::Summary => plan.summary_within(rule, budget).map(StartAnswer::Summary),
        }
    }

    /// Whether the kernels can find this kind of result for the positive starts of a survey.
    fn suits_kernels(self, scope: &Scope, rule: DynRule<'_>) -> bool {
        self == Self::Outcome && scope.kernel_counting(rule).is_some()
    }

    /// Returns the answers for the starts of `piece`, in order.
    ///
    /// If the kernels can take the piece, they answer every start. Otherwise the starts are walked
    /// until the budget runs out. [`Piece::walk`] also has a limit on the elapsed time, which may
    /// end the walking sooner. The starts that were not tried are removed from the piece. If
    /// `budget` is `None`, no start is walked, so only the kernels can give answers.
    fn compute(
        self,
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &mut Piece,
        budget: Option<Budget>,
    ) -> Computed {
        if let (Self::Outcome, Some((starts, counting))) = (self, scope.for_kernels(rule, piece)) {
            let totals = totals(InstructionSet::widest(), starts, counting);
            return Computed { totals: totals.into_iter(), ..Computed::default() };
        }
        let Some(mut budget) = budget else { return Computed::default() };
        let answers = piece
            .walk()
            .map_while(|start| self.answer(scope, rule, start, &mut budget))
            .collect::<Vec<_>>();
        // The start that exhausted the budget stays in the piece, without an answer.
        piece.truncate(piece.len().min(answers.len() + 1));
        Computed { answers: answers.into_iter(), ..Computed::default() }
    }
}

/// The answers for some consecutive starts. At least one of the two lists is empty.
#[derive(Clone, Debug, Default)]
struct Computed {
    /// Total stopping times from the kernels. The survey's `max_steps` has not been applied to
    /// them.
    totals: vec::IntoIter<u32>,
    /// The answers for starts that were walked.
    answers: vec::IntoIter<StartAnswer>,
}

impl Computed {
    fn len(&self) -> usize {
        self.totals.len() + self.answers.len()
    }

    /// Removes the next total stopping time, converts it to an outcome, and applies `max_steps`.
    #[inline(always)]
    fn next_from_totals(&mut self, scope: &Scope) -> Option<Outcome> {
        let steps = self.totals.next()?.into();
        Some(Outcome { steps, end: End::Reached }.within(scope.stops.max_steps))
    }
}

/// A position in a range of starts, together with the answers that have been computed ahead.
#[derive(Clone, Debug)]
pub struct Sweep {
    kind: AnswerKind,
    /// The next start to yield.
    next: Wide,
    /// The end of the range, which is one past the last start.
    end: Wide,
    /// The answers that are ready. The first of them is the answer for `self.next`.
    computed: Computed,
    /// The number of starts that remain in the current piece. Some of them may have no answer in
    /// `computed`. The next piece of `schedule` begins after these starts.
    left_in_piece: usize,
    /// The source of the later pieces and their answers. It is `Some` only while the sweep is
    /// computing ahead.
    schedule: Option<Box<Schedule>>,
    /// The total effort of the starts that were walked on demand. `restart_at` resets it to 0.
    walked_effort: u64,
    /// The budget of a piece that is walked ahead. After a start is walked on demand, this budget
    /// is raised to at least twice the effort of that walk. So even if every start is slow, the
    /// threads can finish some starts within the budget.
    piece_budget: u64,
    /// If `prepare_outcomes` ran out of budget while it walked `self.next`, this is the unfinished
    /// walk.
    paused_walk: Option<Walk>,
}

impl Sweep {
    pub fn new(kind: AnswerKind, starts: Range<BigInt>) -> Self {
        Self {
            kind,
            next: starts.start.into(),
            end: starts.end.into(),
            computed: Computed::default(),
            left_in_piece: 0,
            schedule: None,
            walked_effort: 0,
            piece_budget: MIN_PIECE_BUDGET,
            paused_walk: None,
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
        if let Some(outcome) = self.computed.next_from_totals(scope) {
            return Some((self.take_start(), outcome));
        }
        match self.next_answer(scope, rule)? {
            (start, StartAnswer::Outcome(outcome)) => Some((start, outcome)),
            (start, StartAnswer::Summary(summary)) => Some((start, summary.outcome)),
        }
    }

    /// Returns the next start and its summary, or `None` at the end of the range. `self.kind` must
    /// be [`AnswerKind::Summary`].
    pub fn next_summary(&mut self, scope: &Scope, rule: DynRule<'_>) -> Option<(Wide, Summary)> {
        match self.next_answer(scope, rule)? {
            (start, StartAnswer::Summary(summary)) => Some((start, summary)),
            (_, StartAnswer::Outcome(_)) => unreachable!("this sweep finds summaries"),
        }
    }

    /// Moves past the given number of starts. The answers that were computed ahead are kept if
    /// `count` is 0, or if `count` is small and the kernels are in use. Otherwise they are
    /// discarded.
    pub fn skip(&mut self, scope: &Scope, rule: DynRule<'_>, count: usize) {
        let uses_kernels = self.kind.suits_kernels(scope, rule) && !self.next.is_negative();
        if count == 0 || count <= MAX_COMPUTED_SKIP && uses_kernels {
            (0..count).for_each(|_| drop(self.take_computed(scope, rule)));
            return;
        }
        let next = self.next.plus(count as u64);
        self.restart_at(if next < self.end { next } else { self.end.clone() });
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
    /// Returns how many times `next_outcome` can then be called without further work. At the end of
    /// the range that number is 1, for the call that returns `None`.
    pub fn prepare_outcomes(
        &mut self,
        scope: &Scope,
        rule: DynRule<'_>,
        budget: &mut Budget,
    ) -> usize {
        if self.next == self.end {
            return 1;
        }
        self.compute_ahead(scope, rule, budget);
        if self.computed.len() == 0 {
            let plan = scope.plan(self.next.clone());
            if let Some(outcome) = plan.outcome_within(rule, &mut self.paused_walk, budget) {
                self.paused_walk = None;
                self.record_walk(budget.spent());
                self.computed.answers = vec![StartAnswer::Outcome(outcome)].into_iter();
            }
        }
        self.computed.len()
    }

    /// Returns the next start and its answer. If the answer was not computed ahead, this method
    /// walks the start, and does not limit the effort.
    fn next_answer(&mut self, scope: &Scope, rule: DynRule<'_>) -> Option<(Wide, StartAnswer)> {
        let (start, computed) = self.take_computed(scope, rule)?;
        if let Some(answer) = computed {
            return Some((start, answer));
        }
        let mut budget = Budget::ENDLESS;
        let answer = self.kind.answer(scope, rule, start.clone(), &mut budget)?;
        self.record_walk(budget.spent());
        Some((start, answer))
    }

    /// Moves past the next start. Returns that start, together with its answer if the answer was
    /// computed ahead.
    #[inline]
    fn take_computed(
        &mut self,
        scope: &Scope,
        rule: DynRule<'_>,
    ) -> Option<(Wide, Option<StartAnswer>)> {
        if self.next == self.end {
            return None;
        }
        self.paused_walk = None;
        self.compute_ahead(scope, rule, &Budget::ENDLESS);
        let from_totals = self.computed.next_from_totals(scope).map(StartAnswer::Outcome);
        Some((self.take_start(), from_totals.or_else(|| self.computed.answers.next())))
    }

    /// Moves past the next start and returns it. This method does not remove the start's answer
    /// from `computed`.
    #[inline(always)]
    fn take_start(&mut self) -> Wide {
        self.left_in_piece = self.left_in_piece.saturating_sub(1);
        let successor = self.next.successor();
        mem::replace(&mut self.next, successor)
    }

    /// If the current piece is used up and computing ahead is worthwhile, moves on to the next
    /// piece.
    #[inline]
    fn compute_ahead(&mut self, scope: &Scope, rule: DynRule<'_>, budget: &Budget) {
        if self.left_in_piece > 0
            || self.computed.len() > 0
            || self.walked_effort < EFFORT_BEFORE_PIECES
        {
            return;
        }
        let (kind, rest) =
            (self.kind, || self.next.clone().into_big()..self.end.clone().into_big());
        // Only an async stream has a limited budget, and a stream uses only the thread that polls
        // it.
        let has_threads = budget.is_endless() && threads::count() > 1;
        let is_worthwhile = has_threads || kind.suits_kernels(scope, rule);
        // `for_threads` returns `None` for a user's own rule, which might not be `Sync`.
        let Some(rule_for_thread) = rule.for_threads().filter(|_| is_worthwhile) else {
            self.schedule = None;
            return;
        };

        let schedule = self.schedule.get_or_insert_with(|| {
            let mut pieces = match kind {
                AnswerKind::Outcome => scope.pieces(rule, MAX_SWEEP_PIECE_BITS),
                AnswerKind::Summary => scope.walked_pieces(),
            };
            pieces.restrict(rest());
            Box::new(Schedule::new(pieces))
        });
        let piece_budget = has_threads.then_some(Budget::new(self.piece_budget));
        let compute =
            |piece: &mut Piece| kind.compute(scope, rule_for_thread(), piece, piece_budget);
        if let Some((piece, computed)) = schedule.next(budget, compute) {
            (self.left_in_piece, self.computed) = (piece.len(), computed);
            self.paused_walk = None;
        }
    }

    /// Moves to `start`, discards everything that was computed ahead, and goes back to walking each
    /// start on demand.
    fn restart_at(&mut self, start: Wide) {
        self.next = start;
        self.computed = Computed::default();
        (self.left_in_piece, self.walked_effort) = (0, 0);
        (self.schedule, self.paused_walk) = (None, None);
    }

    /// Records the effort of one start that was walked on demand.
    fn record_walk(&mut self, effort: u64) {
        self.walked_effort = self.walked_effort.saturating_add(effort);
        self.piece_budget = self.piece_budget.max(effort.saturating_mul(2));
    }
}
