//! The stream [`RecordsByKey`].
//!
//! A record is an item whose key is greater than the keys of all earlier items. The stream yields
//! the records and skips all other items. Records can be far apart, so the stream reads every item
//! through a [`Pacer`]. The pacer returns `Pending` when it is time to let other tasks run.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};
use pin_project_lite::pin_project;

use super::pacer::Pacer;
use crate::iter::adapters::BestKey;

pin_project! {
    /// Yields each item whose key is greater than the keys of all earlier items.
    ///
    /// Made by [`CollatzStream::records_by_key`](super::CollatzStream::records_by_key).
    ///
    /// ```
    /// use collatz_iter::prelude::*;
    /// use futures::{StreamExt, executor::block_on, stream};
    ///
    /// assert_eq!(block_on(stream::iter([3, 1, 4, 1, 5]).records_by_key(|&n| n).count()), 3);
    /// ```
    #[derive(Clone)]
    #[must_use = "streams do nothing unless polled"]
    pub struct RecordsByKey<S, K, F> {
        #[pin]
        stream: S,
        key: F,
        // The greatest key so far. The method `is_beaten_by` both tests and updates this field.
        best: BestKey<K>,
        done: bool,
        pacer: Pacer,
    }
}

impl<S, K, F> RecordsByKey<S, K, F> {
    pub(super) fn new(stream: S, key: F) -> Self {
        Self { stream, key, best: BestKey::NONE, done: false, pacer: Pacer::default() }
    }
}

impl<S: Stream, K: Ord, F: FnMut(&S::Item) -> K> Stream for RecordsByKey<S, K, F> {
    type Item = S::Item;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        let mut this = self.project();
        while !*this.done {
            match ready!(this.pacer.poll_stream(this.stream.as_mut(), cx)) {
                Some(item) if this.best.is_beaten_by((this.key)(&item)) => {
                    return Poll::Ready(Some(item));
                }
                item => *this.done = item.is_none(),
            }
        }
        Poll::Ready(None)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.done { (0, Some(0)) } else { self.best.size_hint(self.stream.size_hint()) }
    }
}

impl<S: Stream, K: Ord, F: FnMut(&S::Item) -> K> FusedStream for RecordsByKey<S, K, F> {
    fn is_terminated(&self) -> bool {
        self.done
    }
}

impl<S: fmt::Debug, K: fmt::Debug, F> fmt::Debug for RecordsByKey<S, K, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_struct("RecordsByKey");
        debug.field("stream", &self.stream).field("best", &self.best).finish_non_exhaustive()
    }
}
