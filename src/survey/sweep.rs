//! Answering one question for each start of a range, in order.
//!
//! [`Survey`](super::Survey) and [`Summaries`](super::Summaries) both iterate with a [`Sweep`]. A
//! sweep begins by walking each start when it is asked for. Once that has cost enough, it computes
//! answers *ahead*, a piece at a time, in one of two ways:
//!
//! - Under 3n+1, the kernels find the total stopping times of a whole piece together.
//! - Under any built-in rule, other threads walk the pieces, if there are other threads.
//!
//! A start that is walked ahead may diverge, although nobody will ask for it. So each piece has a
//! budget. The start that exhausts it is left until it is asked for.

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

/// The kernels get pieces of at most 2^16 starts. Larger pieces would share more work, but every
/// thread holds the answers of several.
const MAX_PIECE_BITS: u64 = 16;

/// A sweep begins to compute ahead after this much effort, which is about what its first piece
/// costs.
const EFFORT_BEFORE_PIECES: u64 = 1 << 16;

/// The least budget of a piece that is walked ahead. It takes about a tenth of a second.
const MIN_PIECE_BUDGET: u64 = 1 << 26;

/// The kernels are about ten times as fast as walking each start. So they are still worth using if
/// up to this many starts are skipped after each one that is asked for.
const MAX_COMPUTED_SKIP: usize = 8;

/// What a sweep is to find for each start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Outcome,
    Summary,
}

#[derive(Clone, Debug)]
enum Answer {
    Outcome(Outcome),
    Summary(Summary),
}

impl Question {
    /// Walks one start. Returns `None` if the budget runs out first.
    fn answer(
        self,
        scope: &Scope,
        rule: DynRule<'_>,
        start: Wide,
        budget: &mut Budget,
    ) -> Option<Answer> {
        let plan = scope.plan(start);
        match self {
            Self::Outcome => plan.outcome_within(rule, &mut None, budget).map(Answer::Outcome),
            Self::Summary => plan.summary_within(rule, budget).map(Answer::Summary),
        }
    }

    /// Whether the kernels can answer this question for the positive starts of a survey.
    fn suits_kernels(self, scope: &Scope, rule: DynRule<'_>) -> bool {
        self == Self::Outcome && scope.kernel_counting(rule).is_some()
    }

    /// The answers for the first starts of `piece`. If `budget` is `None`, only the kernels for
    /// 3n+1 are used, and the result is empty if they do not apply.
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

/// The answers for some consecutive starts. At most one of the two lists has any.
#[derive(Clone, Debug, Default)]
struct Computed {
    /// Total stopping times from the kernels, which ignore the step limit.
    totals: vec::IntoIter<u32>,
    answers: vec::IntoIter<Answer>,
}

impl Computed {
    fn len(&self) -> usize {
        self.totals.len() + self.answers.len()
    }

    #[inline(always)]
    fn next_from_totals(&mut self, scope: &Scope) -> Option<Outcome> {
        let steps = self.totals.next()?.into();
        Some(Outcome { steps, end: End::Reached }.within(scope.stops.max_steps))
    }
}

#[derive(Clone, Debug)]
pub struct Sweep {
    question: Question,
    next: Wide,
    end: Wide,
    /// The answers for the starts from `next` on.
    computed: Computed,
    /// The starts that remain of the current piece. The schedule goes on after them.
    left_in_piece: usize,
    /// This exists while the sweep computes ahead.
    schedule: Option<Box<Schedule>>,
    /// The effort of the starts that were walked when asked for, since the last call of
    /// `restart_at`.
    walked_effort: u64,
    /// The budget of a piece that is walked ahead. It is at least twice the effort of any start that
    /// was asked for, so that a range of slow starts is still shared among the threads.
    piece_budget: u64,
    /// The walk of the start `next`, if a stream has begun it.
    paused_walk: Option<Walk>,
}

impl Sweep {
    pub fn new(question: Question, starts: Range<BigInt>) -> Self {
        Self {
            question,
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

    /// The number of those starts, if it fits.
    pub fn remaining(&self) -> Option<usize> {
        let Range { start, end } = self.rest();
        (end - start).to_usize()
    }

    #[inline(always)]
    pub fn next_outcome(&mut self, scope: &Scope, rule: DynRule<'_>) -> Option<(Wide, Outcome)> {
        if let Some(outcome) = self.computed.next_from_totals(scope) {
            return Some((self.take_start(), outcome));
        }
        match self.next_answer(scope, rule)? {
            (start, Answer::Outcome(outcome)) => Some((start, outcome)),
            (start, Answer::Summary(summary)) => Some((start, summary.outcome)),
        }
    }

    /// The sweep's question must be [`Question::Summary`].
    pub fn next_summary(&mut self, scope: &Scope, rule: DynRule<'_>) -> Option<(Wide, Summary)> {
        match self.next_answer(scope, rule)? {
            (start, Answer::Summary(summary)) => Some((start, summary)),
            (_, Answer::Outcome(_)) => unreachable!("this sweep finds summaries"),
        }
    }

    /// Moves past `count` starts.
    pub fn skip(&mut self, scope: &Scope, rule: DynRule<'_>, count: usize) {
        let uses_kernels = self.question.suits_kernels(scope, rule) && !self.next.is_negative();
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

    /// Works for a stream, on this thread alone and within `budget`. Returns how many items can now
    /// be taken without further work. The final `None` counts as one.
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
                self.computed.answers = vec![Answer::Outcome(outcome)].into_iter();
            }
        }
        self.computed.len()
    }

    fn next_answer(&mut self, scope: &Scope, rule: DynRule<'_>) -> Option<(Wide, Answer)> {
        let (start, computed) = self.take_computed(scope, rule)?;
        if let Some(answer) = computed {
            return Some((start, answer));
        }
        let mut budget = Budget::ENDLESS;
        let answer = self.question.answer(scope, rule, start.clone(), &mut budget)?;
        self.record_walk(budget.spent());
        Some((start, answer))
    }

    /// Moves past the next start. Returns that start, and its answer if it was computed ahead.
    #[inline]
    fn take_computed(
        &mut self,
        scope: &Scope,
        rule: DynRule<'_>,
    ) -> Option<(Wide, Option<Answer>)> {
        if self.next == self.end {
            return None;
        }
        self.paused_walk = None;
        self.compute_ahead(scope, rule, &Budget::ENDLESS);
        let from_totals = self.computed.next_from_totals(scope).map(Answer::Outcome);
        Some((self.take_start(), from_totals.or_else(|| self.computed.answers.next())))
    }

    #[inline(always)]
    fn take_start(&mut self) -> Wide {
        self.left_in_piece = self.left_in_piece.saturating_sub(1);
        let successor = self.next.successor();
        mem::replace(&mut self.next, successor)
    }

    /// Begins the next piece, if the current one is finished and computing ahead is worthwhile.
    #[inline]
    fn compute_ahead(&mut self, scope: &Scope, rule: DynRule<'_>, budget: &Budget) {
        if self.left_in_piece > 0
            || self.computed.len() > 0
            || self.walked_effort < EFFORT_BEFORE_PIECES
        {
            return;
        }
        let (question, rest) =
            (self.question, || self.next.clone().into_big()..self.end.clone().into_big());
        let has_threads = budget.is_endless() && threads::count() > 1;
        let is_worthwhile = has_threads || question.suits_kernels(scope, rule);
        let Some(rule_for_thread) = rule.for_threads().filter(|_| is_worthwhile) else {
            self.schedule = None;
            return;
        };

        let schedule = self.schedule.get_or_insert_with(|| {
            let mut pieces = match question {
                Question::Outcome => scope.pieces(rule, MAX_PIECE_BITS),
                Question::Summary => scope.walked_pieces(),
            };
            pieces.restrict(rest());
            Box::new(Schedule::new(pieces))
        });
        let piece_budget = has_threads.then_some(Budget::new(self.piece_budget));
        let compute =
            |piece: &mut Piece| question.compute(scope, rule_for_thread(), piece, piece_budget);
        if let Some((piece, computed)) = schedule.next(budget, compute) {
            (self.left_in_piece, self.computed) = (piece.len(), computed);
            self.paused_walk = None;
        }
    }

    /// Goes on from `start`, and goes back to walking each start on demand.
    fn restart_at(&mut self, start: Wide) {
        self.next = start;
        self.computed = Computed::default();
        (self.left_in_piece, self.walked_effort) = (0, 0);
        (self.schedule, self.paused_walk) = (None, None);
    }

    fn record_walk(&mut self, effort: u64) {
        self.walked_effort = self.walked_effort.saturating_add(effort);
        self.piece_budget = self.piece_budget.max(effort.saturating_mul(2));
    }
}
