//! The function [`iterate`] and its iterator, which apply a closure again and again.
//!
//! The iterator stores the item that it yielded most recently. It computes the next item only when
//! that item is requested.

use core::fmt;
use core::iter::FusedIterator;

use crate::iter::endless::refuse_folds;

/// The endless sequence `start`, `step(start)`, `step(step(start))`, and so on.
///
/// `step` runs only when its result is requested. In contrast, [`core::iter::successors`] computes
/// one item ahead, and so can overflow on an item that is never used.
///
/// ```
/// use collatz_iter::iterate;
///
/// assert_eq!(iterate(1u8, |n| n * 2).take(8).last(), Some(128));
/// ```
pub fn iterate<T: Clone, F: FnMut(&T) -> T>(start: T, step: F) -> Iterate<T, F> {
    Iterate { current: start, started: false, step }
}

/// Yields a start value first. Each later item is computed by applying a closure to the previous
/// item.
///
/// Made by [`iterate`].
///
/// ```
/// use collatz_iter::iterate;
///
/// let mut fibonacci = iterate((0, 1), |&(a, b)| (b, a + b));
/// assert_eq!(fibonacci.nth(10), Some((55, 89)));
/// ```
///
/// # Panics
///
/// `count`, `last`, `max` and `min` panic at once, because they could never return.
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Iterate<T, F> {
    current: T,
    /// Whether the start value has been yielded.
    started: bool,
    step: F,
}

impl<T, F> Iterate<T, F> {
    /// Returns the item that was yielded most recently, or the start value if no item has been
    /// yielded yet.
    ///
    /// ```
    /// let mut squares = collatz_iter::iterate(2, |n| n * n);
    /// squares.nth(2);
    /// assert_eq!(squares.current(), &16);
    /// ```
    #[must_use]
    pub fn current(&self) -> &T {
        &self.current
    }
}

impl<T: Clone, F: FnMut(&T) -> T> Iterator for Iterate<T, F> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<T> {
        // The loop runs n + 1 times, or only n times if the start value has not been yielded yet.
        for _ in usize::from(!self.started)..=n {
            self.current = (self.step)(&self.current);
        }
        self.started = true;
        Some(self.current.clone())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }

    refuse_folds!("end it first, with `take_until` or `take`");
}

impl<T: Clone, F: FnMut(&T) -> T> FusedIterator for Iterate<T, F> {}

impl<T: fmt::Debug, F> fmt::Debug for Iterate<T, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iterate").field("current", &self.current).finish_non_exhaustive()
    }
}
