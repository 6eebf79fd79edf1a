//! Searches a range for the start with the most steps, or the greatest peak.
//!
//! That number or peak is the *value* of the start. A *record* is a start whose value is greater
//! than that of every earlier start, so the best start is the last record of the range. A [`Job`]
//! cuts the range into short pieces. It finds the records of each piece, and keeps only the last of
//! them. When two results are merged, the later record is kept only if its value is greater.

use num_bigint::BigInt;

use super::record_search::Value;
use super::{Record, RecordTable};
use crate::integers::{Int, Wide};
use crate::rules::Rule;
use crate::survey::report::{BestValue, SealedReport};
use crate::survey::{Ends, Job, Report, Survey};

/// The start with the most steps or the greatest peak in a range. Made by [`Survey::longest`] and
/// [`Survey::highest`].
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let longest = Survey::new(-9..=0).longest();
/// assert_eq!((longest.record, longest.unreached), (None, 10));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int, V: Int"))]
pub struct Best<T, V> {
    /// The first start that has the greatest value, together with that value. This is `None` if the
    /// range is empty. For [`Survey::longest`], it is also `None` if no start reaches the ending.
    pub record: Option<Record<T, V>>,
    /// The number of starts that did not reach the survey's ending. [`Survey::highest`] leaves out
    /// those that fall to an earlier start.
    pub unreached: u64,
    /// Splits `unreached` into one counter for each reason.
    pub ends: Ends,
}

impl<T, V> Default for Best<T, V> {
    fn default() -> Self {
        Self { record: None, unreached: 0, ends: Ends::default() }
    }
}

impl<T: Int, V: Int> SealedReport for Best<T, V> {
    fn drop_beaten_records(&mut self, best: &mut BestValue) {
        self.record.take_if(|record| !record.raises(best));
    }
}

impl<T: Int, V: Int> Report for Best<T, V> {
    fn merge(&mut self, mut later: Self) {
        later.drop_beaten_records(&mut self.record.as_ref().map(|record| Wide::of(&record.value)));
        self.record = later.record.or(self.record.take());
        self.unreached += later.unreached;
        self.ends += later.ends;
    }
}

impl<'a, T: Int, V: Int> Job<'a, Best<T, V>> {
    /// Returns a job that searches `survey` for the start with the greatest `value`.
    fn best(survey: &Survey<T, impl Rule + Clone + Send + Sync + 'a>, value: Value) -> Self {
        Self::searching(survey, value, |RecordTable { mut records, ends }| Best {
            record: records.pop(),
            unreached: ends.total(),
            ends,
        })
    }
}

impl<'a, T: Int> Job<'a, Best<T, u64>> {
    /// The job that does the work of [`Survey::longest`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::longest(&Survey::new(100..=1000)).run().record.unwrap().start, 871);
    /// ```
    pub fn longest<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::best(survey, Value::Steps)
    }
}

impl<'a, T: Int> Job<'a, Best<T, BigInt>> {
    /// The job that does the work of [`Survey::highest`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::highest(&Survey::new(100..=1000)).run().record.unwrap().start, 703);
    /// ```
    pub fn highest<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::best(survey, Value::Peak)
    }
}
