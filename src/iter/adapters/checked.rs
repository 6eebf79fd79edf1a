//! The two ways in which an iterator handles a term that does not fit its type.
//!
//! Each such iterator has a private method `try_next`, which returns a term or an [`Overflow`]. Its
//! own `next` passes that result to [`or_panic`]. The adapter [`Checked`] yields the result
//! instead, and ends after the first error.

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

/// Yields `Ok` items, then one [`Overflow`] if an item does not fit, then ends.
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
    failed: bool,
}

impl<I: Iterator> Checked<I> {
    pub(crate) fn new(iter: I) -> Self {
        Self { iter, failed: false }
    }

    /// Returns the next result of `try_next`, or `None` if an earlier result was an error.
    #[inline]
    pub(crate) fn pull<T>(
        &mut self,
        try_next: impl FnOnce(&mut I) -> Option<Result<T, Overflow>>,
    ) -> Option<Result<T, Overflow>> {
        if self.failed {
            return None;
        }
        try_next(&mut self.iter).inspect(|item| self.failed = item.is_err())
    }

    /// Returns the size hint, which allows for an overflow at any item.
    pub(crate) fn bounds(&self) -> (usize, Option<usize>) {
        may_end_after_one(self.failed, self.iter.size_hint())
    }
}

/// Implements `Iterator` for `Checked<$iter>`, where `$iter` has a method `try_next`. A trait for
/// that method would also work, but it would appear in the public bounds.
macro_rules! checkable {
    ([$($parameters:tt)*] $iter:ty, $item:ty) => {
        impl<$($parameters)*> Iterator
            for $crate::iter::adapters::Checked<$iter>
        {
            type Item = Result<$item, $crate::integers::Overflow>;

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                self.pull(<$iter>::try_next)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.bounds()
            }
        }

        impl<$($parameters)*> core::iter::FusedIterator
            for $crate::iter::adapters::Checked<$iter>
        {
        }
    };
}

pub(crate) use checkable;
