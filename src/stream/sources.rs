//! `into_stream` for this crate's own iterators.
//!
//! `into_stream` makes a stream that pauses regularly, so that other tasks can run. These iterators
//! can take a long time to compute one item, so pausing only between items would not be enough.
//! Each stream therefore gets a function that does a short part of its iterator's
//! work in advance. A budget limits the amount of work in each part. The stream reads the clock
//! between the parts, and pauses if it has run for long enough.
//!
//! Each iterator has an inherent method `into_stream`, which Rust chooses in preference to the
//! trait method [`IntoStream::into_stream`](super::IntoStream::into_stream). Both methods return
//! the same type, but only the inherent method makes a stream with such a function.

use super::IterStream;
use super::pacer::{ITEMS_PER_READING, QUICK_ITEMS_PER_READING, budget_between_readings};
use crate::integers::Int;
use crate::iter::adapters::{Parities, Residues, Trajectory};
use crate::iter::sources::{Hailstone, Levels};
use crate::rules::{ReversibleRule, Rule, Standard, erase};
use crate::survey::{Records, Summaries, Survey};

/// Returns how many terms a stream may yield between two readings of the clock.
///
/// The number is larger if each step is known to be quick. That is the case if `T` has a fixed
/// width (`WIDER` is `Some`) and the rule is built in (`map` returns `Some`).
#[inline]
fn terms_per_reading<T: Int>(rule: &impl Rule) -> u32 {
    if T::WIDER.is_some() && erase(rule).map().is_some() {
        QUICK_ITEMS_PER_READING
    } else {
        ITEMS_PER_READING
    }
}

impl<T: Int, R: Rule> Hailstone<T, R> {
    /// Returns the terms as a stream that pauses to let other tasks run. *Needs the feature `std`.*
    ///
    /// ```
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// assert_eq!(block_on(collatz_iter::Hailstone::new(6).into_stream().skip(2).next()), Some(10));
    /// ```
    #[inline]
    pub fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, |iter| terms_per_reading::<T>(iter.rule()))
    }
}

impl<T: Int, R: Rule> Trajectory<T, R> {
    /// Returns the terms as a stream that pauses to let other tasks run. To detect a cycle, the
    /// stream computes later terms in advance. It can pause during that work too.
    /// *Needs the feature `std`.*
    ///
    /// ```
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// assert_eq!(block_on(collatz_iter::Hailstone::new(6).until_one().into_stream().count()), 9);
    /// ```
    #[inline]
    pub fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, |iter| {
            let wanted = terms_per_reading::<T>(&iter.rule);
            let mut budget = budget_between_readings(erase(&iter.rule));
            if iter.prepare(wanted.into(), &mut budget) { wanted } else { 0 }
        })
    }
}

impl<T: Int, R: Rule> Residues<T, R> {
    /// Returns the residues as a stream that pauses to let other tasks run, even while it skips
    /// over very large terms. *Needs the feature `std`.*
    ///
    /// ```
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// let digits = collatz_iter::Hailstone::new(27).residues(10).into_stream();
    /// assert_eq!(block_on(digits.take(4).collect::<Vec<_>>()), [7, 2, 1, 4]);
    /// ```
    pub fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, Self::prepare)
    }

    fn prepare(&mut self) -> u32 {
        // The iterator steps in `i64` or `i128`, whatever the type of its start.
        let (rule, wanted) = (erase(&self.rule), terms_per_reading::<i64>(&self.rule));
        self.cursor.prepare(rule, wanted, &mut budget_between_readings(rule))
    }
}

impl<T: Int, R: Rule> Parities<T, R> {
    /// Returns the parities as a stream that pauses to let other tasks run, even while it skips
    /// over very large terms. *Needs the feature `std`.*
    ///
    /// ```
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// let parities = collatz_iter::Hailstone::new(4).until_one().parities().into_stream();
    /// assert_eq!(block_on(parities.collect::<Vec<_>>()), [false, false, true]);
    /// ```
    pub fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, |iter| iter.0.prepare())
    }
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Levels<T, R, P> {
    /// Returns the levels as a stream that pauses to let other tasks run, even in the middle of a
    /// level. *Needs the feature `std`.*
    ///
    /// ```
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// let levels = collatz_iter::ReverseTree::new(16u64).levels().into_stream();
    /// assert_eq!(block_on(levels.skip(1).next()), Some(vec![32, 5]));
    /// ```
    pub fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, |iter| {
            iter.prepare(&mut budget_between_readings(erase(iter.rule()))).into()
        })
    }
}

impl<T: Int, R: Rule> Survey<T, R> {
    /// Returns the outcomes as a stream that pauses to let other tasks run, even in the middle of a
    /// trajectory that diverges. All the work is done on the thread that polls the stream.
    ///
    /// ```
    /// use collatz_iter::{General, survey::Survey};
    /// use futures::StreamExt;
    /// use std::time::Duration;
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), collatz_iter::RuleError> {
    /// let outcomes = Survey::with_rule(1..9, General::new(2, 5, 1)?).into_stream();
    /// assert!(tokio::time::timeout(Duration::from_millis(10), outcomes.count()).await.is_err());
    /// # Ok(())
    /// # }
    /// ```
    pub fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, |iter| {
            let mut budget = budget_between_readings(erase(&iter.rule));
            iter.prepare(QUICK_ITEMS_PER_READING as usize, &mut budget) as u32
        })
    }
}

impl<T: Int, R: Rule> Summaries<T, R> {
    /// Returns the summaries as a stream that pauses to let other tasks run, even in the middle of a
    /// trajectory. All the work is done on the thread that polls the stream.
    ///
    /// ```
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// let mut summaries = collatz_iter::Survey::new(27..30).summaries().into_stream();
    /// assert_eq!(block_on(summaries.next()).unwrap().1.peak, 9232.into());
    /// ```
    pub fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, |iter| {
            iter.prepare(&mut budget_between_readings(erase(&iter.survey.rule))).into()
        })
    }
}

impl<V: Int> Records<V> {
    /// Returns the records as a stream that pauses during its search, to let other tasks run. All
    /// the work is done on the thread that polls the stream.
    ///
    /// ```
    /// use futures::{StreamExt, executor::block_on};
    ///
    /// let records = collatz_iter::survey::peak_records().into_stream();
    /// assert_eq!(block_on(records.skip(5).next()).unwrap().start, 27);
    /// ```
    pub fn into_stream(self) -> IterStream<Self> {
        IterStream::new(self, |iter| {
            // The budget is for `Standard`, because the search always uses 3n+1. `prepare` returns true
            // if `next` can return without searching. In that case, one item is ready.
            iter.prepare(&budget_between_readings(erase(&Standard))).into()
        })
    }
}
