//! Passes every start of a piece to a question, under any rule and any ending.
//!
//! The range kernel gives one [`Estimate`] for a whole class of starts, and a question can usually
//! add the class at once. For example, a histogram adds the size of the class to one count. The
//! starts of the other classes are walked, in order. The outcome cache gives small starts one at
//! a time.

use crate::iter::walk::Plan;
use crate::kernels::budget::Budget;
use crate::kernels::engine::DynRule;
use crate::kernels::engine::range::{Partition, SmallStarts};
use crate::survey::blocks::{Blocks, Estimate, Estimator, Source};
use crate::survey::pieces::Piece;
use crate::survey::scope::Scope;

/// Some starts of a piece that have the same [`Estimate`].
#[derive(Clone, Copy, Debug)]
pub struct Class {
    /// The index in the piece of the smallest start.
    pub first_index: usize,
    pub size: u32,
}

/// The answer to a question about one piece, while it is being collected.
pub trait Tally {
    /// Whether [`add_class`](Self::add_class) can take several starts at once.
    const TAKES_CLASSES: bool = true;

    /// If the magnitude of a term might reach this value, its start is walked.
    fn ceiling(&self) -> i128 {
        i128::MAX
    }

    /// Whether `estimate` says enough about a start, so that it need not be walked.
    fn accepts(&self, estimate: Estimate<'_>) -> bool;

    /// Adds a class whose estimate was accepted. The classes come in no particular order.
    fn add_class(&mut self, class: Class, estimate: Estimate<'_>);

    /// Adds one start, which has the given index in the piece, unless it must be walked. Returns
    /// whether it was added. The estimate is exact, and all earlier starts have been added.
    #[inline(always)]
    fn add_next(&mut self, _start: i64, index: usize, estimate: Estimate<'_>) -> bool {
        let is_accepted = self.accepts(estimate);
        if is_accepted {
            self.add_class(Class { first_index: index, size: 1 }, estimate);
        }
        is_accepted
    }

    /// Walks one start and adds it. The walked starts come in increasing order.
    fn add_walked(&mut self, plan: Plan, rule: DynRule<'_>);

    /// Walks and adds the starts that have these indices. If that takes too long, `piece` is cut
    /// short.
    fn walk(
        &mut self,
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &mut Piece,
        indices: impl Iterator<Item = usize>,
    ) {
        for (_, start) in piece.walk(indices) {
            self.add_walked(scope.plan(start), rule);
        }
    }

    /// Adds each start of `piece`. If the work takes too long, `piece` is cut short, and only the
    /// starts of the shortened piece are added.
    fn add_piece(&mut self, scope: &Scope, rule: DynRule<'_>, piece: &mut Piece) {
        match Source::of(scope, rule, piece, &mut { Budget::ENDLESS }) {
            Some(Source::Small(small)) => self.add_small(scope, rule, piece, &small),
            Some(Source::Blocks(blocks)) => self.add_blocks(scope, rule, piece, &blocks),
            None => self.walk(scope, rule, piece, 0..piece.len()),
        }
    }

    /// Adds a piece from the outcome cache.
    fn add_small(
        &mut self,
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &mut Piece,
        small: &SmallStarts<'_>,
    ) {
        let (mut budget, estimator) = (Budget::ENDLESS, Estimator::new(&small.ends, scope));
        let mut ceiling = scope.stops.ceiling().min(self.ceiling());
        for index in 0..small.len() {
            let class = small.outcome(index, ceiling, &mut budget);
            let estimate = class.and_then(|class| estimator.estimate(class));
            if !estimate.is_some_and(|it| self.add_next(small.first + index as i64, index, it)) {
                self.walk(scope, rule, piece, std::iter::once(index));
                if piece.len() == index {
                    return;
                }
                ceiling = scope.stops.ceiling().min(self.ceiling());
            }
        }
    }

    /// Adds a piece from the range kernel, one block at a time.
    fn add_blocks(
        &mut self,
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &mut Piece,
        blocks: &Blocks<'_>,
    ) {
        let mut budget = Budget::ENDLESS;
        let (mut next, mut len) = (0, piece.len());
        while next < len {
            let ceiling = scope.stops.ceiling().min(self.ceiling());
            let mut block = blocks.answer(next..len, ceiling, &mut budget);
            let mut is_all_accepted = !block.outcomes.is_empty();
            for outcome in &mut block.outcomes {
                let estimate = outcome.and_then(|outcome| blocks.estimate(outcome));
                if !estimate.is_some_and(|estimate| self.accepts(estimate)) {
                    (*outcome, is_all_accepted) = (None, false);
                }
            }

            // The walking comes first, because it may shorten the piece.
            if !is_all_accepted {
                let hard = blocks
                    .each_start(&block, &block.outcomes)
                    .filter(|(_, outcome)| outcome.is_none());
                self.walk(scope, rule, piece, hard.map(|(index, _)| index));
                len = piece.len();
                block.indices.end = block.indices.end.min(len);
            }

            let Partition { leaders, sizes, class_of } = blocks.kernel.classes;
            if Self::TAKES_CLASSES && block.indices.len() == class_of.len() {
                let outcomes = block.outcomes.iter();
                for ((&outcome, &leader), &size) in outcomes.zip(leaders).zip(sizes) {
                    if let Some(estimate) = outcome.and_then(|it| blocks.estimate(it)) {
                        self.add_class(
                            Class { first_index: next + leader as usize, size },
                            estimate,
                        );
                    }
                }
            } else {
                for (first_index, outcome) in blocks.each_start(&block, &block.outcomes) {
                    if let Some(estimate) = outcome.and_then(|it| blocks.estimate(it)) {
                        self.add_class(Class { first_index, size: 1 }, estimate);
                    }
                }
            }
            next = block.indices.end;
        }
    }
}
