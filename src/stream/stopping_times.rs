//! The stream [`StoppingTimes`].
//!
//! The stream reads one start at a time. A [`PendingAnswer`] counts the steps of that start under
//! 3n+1. For a very large start, counting takes a long time, so the [`Pacer`] may pause it to let
//! other tasks run. The stream then keeps the start and the unfinished work until the next poll.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};
use pin_project_lite::pin_project;

use super::pacer::Pacer;
use super::pending::PendingAnswer;
use crate::integers::{Start, Wide};
use crate::iter::walk::{Plan, Stops, Target, Walk};
use crate::rules::{Standard, erase};

pin_project! {
    /// Reads starts from a stream, and pairs each start with its stopping time or its total
    /// stopping time.
    ///
    /// The stopping time is the number of steps until a term is nearer zero than the start. The
    /// total stopping time is the number of steps until a term is 1. If the trajectory has no such
    /// term, the time is `None`.
    ///
    /// Made by [`CollatzStream::stopping_times`](super::CollatzStream::stopping_times) and
    /// [`CollatzStream::total_stopping_times`](super::CollatzStream::total_stopping_times).
    ///
    /// ```
    /// use collatz_iter::prelude::*;
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// assert_eq!(block_on((7..).into_stream().stopping_times().next()), Some((7, Some(11))));
    /// ```
    #[derive(Clone, Debug)]
    #[must_use = "streams do nothing unless polled"]
    pub struct StoppingTimes<S, T> {
        #[pin]
        starts: S,
        // Where to stop counting: `BelowStart` for stopping times, or `One` for total stopping
        // times.
        target: Target,
        // The start whose steps are being counted, and the work done on it so far.
        pending: Option<(T, PendingAnswer<Walk>)>,
        done: bool,
        pacer: Pacer,
    }
}

impl<S, T> StoppingTimes<S, T> {
    pub(super) fn new(starts: S, target: Target) -> Self {
        Self { starts, target, pending: None, done: false, pacer: Pacer::default() }
    }
}

impl<S: Stream<Item = T>, T: Start> Stream for StoppingTimes<S, T> {
    type Item = (T, Option<u64>);

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = self.project();
        if this.pending.is_none() && !*this.done {
            let start = ready!(this.pacer.poll_stream(this.starts, cx));
            *this.done = start.is_none();
            *this.pending = start.map(|start| {
                let plan = Plan::new(Wide::of(start.as_int()), Stops::at(*this.target));
                (start, PendingAnswer::new(plan))
            });
        }
        let Some((_, pending)) = this.pending else { return Poll::Ready(None) };
        let outcome = ready!(pending.poll(Plan::outcome_within, erase(&Standard), this.pacer, cx));
        let steps = outcome.steps_if_reached();
        Poll::Ready(this.pending.take().map(|(start, _)| (start, steps)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (lower, upper) = if self.done { (0, Some(0)) } else { self.starts.size_hint() };
        let in_progress = usize::from(self.pending.is_some());
        (lower.saturating_add(in_progress), upper.and_then(|upper| upper.checked_add(in_progress)))
    }
}

impl<S: Stream<Item = T>, T: Start> FusedStream for StoppingTimes<S, T> {
    fn is_terminated(&self) -> bool {
        self.done
    }
}
