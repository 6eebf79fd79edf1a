//! Computes the *answer* for each start of a piece, before the answers are asked for. An answer is
//! the start's [`Outcome`] or its [`Summary`].
//!
//! The kernels give most outcomes. Any other start has to be walked, and walking ahead has a risk:
//! a trajectory may grow for ever, although the caller never needs its answer. So starts are walked
//! ahead only where several threads can share that work, and each piece has a budget for it. A
//! start that gets no answer here is walked when the caller asks for it.

use std::vec;

use itertools::Itertools;

use super::blocks::Blocks;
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

/// How far the answer for one start has come.
#[derive(Clone, Debug)]
pub enum Slot<A> {
    Unknown,
    /// An async stream has begun to walk the start, and has run out of budget.
    Paused(Box<Walk>),
    Known(A),
}

/// The answers for some consecutive starts, in order.
#[derive(Clone, Debug)]
pub enum Answers {
    /// Total stopping times from the kernels of 3n+1. The step limit has not been applied to them.
    Totals(vec::IntoIter<u32>),
    Outcomes(vec::IntoIter<Slot<Outcome>>),
    Summaries(vec::IntoIter<Slot<Summary>>),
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
                let slots = outcomes_from_kernel(scope, rule, piece, budget);
                let walk =
                    |plan: Plan, budget: &mut _| plan.outcome_within(rule, &mut None, budget);
                Self::Outcomes(walk_unknown(slots, scope, piece, walking, walk))
            }
            AnswerKind::Summary => {
                let slots = vec![Slot::Unknown; piece.len()];
                let walk = |plan: Plan, budget: &mut _| plan.summary_within(rule, budget);
                Self::Summaries(walk_unknown(slots, scope, piece, walking, walk))
            }
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Totals(totals) => totals.len(),
            Self::Outcomes(slots) => slots.len(),
            Self::Summaries(slots) => slots.len(),
        }
    }

    /// Drops the first answer, if there is one.
    pub fn drop_first(&mut self) {
        match self {
            Self::Totals(totals) => drop(totals.next()),
            Self::Outcomes(slots) => drop(slots.next()),
            Self::Summaries(slots) => drop(slots.next()),
        }
    }
}

/// Returns a slot for each start of `piece`, with the outcomes that the range kernel can give. If
/// `budget` runs out, the piece is cut short after the current block.
fn outcomes_from_kernel(
    scope: &Scope,
    rule: DynRule<'_>,
    piece: &mut Piece,
    mut budget: Budget,
) -> Vec<Slot<Outcome>> {
    let len = piece.len();
    let Some(blocks) = Blocks::new(scope, rule, piece, &mut budget) else {
        return vec![Slot::Unknown; len];
    };
    let mut slots = Vec::with_capacity(len);
    while slots.is_empty() || slots.len() < len && !budget.is_spent() {
        let block = blocks.answer(slots.len()..len, scope.stops.ceiling(), &mut budget);
        slots.extend(blocks.each_start(&block).map(|(_, outcome)| {
            match outcome.and_then(|outcome| blocks.estimate(outcome)) {
                Some(estimate) if estimate.is_exact => Slot::Known(estimate.outcome),
                _ => Slot::Unknown,
            }
        }));
    }
    piece.truncate(slots.len());
    slots
}

/// Calls `walk` for the starts whose slots are unknown, if there is a budget. When the budget or
/// the piece's time runs out, the piece and its slots are cut short.
fn walk_unknown<A>(
    mut slots: Vec<Slot<A>>,
    scope: &Scope,
    piece: &mut Piece,
    budget: Option<Budget>,
    walk: impl Fn(Plan, &mut Budget) -> Option<A>,
) -> vec::IntoIter<Slot<A>> {
    let Some(mut budget) = budget else { return slots.into_iter() };
    let unknown = slots.iter().positions(|slot| matches!(slot, Slot::Unknown)).collect::<Vec<_>>();
    for (index, start) in piece.walk(unknown.into_iter()) {
        let Some(answer) = walk(scope.plan(start), &mut budget) else {
            // The start that exhausted the budget stays in the piece, without an answer.
            slots.truncate(index + 1);
            break;
        };
        slots[index] = Slot::Known(answer);
    }
    slots.truncate(piece.len());
    piece.truncate(slots.len());
    slots.into_iter()
}
