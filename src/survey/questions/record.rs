//! One record, and a list of records as a report.

use crate::integers::{Int, Wide};
use crate::survey::Report;
use crate::survey::report::{BestValue, Competes};

/// A start, with the stopping time or the peak by which it beats the starts before it.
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
    /// The start.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub start: T,
    /// The stopping time, total stopping time or peak of the start.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub value: V,
}

impl<T, V: Int> Record<T, V> {
    /// Whether the value has a greater magnitude than `best`. If so, it is stored in `best`.
    pub(super) fn raises(&self, best: &mut BestValue) -> bool {
        let value = Wide::of(&self.value);
        let wins = value.beats(best.as_ref());
        if wins {
            *best = Some(value);
        }
        wins
    }
}

impl<T: Int, V: Int> Competes for Vec<Record<T, V>> {
    fn compete(&mut self, best: &mut BestValue) {
        self.retain(|record| record.raises(best));
    }
}

impl<T: Int, V: Int> Report for Vec<Record<T, V>> {
    fn merge(&mut self, mut later: Self) {
        later.compete(&mut self.last().map(|record| Wide::of(&record.value)));
        self.extend(later);
    }
}
