//! The iterator [`StoppingTimes`].
//!
//! It reads one number at a time from another iterator. It treats that number as a start, and
//! computes its stopping time. Unlike `TotalStoppingTimes`, this iterator never reads ahead.

use core::iter::FusedIterator;

use crate::integers::{Start, Wide};
use crate::iter::folds::wide_stopping_time;

/// Pairs each start from another iterator with its [`stopping_time`](crate::stopping_time). That is
/// the number of steps of 3n+1 until a term is nearer zero than the start. If there is no such
/// term, the stopping time is `None`.
///
/// Made by [`CollatzIterator::stopping_times`](crate::prelude::CollatzIterator::stopping_times).
///
/// ```
/// use collatz_iter::prelude::*;
///
/// assert!([7, -5].into_iter().stopping_times().eq([(7, Some(11)), (-5, None)]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct StoppingTimes<I>(pub(super) I);

#[inline]
fn with_stopping_time<T: Start>(start: T) -> (T, Option<u64>) {
    let steps = wide_stopping_time(Wide::of(start.as_int()));
    (start, steps)
}

impl<I: Iterator<Item: Start>> Iterator for StoppingTimes<I> {
    type Item = (I::Item, Option<u64>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(with_stopping_time)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.0.nth(n).map(with_stopping_time)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: ExactSizeIterator<Item: Start>> ExactSizeIterator for StoppingTimes<I> {}

impl<I: FusedIterator<Item: Start>> FusedIterator for StoppingTimes<I> {}
