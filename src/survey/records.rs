//! The iterator [`Records`], and the three functions that make it. A *record* is a start whose
//! value, such as its stopping time, is greater than that of every smaller start.
//!
//! The iterator wraps a [`Job`], which searches the starts from 1 to `u128::MAX`. The job cuts that
//! range into short *pieces*. The iterator buffers the records of one piece, and searches further
//! only when that buffer is empty.

use std::iter::FusedIterator;
use std::vec;

use num_bigint::BigInt;

use super::{Job, Record, RecordTable, Survey};
use crate::integers::Int;
use crate::kernels::budget::Budget;

/// Yields the records of 3n+1 in order, beginning at 1. A record is a start whose value is greater
/// than that of every smaller start. The value is the stopping time, the total stopping time or the
/// peak.
///
/// Made by [`total_stopping_time_records`], [`stopping_time_records`] and [`peak_records`]. In
/// practice the iterator never ends.
///
/// If you use `take_while` to set a bound, the iterator must still find the first record past that
/// bound. Finding that record may take much longer than searching up to the bound. To stop the
/// search at the bound, use [`Survey::records`] or [`Survey::peak_records`].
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
    job: Job<'static, RecordTable<u128, V>>,
    /// The records that have been found but not yet yielded.
    found: vec::IntoIter<Record<u128, V>>,
}

impl<V> Records<V> {
    fn new(job: Job<'static, RecordTable<u128, V>>) -> Self {
        Self { job, found: vec::IntoIter::default() }
    }
}

impl<V: Int> Records<V> {
    /// If the buffer is empty, searches one short piece. Returns true if a record is waiting or the
    /// search has ended. In both cases, `next` can return without searching. An async stream calls
    /// this method so that it can pause between pieces.
    pub(crate) fn prepare(&mut self, budget: &Budget) -> bool {
        if self.found.len() == 0 {
            let Some(found) = self.job.next_within(budget) else { return true };
            self.found = found.records.into_iter();
        }
        self.found.len() > 0
    }
}

impl<V: Int> Iterator for Records<V> {
    type Item = Record<u128, V>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.found.len() == 0 {
            self.found = self.job.next()?.records.into_iter();
        }
        self.found.next()
    }
}

impl<V: Int> FusedIterator for Records<V> {}

/// Returns each start that takes more steps to reach 1 than any smaller start does (OEIS A006877).
/// The value of each record is its [`total_stopping_time`](crate::total_stopping_time).
///
/// ```
/// use collatz_iter::survey::{Record, total_stopping_time_records};
///
/// assert_eq!(total_stopping_time_records().nth(8), Some(Record { start: 27, value: 111 }));
/// ```
#[doc(alias = "delay records")]
pub fn total_stopping_time_records() -> Records<u64> {
    Records::new(Job::records(&Survey::new(1u128..)))
}

/// Returns each start that takes more steps to fall below itself than any smaller start does. The
/// first record is 1, whose stopping time is defined to be 0. The others are listed in OEIS
/// A060412. The value of each record is its [`stopping_time`](crate::stopping_time).
///
/// ```
/// use collatz_iter::survey::{Record, stopping_time_records};
///
/// assert_eq!(stopping_time_records().nth(4), Some(Record { start: 27, value: 96 }));
/// ```
#[doc(alias = "glide records")]
pub fn stopping_time_records() -> Records<u64> {
    Records::new(Job::records(&Survey::new(1u128..).until_below_start()))
}

/// Returns each start whose trajectory rises higher than that of any smaller start (OEIS A006884).
/// The value of each record is its [`peak`](crate::Summary::peak).
///
/// ```
/// use collatz_iter::survey::{Record, peak_records};
///
/// assert_eq!(peak_records().nth(5), Some(Record { start: 27, value: 9232.into() }));
/// ```
#[doc(alias = "path record")]
pub fn peak_records() -> Records<BigInt> {
    Records::new(Job::peak_records(&Survey::new(1u128..)))
}
