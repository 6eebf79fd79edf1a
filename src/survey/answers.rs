//! Computes the *answer* for each start of a piece, before the answers are asked for. An answer is
//! the start's [`Outcome`] or its [`Summary`].
//!
//! The kernels give most outcomes. Any other start has to be walked, and walking ahead has a risk:
//! a trajectory may grow for ever, although the caller never needs its answer. So starts are walked
//! ahead only where several threads can share that work, and each piece has a budget for it. A
//! start that gets no answer here is walked when the caller asks for it.

use std::{mem, vec};

use itertools::Itertools;

use super::blocks::{Estimate, Estimator, Source};
use super::pieces::Piece;
use super::scope::{CollatzKernels, Scope};
use crate::iter::walk::{Outcome, Plan, Summary, Walk};
use crate::kernels::budget::Budget;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::totals;
use crate::kernels::engine::DynRule;

/// What is computed for each start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnswerKind {
    Outcome,
    Summary,
}

impl AnswerKind {
    /// Decides whether the kernels of 3n+1 give these answers.
    pub fn collatz_kernels(self, scope: &Scope, rule: DynRule<'_>) -> CollatzKernels {
        match self {
            Self::Outcome => scope.collatz_totals(rule),
            Self::Summary => CollatzKernels::UNUSED,
        }
    }
}

/// The answers for some consecutive starts, in order. An answer is `None` if it is still unknown.
#[derive(Clone, Debug)]
pub enum Answers {
    /// Total stopping times from the kernels of 3n+1. The step limit has not been applied to them.
    Totals(vec::IntoIter<u32>),
    Outcomes(vec::IntoIter<Option<Outcome>>),
    Summaries(vec::IntoIter<Option<Summary>>),
    /// An async stream has begun to walk the first start, and has run out of budget. `outcomes`
    /// still has an entry for that start.
    Paused {
        walk: Box<Walk>,
        outcomes: vec::IntoIter<Option<Outcome>>,
    },
}

impl Default for Answers {
    fn default() -> Self {
        Self::Totals(vec::IntoIter::default())
    }
}

impl Answers {
    /// Returns the answers for the starts of `piece`. The piece may be cut short.
    ///
    /// `budget` limits the work of the range kernel. `walking` is the budget for the other starts.
    /// If it is `None`, no start is walked.
    pub fn compute(
        kind: AnswerKind,
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &mut Piece,
        budget: Budget,
        walking: Option<Budget>,
    ) -> Self {
        if let Some((starts, counting)) = kind.collatz_kernels(scope, rule).arguments(piece) {
            return Self::Totals(totals(InstructionSet::widest(), starts, counting).into_iter());
        }
        match kind {
            AnswerKind::Outcome => {
                let answers = outcomes_from_kernel(scope, rule, piece, budget);
                let walk =
                    |plan: Plan, budget: &mut _| plan.outcome_within(rule, &mut None, budget);
                Self::Outcomes(walk_unknown(answers, scope, piece, walking, walk))
            }
            AnswerKind::Summary => {
                let answers = vec![None; piece.len()];
                let walk =
                    |plan: Plan, budget: &mut _| plan.summary_within(rule, &mut None, budget);
                Self::Summaries(walk_unknown(answers, scope, piece, walking, walk))
            }
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Totals(totals) => totals.len(),
            Self::Outcomes(outcomes) | Self::Paused { outcomes, .. } => outcomes.len(),
            Self::Summaries(summaries) => summaries.len(),
        }
    }

    /// Counts the outcomes before the first unknown one, up to `max`.
    pub fn count_known(&self, max: usize) -> usize {
        match self {
            Self::Totals(totals) => totals.len().min(max),
            Self::Outcomes(outcomes) => {
                outcomes.as_slice().iter().take(max).take_while(|it| it.is_some()).count()
            }
            Self::Summaries(_) | Self::Paused { .. } => 0,
        }
    }

    /// Begins or resumes the walk of the first start, whose outcome must be unknown. `run` advances
    /// that walk, and returns the outcome if it gets there.
    pub fn walk_first(&mut self, run: impl FnOnce(&mut Option<Walk>) -> Option<Outcome>) {
        // Only a user's own rule can panic in `run`. Nothing is computed ahead under such a rule,
        // so the panic loses no other answer.
        let (mut walk, mut outcomes) = match mem::take(self) {
            Self::Paused { walk, outcomes } => (Some(*walk), outcomes),
            Self::Outcomes(outcomes) if outcomes.len() > 0 => (None, outcomes),
            _ => (None, vec![None].into_iter()),
        };
        let outcome = run(&mut walk);
        outcomes.as_mut_slice()[0] = outcome;
        *self = match (outcome, walk) {
            (None, Some(walk)) => Self::Paused { walk: Box::new(walk), outcomes },
            _ => Self::Outcomes(outcomes),
        };
    }

    /// Drops the first answer, if there is one.
    pub fn drop_first(&mut self) {
        match self {
            Self::Totals(totals) => drop(totals.next()),
            Self::Outcomes(outcomes) => drop(outcomes.next()),
            Self::Summaries(summaries) => drop(summaries.next()),
            Self::Paused { outcomes, .. } => {
                outcomes.next();
                *self = Self::Outcomes(mem::take(outcomes));
            }
        }
    }
}

/// Returns the outcome of each start of `piece`, as far as the range kernel or the outcome cache
/// can give it. If `budget` runs out, the piece is cut short.
fn outcomes_from_kernel(
    scope: &Scope,
    rule: DynRule<'_>,
    piece: &mut Piece,
    mut budget: Budget,
) -> Vec<Option<Outcome>> {
    let source = Source::of(scope, rule, piece, &mut budget);
    let (len, ceiling) = (piece.len(), scope.stops.ceiling());
    let Some(source) = source else { return vec![None; len] };
    let exact =
        |estimate: Option<Estimate<'_>>| estimate.filter(|it| it.is_exact).map(|it| it.outcome);
    let (mut answers, mut budget) = (Vec::with_capacity(len), budget.renewed());
    let goes_on = |answers: &Vec<_>, budget: &Budget| {
        answers.is_empty() || answers.len() < len && !budget.is_spent()
    };
    match source {
        Source::Small(small) => {
            let estimator = Estimator::new(&small.ends, scope);
            while goes_on(&answers, &budget) {
                let class = small.outcome(answers.len(), ceiling, &mut budget);
                answers.push(exact(class.and_then(|class| estimator.estimate(class))));
            }
        }
        Source::Blocks(blocks) => {
            while goes_on(&answers, &budget) {
                let block = blocks.answer(answers.len()..len, ceiling, &mut budget);
                let by_class = block.outcomes.iter().map(|&class| exact(blocks.estimate(class?)));
                let by_class = by_class.collect::<Vec<_>>();
                answers.extend(blocks.each_start(&block, &by_class).map(|(_, outcome)| outcome));
            }
        }
    }
    piece.truncate(answers.len());
    answers
}

/// Calls `walk` for the starts whose answers are unknown, if there is a budget. When the budget or
/// the piece's time runs out, the piece and its answers are cut short.
fn walk_unknown<A>(
    mut answers: Vec<Option<A>>,
    scope: &Scope,
    piece: &mut Piece,
    budget: Option<Budget>,
    walk: impl Fn(Plan, &mut Budget) -> Option<A>,
) -> vec::IntoIter<Option<A>> {
    let Some(mut budget) = budget else { return answers.into_iter() };
    let unknown = answers.iter().positions(Option::is_none).collect::<Vec<_>>();
    for (index, start) in piece.walk(unknown.into_iter()) {
        let Some(answer) = walk(scope.plan(start), &mut budget) else {
            // The start that exhausted the budget stays in the piece, without an answer.
            answers.truncate(index + 1);
            break;
        };
        answers[index] = Some(answer);
    }
    answers.truncate(piece.len());
    piece.truncate(answers.len());
    answers.into_iter()
}
