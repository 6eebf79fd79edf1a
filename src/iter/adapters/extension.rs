//! The trait [`CollatzIterator`], which adds this crate's adapters to every iterator.
//!
//! Each method only constructs an adapter. The adapters are implemented in the neighbouring files.

use super::{RecordsByKey, StoppingTimes, TakeUntil, TotalStoppingTimes};
use crate::integers::Start;

/// Adds this crate's adapters to every iterator. Import it with `use collatz_iter::prelude::*`.
///
/// ```
/// use collatz_iter::{prelude::*, total_stopping_time};
///
/// let records = (1..).records_by_key(|&n| total_stopping_time(n));
/// assert_eq!(records.take_until(|&n| n > 1000).last(), Some(1161));
/// ```
pub trait CollatzIterator: Iterator + Sized {
    /// Yields items up to and including the first item for which `is_last` is true.
    ///
    /// `is_last` runs once for each item, just before that item is yielded. After `is_last` has
    /// returned true, nothing more is read from the source iterator.
    ///
    /// ```
    /// use collatz_iter::prelude::*;
    ///
    /// assert!((1..).take_until(|n| n * n > 10).eq([1, 2, 3, 4]));
    /// ```
    #[doc(alias = "take_while_inclusive")]
    fn take_until<P: FnMut(&Self::Item) -> bool>(self, is_last: P) -> TakeUntil<Self, P> {
        TakeUntil::new(self, is_last)
    }

    /// Yields the first item, and then each item whose key is greater than every earlier key.
    ///
    /// `key` runs once for each item that is read from the source.
    ///
    /// ```
    /// use collatz_iter::{prelude::*, total_stopping_time};
    ///
    /// assert!((1..20).records_by_key(|&n| total_stopping_time(n)).eq([1, 2, 3, 6, 7, 9, 18]));
    /// ```
    fn records_by_key<K: Ord, F: FnMut(&Self::Item) -> K>(
        self,
        key: F,
    ) -> RecordsByKey<Self, K, F> {
        RecordsByKey::new(self, key)
    }

    /// Treats each item as a start, and pairs it with its [`stopping_time`](crate::stopping_time):
    /// the number of steps of 3n+1 until a term is nearer zero than the start.
    ///
    /// This adapter does not read ahead in its source. Working on several starts at once would not
    /// be quicker, because most stopping times need only one look-up in a table.
    ///
    /// ```
    /// use collatz_iter::prelude::*;
    ///
    /// assert_eq!((1..).stopping_times().nth(26), Some((27, Some(96))));
    /// ```
    fn stopping_times(self) -> StoppingTimes<Self>
    where
        Self::Item: Start,
    {
        StoppingTimes(self)
    }

    /// Treats each item as a start, and pairs it with its
    /// [`total_stopping_time`](crate::total_stopping_time): the number of steps of 3n+1 until a
    /// term is 1. The pairs are yielded in the order of the source.
    ///
    /// The starts from 1 to `u64::MAX` are processed in batches with SIMD instructions. With AVX2,
    /// that is about a third quicker than processing them one by one. With AVX-512 it is several
    /// times as quick. For any other start, the result is computed only when its item is requested.
    /// Starts are also processed one by one if a batch would be too short to save time.
    ///
    /// To fill a batch, the adapter reads ahead in its source. The number of starts that it reads
    /// ahead is at most the smallest of these three numbers:
    ///
    /// - 4096;
    /// - the number of items that it has already yielded;
    /// - the lower bound of the source's `size_hint`.
    ///
    /// So if the lower bound is 0, the adapter does not read ahead. For example, the bound is 0 for
    /// a source that reads lines while a user types them. The lower bound of a `filter` is also 0.
    /// To get batches after a `filter`, collect its items first.
    ///
    /// ```
    /// use collatz_iter::prelude::*;
    ///
    /// let longest = (1..100_000).step_by(2).total_stopping_times().max_by_key(|&(_, steps)| steps);
    /// assert_eq!(longest, Some((77_031, Some(350))));
    /// assert!([27u64].iter().total_stopping_times().eq([(&27, Some(111))]));
    /// ```
    fn total_stopping_times(self) -> TotalStoppingTimes<Self, Self::Item>
    where
        Self::Item: Start,
    {
        TotalStoppingTimes::new(self)
    }
}

// No other crate can implement the trait, because any other implementation would overlap with this
// one.
impl<I: Iterator> CollatzIterator for I {}
