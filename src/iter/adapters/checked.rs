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

/// Defines `for_each`, `reduce`, `max` and `min` in an `impl Iterator`, by means of its `next` and
/// `fold`. Unlike std's versions, these report an overflow at their caller's line.
///
/// The argument is an optional method that may know the greatest item, or the least item if it is
/// given `true`, without visiting the items.
macro_rules! tracked_folds {
    ($($shortcut:ident)?) => {
        #[inline]
        #[track_caller]
        fn for_each<F: FnMut(Self::Item)>(self, mut visit: F) {
            self.fold((), |(), item| visit(item));
        }

        #[inline]
        #[track_caller]
        fn reduce<F>(mut self, combine: F) -> Option<Self::Item>
        where
            F: FnMut(Self::Item, Self::Item) -> Self::Item,
        {
            let first = self.next()?;
            Some(self.fold(first, combine))
        }

        #[inline]
        #[track_caller]
        fn max(self) -> Option<Self::Item>
        where
            Self::Item: Ord,
        {
            $(if let Some(greatest) = self.$shortcut(false) {
                return Some(greatest);
            })?
            self.reduce(Ord::max)
        }

        #[inline]
        #[track_caller]
        fn min(self) -> Option<Self::Item>
        where
            Self::Item: Ord,
        {
            $(if let Some(least) = self.$shortcut(true) {
                return Some(least);
            })?
            self.reduce(Ord::min)
        }
    };
}

pub(crate) use tracked_folds;

/// The body of a `fold` that reports an overflow at its caller's line.
#[inline]
#[track_caller]
pub(crate) fn tracked_fold<I: Iterator, A>(
    mut items: I,
    mut total: A,
    mut add: impl FnMut(A, I::Item) -> A,
) -> A {
    #[allow(clippy::while_let_on_iterator, reason = "the call of `next` must be tracked")]
    while let Some(item) = items.next() {
        total = add(total, item);
    }
    total
}
