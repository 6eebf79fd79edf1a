//! Keeping track of a trajectory's peak, even through huge jumps.
//!
//! A huge jump does not compute the terms that it passes. It knows only their *heights*, which are
//! approximate logarithms of their magnitudes. It is made of short jumps, one for each digit of the
//! term. A short jump that comes close to the greatest height so far is recorded as a *candidate*.
//! Most candidates are dropped again when the trajectory rises further. When the walk is over,
//! [`Peak::resolve`] computes the terms of the remaining candidates and compares them exactly.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::height::{self, TOLERANCE};
use super::{DynRule, Position, Runner};
use crate::integers::Wide;
use crate::kernels::budget::Budget;

/// The first term of greatest magnitude so far. It is exact only after [`resolve`](Self::resolve).
#[derive(Clone, Debug)]
pub struct Peak {
    pub term: Wide,
    pub step: u64,
    /// The candidates, if there are any, and a position before the first of them.
    unresolved: Option<Box<(Position, PeakCandidates)>>,
}

/// The jump of one digit, and the approximate height of its highest term.
#[derive(Clone, Debug)]
struct PeakCandidate {
    /// The jump begins at `steps.start` and lands at `steps.end`.
    steps: Range<u64>,
    height: i128,
}

/// The jumps whose heights are within the tolerance of the greatest height, in order.
#[derive(Clone, Debug, Default)]
pub struct PeakCandidates {
    max_height: i128,
    list: Vec<PeakCandidate>,
}

impl PeakCandidates {
    /// Under some rules many heights are equal, so the list of candidates could grow without limit.
    /// It is resolved as soon as it has this length.
    const MAX_LEN: usize = 1 << 10;

    pub fn is_full(&self) -> bool {
        self.list.len() >= Self::MAX_LEN
    }

    #[inline]
    pub fn offer(&mut self, steps: Range<u64>, height: i128) {
        self.raise_to(height);
        if height >= self.max_height - TOLERANCE {
            self.list.push(PeakCandidate { steps, height });
        }
    }

    /// Notes that some term has this `height`, and drops the candidates that are clearly lower.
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

    /// Makes `term` the peak if its magnitude is greater, or equal and at an earlier step.
    #[inline]
    pub fn offer(&mut self, term: &Wide, step: u64) {
        if term.cmp_magnitude(&self.term).then(self.step.cmp(&step)).is_gt() {
            self.term.clone_from(term);
            self.step = step;
        }
    }

    /// A copy of the candidates so far, which a huge jump extends.
    pub(super) fn candidates(&self) -> PeakCandidates {
        let mut candidates = self.unresolved.as_ref().map(|it| it.1.clone()).unwrap_or_default();
        candidates.raise_to(height::of_term(&self.term));
        candidates
    }

    /// Stores the extended list of `candidates`, after a huge jump that began at `from`.
    pub(super) fn add_candidates(
        &mut self,
        rule: DynRule<'_>,
        from: Position,
        candidates: PeakCandidates,
    ) {
        let earlier_position = self.unresolved.take().map(|it| it.0);
        let Some(first) = candidates.list.first() else { return };
        let position = earlier_position.filter(|_| first.steps.start < from.steps).unwrap_or(from);
        let is_full = candidates.is_full();
        self.unresolved = Some(Box::new((position, candidates)));
        if is_full {
            self.resolve(rule, u64::MAX);
        }
    }

    /// Computes the candidates' terms up to `last_step`, and keeps any that beats the peak.
    #[inline]
    pub fn resolve(&mut self, rule: DynRule<'_>, last_step: u64) {
        let Some(unresolved) = self.unresolved.take() else { return };
        let (position, mut candidates) = *unresolved;
        candidates.raise_to(height::of_term(&self.term));
        let mut runner = Runner::new(position);
        for PeakCandidate { steps, .. } in candidates.list {
            if steps.start >= last_step {
                break;
            }
            runner.run_to(rule, steps.start, &mut { Budget::ENDLESS });
            while runner.at.steps < steps.end.min(last_step) {
                runner.at.step(rule);
                self.offer(&runner.at.term, runner.at.steps);
            }
        }
    }
}
