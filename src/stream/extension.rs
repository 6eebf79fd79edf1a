//! The traits [`IntoStream`] and [`CollatzStream`], whose methods make this crate's streams.
//!
//! Each method only constructs a stream. `IntoStream` is implemented for every iterator, and
//! `CollatzStream` for every stream. Other crates therefore cannot implement the traits, because a
//! second implementation would overlap.

use futures_core::Stream;

use super::pacer::ITEMS_PER_READING;
use super::{IterStream, RecordsByKey, StoppingTimes, TakeUntilInclusive};
use crate::integers::Start;
use crate::iter::walk::Target;

/// Turns any iterator into a stream. *Needs the feature `std`.*
///
/// ```
/// use collatz_iter::{ReverseTree, prelude::*};
/// use futures::{StreamExt, executor::block_on};
///
/// assert_eq!(block_on(ReverseTree::new(1u64).max_depth(5).into_stream().count()), 7);
/// ```
pub trait IntoStream: Iterator + Sized {
    /// Returns a stream of the same items, which pauses regularly so that other tasks can run.
    ///
    /// The stream reads the clock before every fifth item, and pauses once it has run for a short
    /// time. It can pause only between items. If a filter rejects most items, apply the filter to
    /// the stream and not to the iterator. A filtered iterator could search for a long time within
    /// one call of `next`, where the stream cannot pause.
    ///
    /// The iterators that [`IterStream`] lists have their own methods of this name. The streams from
    /// those methods are quicker, or can also pause while they compute an item.
    ///
    /// ```
    /// use collatz_iter::{Hailstone, prelude::*};
    /// use futures::StreamExt;
    /// use std::time::Duration;
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() {
    /// let endless = Hailstone::new(27).map(|term| term % 10).into_stream().count();
    /// assert!(tokio::time::timeout(Duration::from_millis(10), endless).await.is_err());
    /// # }
    /// ```
    fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, |_| ITEMS_PER_READING)
    }
}

impl<I: Iterator> IntoStream for I {}

/// Adapters for every stream. They pause to let other tasks run, even if the wrapped stream never
/// does. *Needs the feature `std`.*
///
/// ```
/// use collatz_iter::prelude::*;
/// use futures::{StreamExt, executor::block_on, stream};
///
/// let times = stream::iter(1..).total_stopping_times();
/// assert_eq!(block_on(times.take_until_inclusive(|&(_, steps)| steps > Some(100)).count()), 27);
/// ```
pub trait CollatzStream: Stream + Sized {
    /// Yields items up to and including the first item for which `is_last` is true.
    ///
    /// `is_last` runs once for each item, just before that item is yielded. The same adapter for
    /// iterators is called `take_until`, but `futures` already uses that name for an adapter that
    /// waits for a future.
    ///
    /// The stream is terminated, in the sense of `FusedStream`, as soon as it has yielded that last
    /// item. So `select!` does not poll it again, and never sees its `None`.
    ///
    /// ```
    /// use collatz_iter::{Hailstone, prelude::*};
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// let terms = Hailstone::new(8).into_stream().take_until_inclusive(|&n| n == 1);
    /// assert_eq!(block_on(terms.collect::<Vec<_>>()), [8, 4, 2, 1]);
    /// ```
    fn take_until_inclusive<P>(self, is_last: P) -> TakeUntilInclusive<Self, P>
    where
        P: FnMut(&Self::Item) -> bool,
    {
        TakeUntilInclusive::new(self, is_last)
    }

    /// Yields the first item, and then each item whose key is greater than every earlier key. These
    /// items are the records. While the stream searches for the next record, it pauses regularly so
    /// that other tasks can run.
    ///
    /// `key` runs once for each item that is read from the wrapped stream.
    ///
    /// ```
    /// use collatz_iter::{prelude::*, total_stopping_time};
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// let records = (1..10).into_stream().records_by_key(|&n| total_stopping_time(n));
    /// assert_eq!(block_on(records.collect::<Vec<_>>()), [1, 2, 3, 6, 7, 9]);
    /// ```
    fn records_by_key<K: Ord, F: FnMut(&Self::Item) -> K>(
        self,
        key: F,
    ) -> RecordsByKey<Self, K, F> {
        RecordsByKey::new(self, key)
    }

    /// Treats each item as the start of a 3n+1 sequence, and pairs it with its
    /// [`stopping_time`](crate::stopping_time). That is the number of steps until a term is nearer
    /// zero than the start.
    ///
    /// ```
    /// use collatz_iter::prelude::*;
    /// use futures::{StreamExt, executor::block_on, stream};
    ///
    /// let times = stream::iter([27, -5]).stopping_times();
    /// assert_eq!(block_on(times.collect::<Vec<_>>()), [(27, Some(96)), (-5, None)]);
    /// ```
    fn stopping_times(self) -> StoppingTimes<Self, Self::Item>
    where
        Self::Item: Start,
    {
        StoppingTimes::new(self, Target::BelowStart)
    }

    /// Treats each item as the start of a 3n+1 sequence, and pairs it with its
    /// [`total_stopping_time`](crate::total_stopping_time). That is the number of steps until a
    /// term is 1.
    ///
    /// This adapter reads one start at a time, whereas the iterator adapter of the same name may
    /// read ahead.
    ///
    /// ```
    /// use collatz_iter::prelude::*;
    /// use futures::{StreamExt, executor::block_on, stream};
    ///
    /// let times = stream::iter([27, 0]).total_stopping_times();
    /// assert_eq!(block_on(times.collect::<Vec<_>>()), [(27, Some(111)), (0, None)]);
    /// ```
    fn total_stopping_times(self) -> StoppingTimes<Self, Self::Item>
    where
        Self::Item: Start,
    {
        StoppingTimes::new(self, Target::One)
    }
}

impl<S: Stream> CollatzStream for S {}
