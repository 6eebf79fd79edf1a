use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::FusedFuture;

use super::pacer::Pacer;
use super::pending_outcome::PendingOutcome;
use crate::integers::Int;
use crate::iter::adapters::Trajectory;
use crate::iter::walk::Outcome;
use crate::rules::{Rule, Standard};

impl<T: Int, R: Rule + Clone> Trajectory<T, R> {
    /// The [`outcome`](Self::outcome) as a future that gives way to other tasks, so that a timeout
    /// can cancel a slow or divergent trajectory. It jumps as `outcome` does, on one thread.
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
            pacer: Pacer::default(),
        }
    }
}

/// Resolves to the [`Outcome`] of a trajectory. Polled again after that, it stays pending.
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
    pending: Option<PendingOutcome<T, R>>,
    pacer: Pacer,
}

impl<T, R> Unpin for OutcomeFuture<T, R> {}

impl<T: Int, R: Rule> Future for OutcomeFuture<T, R> {
    type Output = Outcome;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Outcome> {
        let this = self.get_mut();
        let Some(pending) = &mut this.pending else { return Poll::Pending };
        if !pending.has_begun() {
            ready!(this.pacer.poll_budget(cx));
        }
        let outcome = ready!(pending.poll(&mut this.pacer, cx));
        this.pending = None;
        Poll::Ready(outcome)
    }
}

impl<T: Int, R: Rule> FusedFuture for OutcomeFuture<T, R> {
    fn is_terminated(&self) -> bool {
        self.pending.is_none()
    }
}
