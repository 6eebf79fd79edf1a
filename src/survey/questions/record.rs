//! The type [`Record`], and the merging of lists of records.
//!
//! Starts are compared by a value, such as the stopping time. One start *beats* another if its
//! value has a greater magnitude. A *record* is a start that beats every earlier start. A `Vec` of
//! records is a [`Report`]: it holds the answer for one part of a range. When two lists are merged,
//! the later list keeps only the records that beat the last record of the earlier list.

use crate::integers::{Int, Wide};
use crate::survey::Report;
use crate::survey::report::{BestValue, SealedReport};

/// A start and its value, such as its stopping time. The value has a greater magnitude than the
/// value of any earlier start in the range.
///
/// ```
/// use collatz_iter::survey::{Job, Record};
///
/// let records = Job::total_stopping_time_records(100).run();
/// assert_eq!(records.last(), Some(&Record { start: 97, value: 118 }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int, V: Int"))]
pub struct Record<T, V> {
    /// The first term of the trajectory.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub start: T,
    /// The peak of the start, or its number of steps to the ending, such as its stopping time.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub value: V,
}

impl<T, V: Int> Record<T, V> {
    /// If this record's value beats `best`, stores the value in `best` and returns true. The value
    /// beats `best` if `best` is `None` or has a smaller magnitude.
    pub(super) fn raises(&self, best: &mut BestValue) -> bool {
        let value = Wide::of(&self.value);
        let wins = value.beats(best.as_ref());
        if wins {
            *best = Some(value);
        }
        wins
    }
}

impl<T: Int, V: Int> SealedReport for Vec<Record<T, V>> {
    fn drop_beaten_records(&mut self, best: &mut BestValue) {
        self.retain(|record| record.raises(best));
    }
}

impl<T: Int, V: Int> Report for Vec<Record<T, V>> {
    fn merge(&mut self, mut later: Self) {
        later.drop_beaten_records(&mut self.last().map(|record| Wide::of(&record.value)));
        self.extend(later);
    }
}
