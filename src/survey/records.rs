//! The iterator [`Records`], and the three functions that make it.
//!
//! The iterator wraps a [`Job`] that searches all the starts from 1 to `u128::MAX`. It buffers the
//! records of one piece, and searches further only when that buffer is empty.

use std::iter::FusedIterator;
use std::vec;

use num_bigint::BigInt;

use super::{Job, Record};
use crate::integers::Int;
use crate::kernels::budget::Budget;

/// Yields the records of 3n+1 in order, beginning at 1. A record is a start whose stopping time,
/// total stopping time or peak is greater than that of every smaller start.
///
/// Made by [`total_stopping_time_records`], [`stopping_time_records`] and [`peak_records`]. In
/// practice it never ends. Adapters such as `take_while` stop only at the first record past their
/// bound, which may take much longer to find. To stop the search at a bound, use
/// a [`Job`] such as [`Job::peak_records`].
///
/// ```
/// use collatz_iter::survey::total_stopping_time_records;
///
/// let slow = total_stopping_time_records().find(|record| record.value > 500);
/// assert_eq!(slow.unwrap().start, 626_331);
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Records<V> {
    job: Job<'static, Vec<Record<u128, V>>>,
    /// The records that have been found but not yet yielded.
    found: vec::IntoIter<Record<u128, V>>,
}

impl<V> Records<V> {
    fn new(job: Job<'static, Vec<Record<u128, V>>>) -> Self {
        Self { job, found: vec::IntoIter::default() }
    }
}

impl<V: Int> Records<V> {
    /// Searches one short piece if the buffer is empty. Returns whether `next` can now return
    /// without searching.
    pub(crate) fn prepare(&mut self, budget: &Budget) -> bool {
        if self.found.len() == 0 {
            let Some(found) = self.job.next_within(budget) else { return true };
            self.found = found.into_iter();
        }
        self.found.len() > 0
    }
}

impl<V: Int> Iterator for Records<V> {
    type Item = Record<u128, V>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.found.len() == 0 {
            self.found = self.job.next()?.into_iter();
        }
        self.found.next()
    }
}

impl<V: Int> FusedIterator for Records<V> {}

/// The records by [`total_stopping_time`](crate::total_stopping_time) (OEIS A006877).
///
/// ```
/// use collatz_iter::survey::{Record, total_stopping_time_records};
///
/// assert_eq!(total_stopping_time_records().nth(8), Some(Record { start: 27, value: 111 }));
/// ```
#[doc(alias = "delay records")]
pub fn total_stopping_time_records() -> Records<u64> {
    Records::new(Job::total_stopping_time_records(u128::MAX))
}

/// The records by [`stopping_time`](crate::stopping_time) (1, then OEIS A060412).
///
/// ```
/// use collatz_iter::survey::{Record, stopping_time_records};
///
/// assert_eq!(stopping_time_records().nth(4), Some(Record { start: 27, value: 96 }));
/// ```
#[doc(alias = "glide records")]
pub fn stopping_time_records() -> Records<u64> {
    Records::new(Job::stopping_time_records(u128::MAX))
}

/// The records by [`peak`](crate::Summary::peak) (OEIS A006884).
///
/// ```
/// use collatz_iter::survey::{Record, peak_records};
///
/// assert_eq!(peak_records().nth(5), Some(Record { start: 27, value: 9232.into() }));
/// ```
#[doc(alias = "path record")]
pub fn peak_records() -> Records<BigInt> {
    Records::new(Job::peak_records(u128::MAX))
}
