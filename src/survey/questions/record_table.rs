//! The report [`RecordTable`], and the jobs that search a range for records.

use num_bigint::BigInt;

use super::Record;
use super::record_search::{PieceSearch, Value};
use crate::integers::Int;
use crate::iter::walk::Target;
use crate::rules::{Rule, Standard, erase};
use crate::survey::pieces::narrow;
use crate::survey::report::{BestValue, SealedReport};
use crate::survey::scope::Scope;
use crate::survey::starts::Span;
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
    /// such as a cycle or a limit.
    pub ends: Ends,
}

impl<T, V> Default for RecordTable<T, V> {
    fn default() -> Self {
        Self { records: Vec::new(), ends: Ends::default() }
    }
}

impl<T: Int, V: Int> SealedReport for RecordTable<T, V> {
    fn drop_beaten_records(&mut self, best: &mut BestValue) {
        self.records.drop_beaten_records(best);
    }
}

impl<T: Int, V: Int> Report for RecordTable<T, V> {
    fn merge(&mut self, later: Self) {
        self.records.merge(later.records);
        self.ends += later.ends;
    }
}

impl<'a, A: Report> Job<'a, A> {
    /// Returns a job that searches `scope` for records of `value`. The function `report` takes the
    /// records of one piece, and returns the job's report for that piece.
    pub(super) fn searching<T: Int, V: Int>(
        scope: Scope,
        rule: impl Rule + Send + Sync + 'a,
        value: Value,
        report: fn(RecordTable<T, V>) -> A,
    ) -> Self {
        let search = PieceSearch::new(scope, erase(&rule), value);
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
    /// let table = Job::records_of(&Survey::new(1..=30).until_repeat()).run();
    /// assert_eq!(table.records.last().unwrap().value, 112);
    /// ```
    pub fn records_of<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::searching(survey.scope.clone(), survey.rule.clone(), Value::Steps, |table| table)
    }

    /// A job that searches `survey` for each start whose total stopping time is greater than that
    /// of every earlier start. It ignores the survey's ending.
    ///
    /// ```
    /// use collatz_iter::{Shortcut, survey::{Job, Survey}};
    ///
    /// let table = Job::total_stopping_time_records_of(&Survey::with_rule(1..=30, Shortcut)).run();
    /// assert_eq!(table.records.last().unwrap().value, 70);
    /// ```
    pub fn total_stopping_time_records_of<R: Rule + Clone + Send + Sync + 'a>(
        survey: &Survey<T, R>,
    ) -> Self {
        let scope = survey.scope.with_target(Target::One);
        Self::searching(scope, survey.rule.clone(), Value::Steps, |table| table)
    }

    /// A job that searches `survey` for each start whose stopping time is greater than that of
    /// every earlier start. It ignores the survey's ending.
    ///
    /// ```
    /// use collatz_iter::{Shortcut, survey::{Job, Survey}};
    ///
    /// let table = Job::stopping_time_records_of(&Survey::with_rule(1..=30, Shortcut)).run();
    /// assert_eq!(table.records.last().unwrap().value, 59);
    /// ```
    pub fn stopping_time_records_of<R: Rule + Clone + Send + Sync + 'a>(
        survey: &Survey<T, R>,
    ) -> Self {
        let scope = survey.scope.with_target(Target::BelowStart);
        Self::searching(scope, survey.rule.clone(), Value::Steps, |table| table)
    }
}

impl<'a, T: Int> Job<'a, RecordTable<T, BigInt>> {
    /// The job that does the work of [`Survey::peak_records`].
    ///
    /// ```
    /// use collatz_iter::{Shortcut, survey::{Job, Survey}};
    ///
    /// let table = Job::peak_records_of(&Survey::with_rule(1..=30, Shortcut)).run();
    /// assert_eq!(table.records.last().unwrap().value, 4616.into());
    /// ```
    pub fn peak_records_of<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::searching(survey.scope.clone(), survey.rule.clone(), Value::Peak, |table| table)
    }
}

impl<T: Int, V: Int> Job<'static, Vec<Record<T, V>>> {
    /// Returns a job that finds the records of 3n+1 among the starts from 1 to `last`.
    fn records(last: T, value: Value, target: Target) -> Self {
        let scope = Scope::new((BigInt::ONE..=last.to_big()).span()).with_target(target);
        Self::searching(scope, Standard, value, |table| table.records)
    }
}

impl<T: Int> Job<'static, Vec<Record<T, u64>>> {
    /// A job that finds the
    /// [`total_stopping_time_records`](crate::survey::total_stopping_time_records) from 1 to
    /// `last`.
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::total_stopping_time_records(1_000_000).run().len(), 44);
    /// ```
    pub fn total_stopping_time_records(last: T) -> Self {
        Self::records(last, Value::Steps, Target::One)
    }

    /// A job that finds the [`stopping_time_records`](crate::survey::stopping_time_records) from 1
    /// to `last`.
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::stopping_time_records(1_000_000).run().len(), 12);
    /// ```
    pub fn stopping_time_records(last: T) -> Self {
        Self::records(last, Value::Steps, Target::BelowStart)
    }
}

impl<T: Int> Job<'static, Vec<Record<T, BigInt>>> {
    /// A job that finds the [`peak_records`](crate::survey::peak_records) from 1 to `last`.
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::peak_records(1_000_000).run().len(), 25);
    /// ```
    pub fn peak_records(last: T) -> Self {
        Self::records(last, Value::Peak, Target::One)
    }
}
