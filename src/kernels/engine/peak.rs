//! Tracking the *peak*, which is the term of greatest magnitude in a trajectory.
//!
//! Tracking is simple as long as every term is computed. But a term that does not fit `i128`
//! advances by a *huge jump*, which takes many steps at once and does not compute the terms in
//! between. A huge jump is a series of short jumps from a table. Each short jump covers a few
//! steps.
//!
//! The *height* of a term is the base-2 logarithm of its magnitude, in fixed point. The height of a
//! short jump is that of its highest term, and is known only approximately.
//!
//! If the height of a short jump is close to the greatest height so far, the jump may contain the
//! peak. So the jump is recorded as a *candidate*. Most candidates are dropped later, when the
//! trajectory rises further. At the end, [`Peak::resolve`] computes the terms of the remaining
//! candidates and compares them exactly.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::height::{self, TOLERANCE};
use super::{DynRule, Position, Runner};
use crate::integers::Wide;
use crate::kernels::budget::Budget;

/// The term of greatest magnitude so far. If several terms have that magnitude, the first is kept.
///
/// After a huge jump, `term` and `step` may be wrong until [`resolve`](Self::resolve) is called.
#[derive(Clone, Debug)]
pub struct Peak {
    pub term: Wide,
    /// The number of steps from the start to `term`.
    pub step: u64,
    unresolved: Option<Box<Unresolved>>,
}

/// The candidates whose terms have not been compared yet.
#[derive(Clone, Debug)]
struct Unresolved {
    candidates: PeakCandidates,
    /// It computes those terms. Until that begins, it waits at or before the first candidate.
    runner: Runner,
}

/// A short jump that may contain the peak.
#[derive(Clone, Debug)]
struct PeakCandidate {
    /// The number of steps taken before the jump (`steps.start`) and after it (`steps.end`).
    steps: Range<u64>,
    /// The approximate height of the jump's highest term.
    height: i128,
}

/// The short jumps that may contain the peak, in the order of the trajectory.
///
/// Heights are approximate, so every jump within [`TOLERANCE`] of the greatest height is kept.
#[derive(Clone, Debug, Default)]
pub struct PeakCandidates {
    max_height: i128,
    list: Vec<PeakCandidate>,
}

impl PeakCandidates {
    /// When the list reaches this length, the walk must empty it by [`Peak::resolve`]. Without
    /// this limit the list could grow for ever, because under some rules many heights are equal.
    const MAX_LEN: usize = 1 << 10;

    pub fn is_full(&self) -> bool {
        self.list.len() >= Self::MAX_LEN
    }

    /// Adds a jump to the list, unless its `height` is clearly too low. `steps` is the range of
    /// steps that the jump covers.
    #[inline]
    pub fn offer(&mut self, steps: Range<u64>, height: i128) {
        self.raise_to(height);
        if height >= self.max_height - TOLERANCE {
            self.list.push(PeakCandidate { steps, height });
        }
    }

    /// Raises `max_height` to at least `height`, and drops the candidates that are then clearly too
    /// low.
    #[inline]
    fn raise_to(&mut self, height: i128) {
        if height > self.max_height {
            self.max_height = height;
            self.list.retain(|candidate| candidate.height >= height - TOLERANCE);
        }
    }
}

impl Peak {
    #[inline]
    pub fn new(start: Wide) -> Self {
        Self { term: start, step: 0, unresolved: None }
    }

    /// Makes `term` the peak if its magnitude is greater than the peak's. If the magnitudes are
    /// equal, the earlier term is kept. `step` is the number of steps from the start to `term`.
    #[inline]
    pub fn offer(&mut self, term: &Wide, step: u64) {
        if term.cmp_magnitude(&self.term).then(self.step.cmp(&step)).is_gt() {
            self.term.clone_from(term);
            self.step = step;
        }
    }

    /// Returns a copy of the current list of candidates, without those that are clearly lower than
    /// `self.term`. The next huge jump adds to this copy.
    pub(super) fn candidates(&self) -> PeakCandidates {
        let mut candidates =
            self.unresolved.as_ref().map(|it| it.candidates.clone()).unwrap_or_default();
        candidates.raise_to(height::of_term(&self.term));
        candidates
    }

    /// Stores the list of candidates that a huge jump has produced. `from` is the position at which
    /// that jump began.
    pub(super) fn add_candidates(&mut self, from: Position, candidates: PeakCandidates) {
        let earlier_runner = self.unresolved.take().map(|it| it.runner);
        let Some(first) = candidates.list.first() else { return };
        // The earlier runner is needed only if a candidate from an earlier huge jump remains.
        let runner = earlier_runner.filter(|_| first.steps.start < from.steps);
        let runner = runner.unwrap_or_else(|| Runner::new(from));
        self.unresolved = Some(Box::new(Unresolved { candidates, runner }));
    }

    /// Whether [`resolve`](Self::resolve) must finish before the next huge jump.
    #[inline]
    pub fn must_resolve(&self) -> bool {
        self.unresolved.as_ref().is_some_and(|it| it.candidates.is_full())
    }

    /// Makes the peak exact, by computing the terms of every candidate and comparing them with the
    /// peak. Terms that are more than `last_step` steps from the start are ignored.
    ///
    /// Returns false if the budget runs out first. A later call then continues the work.
    #[inline]
    pub fn resolve(&mut self, rule: DynRule<'_>, last_step: u64, budget: &mut Budget) -> bool {
        let Some(mut unresolved) = self.unresolved.take() else { return true };
        let Unresolved { candidates, runner } = &mut *unresolved;
        let min_height = height::of_term(&self.term).max(candidates.max_height) - TOLERANCE;
        let wanted = |it: &&PeakCandidate| it.height >= min_height && it.steps.start < last_step;
        let is_done =
            candidates.list.iter().filter(wanted).all(|PeakCandidate { steps, .. }| {
                let end = steps.end.min(last_step);
                if runner.run_to(rule, steps.start, budget) {
                    while runner.at.steps < end && !budget.is_spent() {
                        budget.spend(runner.at.step(rule));
                        self.offer(&runner.at.term, runner.at.steps);
                    }
                }
                runner.at.steps >= end
            });
        self.unresolved = (!is_done).then_some(unresolved);
        is_done
    }
}
