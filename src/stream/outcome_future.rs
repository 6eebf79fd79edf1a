//! A future that computes the outcome of a trajectory: how and when the trajectory ends.
//!
//! The future runs the same code as `Trajectory::outcome`, but in short parts. A *budget* limits
//! the work in each part. After each part, the future asks its [`Pacer`] whether to go on, or to
//! return `Pending` so that other tasks can run.

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::FusedFuture;

use super::pacer::{Pacer, budget_between_readings};
use crate::integers::Int;
use crate::iter::adapters::Trajectory;
use crate::iter::walk::{Outcome, Plan, Walk};
use crate::kernels::engine::DynRule;
use crate::rules::{Rule, Standard, erase};

/// An outcome that is being computed. Both [`OutcomeFuture`] and the stream `StoppingTimes` use
/// this type.
#[derive(Clone, Debug)]
pub(super) struct PendingOutcome {
    /// The start of the trajectory, and the conditions that end it.
    plan: Plan,
    /// The progress so far. It is `None` until some work has been done.
    walk: Option<Box<Walk>>,
}

impl PendingOutcome {
    #[inline]
    pub fn new(plan: Plan) -> Self {
        Self { plan, walk: None }
    }

    /// Works until the outcome is known or the pacer says to pause. The first part of the work is
    /// done without asking the pacer. So the caller must ask the pacer before it first calls this
    /// method.
    pub fn poll(
        &mut self,
        rule: DynRule<'_>,
        pacer: &mut Pacer,
        cx: &Context<'_>,
    ) -> Poll<Outcome> {
        if self.walk.is_some() {
            ready!(pacer.poll_time(cx));
        }
        let mut walk = self.walk.take().map(|walk| *walk);
        loop {
            let mut budget = budget_between_readings(rule);
            if let Some(outcome) = self.plan.outcome_within(rule, &mut walk, &mut budget) {
                return Poll::Ready(outcome);
            }
            pacer.count_spent_budget();
            if pacer.poll_time(cx).is_pending() {
                self.walk = walk.map(Box::new);
                return Poll::Pending;
            }
        }
    }
}

impl<T: Int, R: Rule + Clone> Trajectory<T, R> {
    /// Returns the [`outcome`](Self::outcome) as a future that pauses to let other tasks run.
    /// Because the future pauses, a timeout can cancel the work on a slow or divergent trajectory.
    /// Under a built-in rule, the future is about as fast as a single-threaded call of `outcome`.
    ///
    /// *Needs the feature `std`.*
    ///
    /// ```
    /// use collatz_iter::{General, Hailstone};
    /// use std::time::Duration;
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), collatz_iter::RuleError> {
    /// let diverging = Hailstone::with_rule(7, General::new(2, 5, 1)?).until_one();
    /// let soon = Duration::from_millis(10);
    /// assert!(tokio::time::timeout(soon, diverging.outcome_async()).await.is_err());
    /// # Ok(())
    /// # }
    /// ```
    pub fn outcome_async(&self) -> OutcomeFuture<T, R> {
        OutcomeFuture {
            pending: Some(PendingOutcome::new(self.plan.clone())),
            rule: self.rule.clone(),
            pacer: Pacer::default(),
            start_type: PhantomData,
        }
    }
}

/// Resolves to the [`Outcome`] of a trajectory. If the future is polled again after that, it stays
/// pending.
///
/// Made by [`Trajectory::outcome_async`].
///
/// ```
/// let future = collatz_iter::Hailstone::new(27).until_one().outcome_async();
/// assert_eq!(futures::executor::block_on(future).steps, 111);
/// ```
#[derive(Clone, Debug)]
#[must_use = "futures do nothing unless awaited"]
pub struct OutcomeFuture<T, R = Standard> {
    /// The computation, or `None` once the future has returned its outcome.
    pending: Option<PendingOutcome>,
    rule: R,
    pacer: Pacer,
    start_type: PhantomData<T>,
}

impl<T, R> Unpin for OutcomeFuture<T, R> {}

impl<T: Int, R: Rule> Future for OutcomeFuture<T, R> {
    type Output = Outcome;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Outcome> {
        let this = self.get_mut();
        let Some(pending) = &mut this.pending else { return Poll::Pending };
        // `PendingOutcome::poll` does not ask the pacer before it does the first part of the work.
        if pending.walk.is_none() {
            ready!(this.pacer.poll_time(cx));
        }
        let outcome = ready!(pending.poll(erase(&this.rule), &mut this.pacer, cx));
        this.pending = None;
        Poll::Ready(outcome)
    }
}

impl<T: Int, R: Rule> FusedFuture for OutcomeFuture<T, R> {
    fn is_terminated(&self) -> bool {
        self.pending.is_none()
    }
}
