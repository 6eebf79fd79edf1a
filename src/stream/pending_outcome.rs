use std::task::{Context, Poll, ready};

use super::pacer::Pacer;
use crate::integers::Int;
use crate::iter::walk::{Outcome, Plan, Walk};
use crate::rules::Rule;

/// The outcome of a trajectory, computed in stretches short enough to pause between.
#[derive(Clone, Debug)]
pub struct PendingOutcome<T, R> {
    pub plan: Plan<T, R>,
    walk: Option<Box<Walk>>,
}

impl<T: Int, R: Rule> PendingOutcome<T, R> {
    pub fn new(plan: Plan<T, R>) -> Self {
        Self { plan, walk: None }
    }

    /// The caller must have had leave for the first stretch.
    #[inline]
    pub fn poll(&mut self, pacer: &mut Pacer, cx: &Context<'_>) -> Poll<Outcome> {
        loop {
            if self.walk.is_some() {
                ready!(pacer.poll_budget(cx));
            }
            if let Some(outcome) = self.plan.outcome_in_slices(&mut self.walk) {
                return Poll::Ready(outcome);
            }
        }
    }

    pub fn has_begun(&self) -> bool {
        self.walk.is_some()
    }
}
