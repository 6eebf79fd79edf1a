//! The iterator [`RecordsByKey`].
//!
//! A closure computes a *key* for each item. A *record* is an item whose key is greater than every
//! earlier key. The iterator stores the greatest key so far in a [`BestKey`], and skips items until
//! it finds a record. The async stream `stream::RecordsByKey` uses `BestKey` too.

use core::fmt;
use core::iter::FusedIterator;

/// Yields the items whose key is greater than the key of every earlier item.
///
/// Made by [`CollatzIterator::records_by_key`](crate::prelude::CollatzIterator::records_by_key).
///
/// ```
/// use collatz_iter::{Hailstone, prelude::*};
///
/// assert!(Hailstone::new(7).until_one().records_by_key(|&n| n).eq([7, 22, 34, 52]));
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct RecordsByKey<I, K, F> {
    iter: I,
    key: F,
    best: BestKey<K>,
}

/// The greatest key so far, or `None` before the first item.
#[derive(Clone, Debug)]
pub(crate) struct BestKey<K>(Option<K>);

impl<K> BestKey<K> {
    pub const NONE: Self = Self(None);

    /// Returns whether `key` is greater than every earlier key. If so, `key` is stored as the new
    /// best key.
    #[inline]
    pub fn is_beaten_by(&mut self, key: K) -> bool
    where
        K: Ord,
    {
        let is_record = self.0.as_ref().is_none_or(|best| key > *best);
        if is_record {
            self.0 = Some(key);
        }
        is_record
    }

    /// Returns the size hint for the records, given the size hint of the underlying iterator. Only
    /// the very first item is certain to be a record.
    pub fn size_hint(&self, (lower, upper): (usize, Option<usize>)) -> (usize, Option<usize>) {
        (lower.min(self.0.is_none().into()), upper)
    }
}

impl<I, K, F> RecordsByKey<I, K, F> {
    pub(crate) fn new(iter: I, key: F) -> Self {
        Self { iter, key, best: BestKey::NONE }
    }
}

impl<I: Iterator, K: Ord, F: FnMut(&I::Item) -> K> Iterator for RecordsByKey<I, K, F> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.iter.find(|item| self.best.is_beaten_by((self.key)(item)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.best.size_hint(self.iter.size_hint())
    }
}

impl<I: FusedIterator, K: Ord, F: FnMut(&I::Item) -> K> FusedIterator for RecordsByKey<I, K, F> {}

impl<I: fmt::Debug, K: fmt::Debug, F> fmt::Debug for RecordsByKey<I, K, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_struct("RecordsByKey");
        debug.field("iter", &self.iter).field("best", &self.best).finish_non_exhaustive()
    }
}
