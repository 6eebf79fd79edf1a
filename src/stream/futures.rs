//! The futures [`OutcomeFuture`] and [`SummaryFuture`].

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::FusedFuture;

use super::pending::AnswerFuture;
use crate::integers::Int;
use crate::iter::adapters::Trajectory;
use crate::iter::walk::{Outcome, Plan, Summary, SummaryWalk, Walk};
use crate::rules::{Rule, Standard, erase};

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
        OutcomeFuture(AnswerFuture::new(self.plan.clone()), self.rule.clone(), PhantomData)
    }

    /// Returns the [`summary`](Self::summary) as a future that pauses, as
    /// [`outcome_async`](Self::outcome_async) does. *Needs the feature `std`.*
    ///
    /// ```
    /// let trajectory = collatz_iter::Hailstone::new(27).until_one();
    /// assert_eq!(futures::executor::block_on(trajectory.summary_async()), trajectory.summary());
    /// ```
    pub fn summary_async(&self) -> SummaryFuture<T, R> {
        SummaryFuture(AnswerFuture::new(self.plan.clone()), self.rule.clone(), PhantomData)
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
pub struct OutcomeFuture<T, R = Standard>(AnswerFuture<Walk>, R, PhantomData<T>);

impl<T, R> Unpin for OutcomeFuture<T, R> {}

impl<T: Int, R: Rule> Future for OutcomeFuture<T, R> {
    type Output = Outcome;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Outcome> {
        let Self(future, rule, _) = self.get_mut();
        future.poll(Plan::outcome_within, erase(rule), cx)
    }
}

impl<T: Int, R: Rule> FusedFuture for OutcomeFuture<T, R> {
    fn is_terminated(&self) -> bool {
        self.0.is_terminated()
    }
}

/// Resolves to the [`Summary`] of a trajectory. If the future is polled again after that, it stays
/// pending.
///
/// Made by [`Trajectory::summary_async`].
///
/// ```
/// let future = collatz_iter::Hailstone::new(27).until_one().summary_async();
/// assert_eq!(futures::executor::block_on(future).peak_step, 77);
/// ```
#[derive(Clone, Debug)]
#[must_use = "futures do nothing unless awaited"]
pub struct SummaryFuture<T, R = Standard>(AnswerFuture<SummaryWalk>, R, PhantomData<T>);

impl<T, R> Unpin for SummaryFuture<T, R> {}

impl<T: Int, R: Rule> Future for SummaryFuture<T, R> {
    type Output = Summary;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Summary> {
        let Self(future, rule, _) = self.get_mut();
        future.poll(Plan::summary_within, erase(rule), cx)
    }
}

impl<T: Int, R: Rule> FusedFuture for SummaryFuture<T, R> {
    fn is_terminated(&self) -> bool {
        self.0.is_terminated()
    }
}
