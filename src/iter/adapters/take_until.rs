//! The iterator [`TakeUntil`].
//!
//! The iterator tests each item before yielding it. Once an item has met the condition for ending,
//! the iterator reads nothing more from its source. This matters because computing one more term
//! might overflow.

use core::fmt;
use core::iter::FusedIterator;

/// Yields items up to and including the first item that meets a condition.
///
/// Made by [`CollatzIterator::take_until`](crate::prelude::CollatzIterator::take_until) and
/// [`Hailstone::take_until`](crate::Hailstone::take_until).
///
/// ```
/// use collatz_iter::Hailstone;
///
/// assert!(Hailstone::new(7).take_until(|&n| n > 30).eq([7, 22, 11, 34]));
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct TakeUntil<I, P> {
    iter: I,
    is_last: P,
    done: bool,
}

impl<I, P> TakeUntil<I, P> {
    pub(crate) fn new(iter: I, is_last: P) -> Self {
        Self { iter, is_last, done: false }
    }
}

/// Returns the size hint for an adapter that may end after any item. `ended` says whether the
/// adapter has already ended. The second argument is the size hint of its source.
///
/// The adapter cannot promise more than one further item, so the lower bound is at most 1.
pub(crate) fn may_end_after_one(
    ended: bool,
    (lower, upper): (usize, Option<usize>),
) -> (usize, Option<usize>) {
    if ended { (0, Some(0)) } else { (lower.min(1), upper) }
}

impl<I: Iterator, P: FnMut(&I::Item) -> bool> Iterator for TakeUntil<I, P> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        if self.done {
            return None;
        }
        let item = self.iter.next();
        self.done = item.as_ref().is_none_or(&mut self.is_last);
        item
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        may_end_after_one(self.done, self.iter.size_hint())
    }
}

impl<I: Iterator, P: FnMut(&I::Item) -> bool> FusedIterator for TakeUntil<I, P> {}

impl<I: fmt::Debug, P> fmt::Debug for TakeUntil<I, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { iter, done, .. } = self;
        f.debug_struct("TakeUntil").field("iter", iter).field("done", done).finish_non_exhaustive()
    }
}
