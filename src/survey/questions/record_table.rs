//! The report [`RecordTable`], and the jobs that search a range for records.

use num_bigint::BigInt;

use super::Record;
use super::record_search::{PieceSearch, Value};
use crate::integers::{Int, Wide};
use crate::rules::{Rule, erase};
use crate::survey::pieces::narrow;
use crate::survey::report::{BestValue, SealedReport};
use crate::survey::{Ends, Job, Report, Survey};

/// The records of a survey under any rule. A record is a start whose value is greater than that of
/// every earlier start. Made by [`Survey::records`], where the value is the number of steps, and by
/// [`Survey::peak_records`].
///
/// A start that does not reach the survey's ending cannot be a record of steps. But every start has
/// a peak, and can be a peak record.
///
/// ```
/// use collatz_iter::{General, survey::Survey};
///
/// let table = Survey::with_rule(1..=20, General::new(2, 5, 1)?).max_steps(1000).records();
/// assert!(table.records.iter().map(|record| record.start).eq([1, 2, 3, 6, 12, 15]));
/// assert_eq!((table.ends.cycled, table.ends.limited), (5, 5));
/// # Ok::<(), collatz_iter::RuleError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int, V: Int"))]
pub struct RecordTable<T, V> {
    /// The records, in the order of their starts.
    pub records: Vec<Record<T, V>>,
    /// Counts the starts that did not reach the ending. There is one counter for each reason,
    /// such as a cycle or a limit. [`Survey::peak_records`] leaves out the starts that fall to an
    /// earlier start.
    pub ends: Ends,
}

impl<T, V> Default for RecordTable<T, V> {
    fn default() -> Self {
        Self { records: Vec::new(), ends: Ends::default() }
    }
}

impl<T: Int, V: Int> SealedReport for RecordTable<T, V> {
    fn drop_beaten_records(&mut self, best: &mut BestValue) {
        self.records.retain(|record| record.raises(best));
    }
}

impl<T: Int, V: Int> Report for RecordTable<T, V> {
    fn merge(&mut self, mut later: Self) {
        later.drop_beaten_records(&mut self.records.last().map(|record| Wide::of(&record.value)));
        self.records.extend(later.records);
        self.ends += later.ends;
    }
}

impl<'a, A: Report> Job<'a, A> {
    /// Returns a job that searches `survey` for records of `value`. The function `report` takes the
    /// records of one piece, and returns the job's report for that piece.
    pub(super) fn searching<T: Int, V: Int>(
        survey: &Survey<T, impl Rule + Clone + Send + Sync + 'a>,
        value: Value,
        report: fn(RecordTable<T, V>) -> A,
    ) -> Self {
        let rule = survey.rule.clone();
        let search = PieceSearch::new(survey.scope.clone(), erase(&rule), value);
        Self::new(search.pieces(), move |piece, best| {
            let (found, ends) = search.examine(erase(&rule), piece, best);
            let mut records = Vec::new();
            for Record { start, value } in found {
                records.push(Record { start: narrow(start), value: narrow(value) });
            }
            report(RecordTable { records, ends })
        })
    }
}

impl<'a, T: Int> Job<'a, RecordTable<T, u64>> {
    /// The job that does the work of [`Survey::records`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// let table = Job::records(&Survey::new(1..=30).until_repeat()).run();
    /// assert_eq!(table.records.last().unwrap().value, 112);
    /// ```
    pub fn records<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::searching(survey, Value::Steps, |table| table)
    }
}

impl<'a, T: Int> Job<'a, RecordTable<T, BigInt>> {
    /// The job that does the work of [`Survey::peak_records`].
    ///
    /// ```
    /// use collatz_iter::{Shortcut, survey::{Job, Survey}};
    ///
    /// let table = Job::peak_records(&Survey::with_rule(1..=30, Shortcut)).run();
    /// assert_eq!(table.records.last().unwrap().value, 4616.into());
    /// ```
    pub fn peak_records<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::searching(survey, Value::Peak, |table| table)
    }
}
