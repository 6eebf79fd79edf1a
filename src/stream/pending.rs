//! Computes an outcome or a summary in short parts, for the futures and the streams.
//!
//! The code is that of `Trajectory::outcome` or `Trajectory::summary`, but a *budget* limits the work
//! in each part. After each part, a [`Pacer`] says whether to go on, or to return `Pending` so that
//! other tasks can run.

use std::task::{Context, Poll, ready};

use super::pacer::{Pacer, budget_between_readings};
use crate::iter::walk::Plan;
use crate::kernels::budget::Budget;
use crate::kernels::engine::DynRule;

/// A method of [`Plan`] that returns an answer `A`, or keeps its progress `W` if it must pause.
pub type Part<W, A> = fn(&Plan, DynRule<'_>, &mut Option<W>, &mut Budget) -> Option<A>;

/// An answer that is being computed by a walk of type `W`.
#[derive(Clone, Debug)]
pub struct PendingAnswer<W> {
    /// The start of the trajectory, and the conditions that end it.
    plan: Plan,
    /// The progress so far. It is `None` until some work has been done.
    walk: Option<Box<W>>,
}

impl<W> PendingAnswer<W> {
    #[inline]
    pub fn new(plan: Plan) -> Self {
        Self { plan, walk: None }
    }

    /// Calls `part` until the answer is known or the pacer says to pause. The first part of the work
    /// is done without asking the pacer. So the caller must ask the pacer before it first calls this
    /// method.
    #[inline]
    pub fn poll<A>(
        &mut self,
        part: Part<W, A>,
        rule: DynRule<'_>,
        pacer: &mut Pacer,
        cx: &Context<'_>,
    ) -> Poll<A> {
        if self.walk.is_some() {
            ready!(pacer.poll_time(cx));
        }
        let mut walk = self.walk.take().map(|walk| *walk);
        loop {
            if let Some(answer) =
                part(&self.plan, rule, &mut walk, &mut budget_between_readings(rule))
            {
                return Poll::Ready(answer);
            }
            pacer.count_spent_budget();
            if pacer.poll_time(cx).is_pending() {
                self.walk = walk.map(Box::new);
                return Poll::Pending;
            }
        }
    }
}

/// The state of a future for one answer.
#[derive(Clone, Debug)]
pub struct AnswerFuture<W> {
    /// The computation, or `None` once the answer has been returned.
    pending: Option<PendingAnswer<W>>,
    pacer: Pacer,
}

impl<W> AnswerFuture<W> {
    pub fn new(plan: Plan) -> Self {
        Self { pending: Some(PendingAnswer::new(plan)), pacer: Pacer::default() }
    }

    pub fn poll<A>(&mut self, part: Part<W, A>, rule: DynRule<'_>, cx: &Context<'_>) -> Poll<A> {
        let Some(pending) = &mut self.pending else { return Poll::Pending };
        if pending.walk.is_none() {
            ready!(self.pacer.poll_time(cx));
        }
        let answer = ready!(pending.poll(part, rule, &mut self.pacer, cx));
        self.pending = None;
        Poll::Ready(answer)
    }

    pub fn is_terminated(&self) -> bool {
        self.pending.is_none()
    }
}
