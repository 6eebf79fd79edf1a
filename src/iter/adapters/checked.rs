//! Handles overflow. If a term does not fit its integer type, an iterator either panics or yields
//! an error.
//!
//! Each iterator that can overflow has a private method `try_next`, which returns a term or an
//! [`Overflow`]. The iterator's own `next` passes that result to [`or_panic`]. The adapter
//! [`Checked`] yields the result instead, and ends after the first error.

use super::may_end_after_one;
use crate::integers::Overflow;

/// Unwraps a result of `try_next`, and panics if it is an overflow.
#[inline]
#[track_caller]
pub(crate) fn or_panic<T>(item: Option<Result<T, Overflow>>) -> Option<T> {
    match item? {
        Ok(item) => Some(item),
        Err(overflow) => overflow.panic(),
    }
}

/// Yields each item as `Ok`, for as long as the items fit their integer type. If an item does not
/// fit, the iterator yields an [`Overflow`] error and then ends.
///
/// Made by `checked` on [`Hailstone`](crate::Hailstone::checked),
/// [`Trajectory`](crate::Trajectory::checked) and [`ReverseTree`](crate::ReverseTree::checked),
/// and on the tree's other iterators.
///
/// ```
/// use collatz_iter::Hailstone;
///
/// let terms: Vec<_> = Hailstone::new(85u8).checked().collect();
/// assert!(matches!(terms[..], [Ok(85), Err(_)]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Checked<I> {
    iter: I,
    /// Whether an error has been yielded.
    failed: bool,
}

impl<I: Iterator> Checked<I> {
    pub(crate) fn new(iter: I) -> Self {
        Self { iter, failed: false }
    }

    /// Returns the next result of `try_next`, or `None` if an earlier result was an error.
    #[inline]
    pub(crate) fn next_with<T>(
        &mut self,
        try_next: impl FnOnce(&mut I) -> Option<Result<T, Overflow>>,
    ) -> Option<Result<T, Overflow>> {
        if self.failed {
            return None;
        }
        try_next(&mut self.iter).inspect(|item| self.failed = item.is_err())
    }

    /// Returns the size hint. Any item might overflow and end the iteration, so the lower bound is
    /// at most 1.
    pub(crate) fn checked_size_hint(&self) -> (usize, Option<usize>) {
        may_end_after_one(self.failed, self.iter.size_hint())
    }
}

/// Implements `Iterator` for `Checked<$iter>`. The type `$iter` must have a method `try_next` that
/// returns `Option<Result<$item, Overflow>>`. The square brackets hold the generic parameters of
/// the `impl`.
///
/// A trait with the method `try_next` could replace this macro. But that trait would then appear in
/// the public bounds of `Checked`.
macro_rules! checkable {
    ([$($parameters:tt)*] $iter:ty, $item:ty) => {
        impl<$($parameters)*> Iterator
            for $crate::iter::adapters::Checked<$iter>
        {
            type Item = Result<$item, $crate::integers::Overflow>;

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                self.next_with(<$iter>::try_next)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.checked_size_hint()
            }
        }

        impl<$($parameters)*> core::iter::FusedIterator
            for $crate::iter::adapters::Checked<$iter>
        {
        }
    };
}

pub(crate) use checkable;
