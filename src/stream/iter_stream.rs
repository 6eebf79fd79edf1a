//! The stream [`IterStream`], which yields the items of an iterator.
//!
//! The stream pauses regularly, by returning `Pending`, so that other tasks can run. Reading the
//! clock for every item would be slow. So the stream's [`Pacer`] holds a number of *credits*, and
//! each item uses one credit. When no credit is left, the stream reads the clock, pauses if a pause
//! is due, and gets new credits.
//!
//! Some of this crate's iterators can prepare their next items in advance, and can split that work
//! into short parts. The stream runs one part at a time, and can also pause between the parts.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};

use super::pacer::Pacer;
use crate::hint::cold_path;

/// Yields the items of an iterator, and pauses between them so that other tasks can run.
///
/// Made by [`IntoStream::into_stream`](super::IntoStream::into_stream), and by the `into_stream`
/// methods of `Hailstone`, `Trajectory`, `Parities`, `Residues`, `Levels`, `Survey`, `Summaries` and
/// `Records`.
///
/// ```
/// use collatz_iter::{Hailstone, prelude::*};
/// use futures::{StreamExt, executor::block_on};
///
/// assert_eq!(block_on(Hailstone::new(27).until_one().into_stream().count()), 112);
/// ```
#[derive(Clone, Debug)]
#[must_use = "streams do nothing unless polled"]
pub struct IterStream<I> {
    iter: I,
    /// Does one short part of the work for the next items. Returns how many items `iter` can then
    /// yield quickly, which is 0 if more work is needed.
    prepare: fn(&mut I) -> u32,
    /// Whether `iter` has returned `None`.
    done: bool,
    pacer: Pacer,
}

impl<I> IterStream<I> {
    #[inline]
    pub(super) fn new(iter: I, prepare: fn(&mut I) -> u32) -> Self {
        Self { iter, prepare, done: false, pacer: Pacer::default() }
    }

    /// Returns the iterator. Its next item is the one that the stream would have yielded next.
    ///
    /// ```
    /// use collatz_iter::{Hailstone, prelude::*};
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// let mut terms = Hailstone::new(6).into_stream();
    /// assert_eq!(block_on(terms.next()), Some(6));
    /// assert_eq!(terms.into_inner().next(), Some(3));
    /// ```
    pub fn into_inner(self) -> I {
        self.iter
    }
}

impl<I> Unpin for IterStream<I> {}

impl<I: Iterator> Stream for IterStream<I> {
    type Item = I::Item;

    #[inline]
    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<I::Item>> {
        let this = self.get_mut();
        if this.done {
            return Poll::Ready(None);
        }
        if !this.pacer.use_credit() {
            cold_path();
            // Let the iterator work in short parts until at least one item is ready, and check the
            // time before each part.
            let items = loop {
                ready!(this.pacer.poll_time(cx));
                if let items @ 1.. = (this.prepare)(&mut this.iter) {
                    break items;
                }
                this.pacer.count_spent_budget();
            };
            this.pacer.grant(items);
        }
        let item = this.iter.next();
        if item.is_none() {
            this.done = true;
        }
        Poll::Ready(item)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.done { (0, Some(0)) } else { self.iter.size_hint() }
    }
}

impl<I: Iterator> FusedStream for IterStream<I> {
    fn is_terminated(&self) -> bool {
        self.done
    }
}
