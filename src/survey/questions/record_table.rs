use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Record;
use crate::integers::Int;
use crate::iter::walk::Target;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::{Measure, Metric, RecordSearch};
use crate::rules::{Rule, Standard};
use crate::survey::pieces::{Piece, narrow};
use crate::survey::report::{Bar, Competes};
use crate::survey::scope::Scope;
use crate::survey::starts::Span;
use crate::survey::{Ends, Job, Report, Survey};

/// Sixteen of the kernels' largest blocks, which take a few milliseconds.
const PIECE_BITS: u64 = 24;

/// The records of a survey under any rule. Made by jobs such as [`Job::peak_records_of`].
///
/// A start has a stopping time only if it reaches its target, but every start has a peak.
///
/// ```
/// use collatz_iter::{General, survey::{Job, Survey}};
///
/// let survey = Survey::with_rule(1..=20, General::new(2, 5, 1)?).max_steps(1000);
/// let table = Job::total_stopping_time_records_of(&survey).run();
/// assert!(table.records.iter().map(|record| record.start).eq([1, 2, 3, 6, 12, 15]));
/// assert_eq!((table.ends.cycled, table.ends.limited), (5, 5));
/// # Ok::<(), collatz_iter::RuleError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int, V: Int"))]
pub struct RecordTable<T, V> {
    /// The records, in order.
    pub records: Vec<Record<T, V>>,
    /// The starts that did not reach their target.
    pub ends: Ends,
}

impl<T, V> Default for RecordTable<T, V> {
    fn default() -> Self {
        Self { records: Vec::new(), ends: Ends::default() }
    }
}

impl<T: Int, V: Int> Competes for RecordTable<T, V> {
    fn compete(&mut self, bar: &mut Bar) {
        self.records.compete(bar);
    }
}

impl<T: Int, V: Int> Report for RecordTable<T, V> {
    fn merge(&mut self, later: Self) {
        self.records.merge(later.records);
        self.ends += later.ends;
    }
}

impl<T: Int, V: Int> RecordTable<T, V> {
    /// The starts of `piece` that beat `bar` and each other.
    fn of(scope: &Scope<impl Rule>, measure: Measure, piece: &mut Piece, bar: &Bar) -> Self {
        let (mut table, mut bar) = (Self::default(), bar.clone());
        if let Some((starts, counting)) = scope.for_kernels(piece) {
            let metric = Metric { measure, counting, max_steps: scope.stops.max_steps };
            let lowest: u128 = scope.starts.start.to_u128().unwrap_or(0).max(1);
            let found =
                RecordSearch::new(InstructionSet::widest(), metric, lowest, bar).run(starts);
            for (start, value) in found.records {
                table
                    .records
                    .push(Record { start: narrow(start), value: narrow(value.into_big()) });
            }
            table.ends.limited = found.limited;
            return table;
        }
        for start in piece.walk::<T>() {
            let plan = scope.plan(start);
            let (outcome, value) = match measure {
                Measure::Peak => {
                    let summary = plan.summary();
                    (summary.outcome, Some(summary.peak))
                }
                Measure::TotalStoppingTime | Measure::StoppingTime => {
                    let outcome = plan.outcome();
                    (outcome, outcome.steps_if_reached().map(BigInt::from))
                }
            };
            table.ends.count(outcome.end);
            let record = value.map(|value| Record { start: plan.origin, value: narrow(value) });
            table.records.extend(record.filter(|record| record.raises(&mut bar)));
        }
        table
    }
}

impl<'a, A: Report> Job<'a, A> {
    /// A search for records, of whose table each piece reports what `report` keeps.
    pub(super) fn searching<T: Int, V: Int>(
        scope: &Scope<impl Rule + Clone + Send + Sync + 'a>,
        measure: Measure,
        report: fn(RecordTable<T, V>) -> A,
    ) -> Self {
        let target =
            if measure == Measure::StoppingTime { Target::BelowStart } else { Target::One };
        let scope = scope.clone().with_target(target);
        Self::new(scope.pieces(PIECE_BITS), move |piece, bar| {
            report(RecordTable::of(&scope, measure, piece, bar))
        })
    }
}

impl<'a, T: Int> Job<'a, RecordTable<T, u64>> {
    /// The starts of `survey` whose total stopping time beats that of every earlier one.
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
        Self::searching(&survey.scope, Measure::TotalStoppingTime, |table| table)
    }

    /// The starts of `survey` whose stopping time beats that of every earlier one.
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
        Self::searching(&survey.scope, Measure::StoppingTime, |table| table)
    }
}

impl<'a, T: Int> Job<'a, RecordTable<T, BigInt>> {
    /// The starts of `survey` whose peak's magnitude beats that of every earlier one.
    ///
    /// ```
    /// use collatz_iter::{Shortcut, survey::{Job, Survey}};
    ///
    /// let table = Job::peak_records_of(&Survey::with_rule(1..=30, Shortcut)).run();
    /// assert_eq!(table.records.last().unwrap().value, 4616.into());
    /// ```
    pub fn peak_records_of<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::searching(&survey.scope, Measure::Peak, |table| table)
    }
}

impl<T: Int, V: Int> Job<'static, Vec<Record<T, V>>> {
    fn records(last: T, measure: Measure) -> Self {
        let scope = Scope::new((BigInt::ONE..=last.to_big()).span(), Standard);
        Self::searching(&scope, measure, |table| table.records)
    }
}

impl<T: Int> Job<'static, Vec<Record<T, u64>>> {
    /// The [`total_stopping_time_records`](crate::survey::total_stopping_time_records) from 1 to
    /// `last`.
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::total_stopping_time_records(1_000_000).run().len(), 44);
    /// ```
    pub fn total_stopping_time_records(last: T) -> Self {
        Self::records(last, Measure::TotalStoppingTime)
    }

    /// The [`stopping_time_records`](crate::survey::stopping_time_records) from 1 to `last`.
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::stopping_time_records(1_000_000).run().len(), 12);
    /// ```
    pub fn stopping_time_records(last: T) -> Self {
        Self::records(last, Measure::StoppingTime)
    }
}

impl<T: Int> Job<'static, Vec<Record<T, BigInt>>> {
    /// The [`peak_records`](crate::survey::peak_records) from 1 to `last`.
    ///
    /// ```
    /// use collatz_iter::survey::Job;
    ///
    /// assert_eq!(Job::peak_records(1_000_000).run().len(), 25);
    /// ```
    pub fn peak_records(last: T) -> Self {
        Self::records(last, Measure::Peak)
    }
}
