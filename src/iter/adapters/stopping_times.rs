use core::iter::FusedIterator;

use crate::integers::Start;
use crate::iter::walk::{Plan, Stops, Target};
use crate::rules::Standard;

/// Yields each start of an iterator with its stopping time.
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

#[inline(always)]
pub(super) fn with_steps<T: Start>(start: T, target: Target) -> (T, Option<u64>) {
    let outcome = Plan::new(start.as_int().clone(), Standard, Stops::at(target)).outcome();
    (start, outcome.steps_if_reached())
}

impl<I: Iterator<Item: Start>> Iterator for StoppingTimes<I> {
    type Item = (I::Item, Option<u64>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|start| with_steps(start, Target::BelowStart))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.0.nth(n).map(|start| with_steps(start, Target::BelowStart))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: ExactSizeIterator<Item: Start>> ExactSizeIterator for StoppingTimes<I> {}

impl<I: FusedIterator<Item: Start>> FusedIterator for StoppingTimes<I> {}
