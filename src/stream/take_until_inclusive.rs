//! The stream [`TakeUntilInclusive`].
//!
//! The stream wraps another stream, and tests each item against a condition just before yielding
//! it. After an item has met the condition, the wrapped stream is not polled again. The items are
//! read through a [`Pacer`], which returns `Pending` when it is time to let other tasks run.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};
use pin_project_lite::pin_project;

use super::pacer::Pacer;
use crate::iter::adapters::may_end_after_one;

pin_project! {
    /// Yields items up to and including the first item that meets a condition.
    ///
    /// Made by [`CollatzStream::take_until_inclusive`](super::CollatzStream::take_until_inclusive).
    ///
    /// ```
    /// use collatz_iter::prelude::*;
    /// use futures::{StreamExt, executor::block_on, stream};
    ///
    /// assert_eq!(block_on(stream::iter(1..).take_until_inclusive(|&n| n == 3).count()), 3);
    /// ```
    #[derive(Clone)]
    #[must_use = "streams do nothing unless polled"]
    pub struct TakeUntilInclusive<S, P> {
        #[pin]
        stream: S,
        is_last: P,
        done: bool,
        pacer: Pacer,
    }
}

impl<S, P> TakeUntilInclusive<S, P> {
    pub(super) fn new(stream: S, is_last: P) -> Self {
        Self { stream, is_last, done: false, pacer: Pacer::default() }
    }
}

impl<S: Stream, P: FnMut(&S::Item) -> bool> Stream for TakeUntilInclusive<S, P> {
    type Item = S::Item;

    #[inline]
    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        let this = self.project();
        if *this.done {
            return Poll::Ready(None);
        }
        let item = ready!(this.pacer.poll_stream(this.stream, cx));
        // The stream is done if the wrapped stream has ended, or if this item is the last.
        *this.done = item.as_ref().is_none_or(this.is_last);
        Poll::Ready(item)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        may_end_after_one(self.done, self.stream.size_hint())
    }
}

impl<S: Stream, P: FnMut(&S::Item) -> bool> FusedStream for TakeUntilInclusive<S, P> {
    fn is_terminated(&self) -> bool {
        self.done
    }
}

impl<S: fmt::Debug, P> fmt::Debug for TakeUntilInclusive<S, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_struct("TakeUntilInclusive");
        debug.field("stream", &self.stream).field("done", &self.done).finish_non_exhaustive()
    }
}
