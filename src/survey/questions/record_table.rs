//! Finds the records of a range. Each start has a *value*, which is its total stopping time, its
//! stopping time or its peak. A [`Measure`] selects one of these three. A *record* is a start whose
//! value beats that of every earlier start.
//!
//! A [`Job`] cuts the range into short *pieces*, and calls [`search_piece`] on each piece. Under
//! 3n+1, a piece of positive starts usually goes to a [`RecordSearch`], which rules out most starts
//! without computing their values. In any other piece, the value of every start is computed.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Record;
use crate::integers::{Int, Wide};
use crate::iter::walk::Target;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::{Measure, Metric, RecordSearch};
use crate::kernels::engine::DynRule;
use crate::rules::{Rule, Standard, erase};
use crate::survey::pieces::{Piece, narrow};
use crate::survey::report::{BestValue, KeepsRecords};
use crate::survey::scope::Scope;
use crate::survey::starts::Span;
use crate::survey::{Ends, Job, Report, Survey};

/// A piece has at most 2^24 starts. [`RecordSearch`] works on blocks of up to 2^20 starts, so a
/// full piece holds sixteen of the largest blocks. Searching it takes a few milliseconds. To tune
/// this value, run `cargo bench --features cli --bench surveys -- records`.
const MAX_RECORD_PIECE_BITS: u64 = 24;

/// The records of a survey under any rule. A record is a start whose value is greater than that of
/// every earlier start. The value is the total stopping time, the stopping time or the peak. Made
/// by jobs such as [`Job::peak_records_of`].
///
/// The *target* is the term at which a trajectory should stop. For the total stopping time and the
/// peak, the target is 1. For the stopping time, it is any term that has the same sign as the start
/// and is nearer zero. If a start does not reach its target, the stopping time or total stopping
/// time is undefined. The start then cannot be a record of that kind. But every start has a peak,
/// and can be a peak record.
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
    /// The records, in the order of their starts.
    pub records: Vec<Record<T, V>>,
    /// Counts the starts that did not reach their target. There is one counter for each reason,
    /// such as a cycle or a limit.
    pub ends: Ends,
}

impl<T, V> Default for RecordTable<T, V> {
    fn default() -> Self {
        Self { records: Vec::new(), ends: Ends::default() }
    }
}

impl<T: Int, V: Int> KeepsRecords for RecordTable<T, V> {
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

/// Returns the records of `piece`, and the counts of the starts that did not reach their target.
/// [`RecordTable`] defines the target.
///
/// A record must beat every earlier start of the piece. It must also beat `best`, which is the best
/// known value among the starts before the piece.
fn search_piece(
    scope: &Scope,
    rule: DynRule<'_>,
    measure: Measure,
    piece: &mut Piece,
    best: &BestValue,
) -> (Vec<Record<Wide, Wide>>, Ends) {
    let (mut records, mut ends) = (Vec::new(), Ends::default());
    if let Some((starts, counting)) = scope.for_kernels(rule, piece) {
        let metric = Metric { measure, counting, max_steps: scope.stops.max_steps };
        // The smallest positive start of the whole survey. The search may rule out a start by
        // comparing it with a smaller start, but only if the smaller start is in the survey.
        let lowest = scope.starts.start.to_u128().unwrap_or(0).max(1);
        let found =
            RecordSearch::new(InstructionSet::widest(), metric, lowest, best.clone()).run(starts);
        records.extend(
            found
                .records
                .into_iter()
                .map(|(start, value)| Record { start: Wide::of(&start), value }),
        );
        ends.limited = found.limited;
        return (records, ends);
    }

    for plan in piece.walk().map(|start| scope.plan(start)) {
        let (outcome, value) = match measure {
            Measure::Peak => {
                let summary = plan.summary(rule);
                (summary.outcome, Some(summary.peak.into()))
            }
            Measure::TotalStoppingTime | Measure::StoppingTime => {
                let outcome = plan.outcome(rule);
                (outcome, outcome.steps_if_reached().map(Wide::from_int))
            }
        };
        ends.count(outcome.end);
        let best_so_far = records.last().map(|record| &record.value).or(best.as_ref());
        if let Some(value) = value.filter(|value| value.beats(best_so_far)) {
            records.push(Record { start: plan.origin, value });
        }
    }
    (records, ends)
}

impl<'a, A: Report> Job<'a, A> {
    /// Returns a job that searches `scope` for records. `measure` selects the value to compare. The
    /// function `report` takes the records of one piece, and returns the job's report for that
    /// piece.
    pub(super) fn searching<T: Int, V: Int>(
        scope: &Scope,
        rule: impl Rule + Send + Sync + 'a,
        measure: Measure,
        report: fn(RecordTable<T, V>) -> A,
    ) -> Self {
        let scope = scope.with_target(match measure {
            Measure::StoppingTime => Target::BelowStart,
            Measure::TotalStoppingTime | Measure::Peak => Target::One,
        });
        Self::new(scope.pieces(erase(&rule), MAX_RECORD_PIECE_BITS), move |piece, best| {
            let (found, ends) = search_piece(&scope, erase(&rule), measure, piece, best);
            let mut records = Vec::new();
            for Record { start, value } in found {
                records.push(Record { start: narrow(start), value: narrow(value) });
            }
            report(RecordTable { records, ends })
        })
    }
}

impl<'a, T: Int> Job<'a, RecordTable<T, u64>> {
    /// A job that searches `survey` for each start whose total stopping time is greater than that
    /// of every earlier start.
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
        Self::searching(&survey.scope, survey.rule.clone(), Measure::TotalStoppingTime, |table| {
            table
        })
    }

    /// A job that searches `survey` for each start whose stopping time is greater than that of
    /// every earlier start.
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
        Self::searching(&survey.scope, survey.rule.clone(), Measure::StoppingTime, |table| table)
    }
}

impl<'a, T: Int> Job<'a, RecordTable<T, BigInt>> {
    /// A job that searches `survey` for each start whose peak has a greater magnitude than the peak
    /// of every earlier start.
    ///
    /// ```
    /// use collatz_iter::{Shortcut, survey::{Job, Survey}};
    ///
    /// let table = Job::peak_records_of(&Survey::with_rule(1..=30, Shortcut)).run();
    /// assert_eq!(table.records.last().unwrap().value, 4616.into());
    /// ```
    pub fn peak_records_of<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::searching(&survey.scope, survey.rule.clone(), Measure::Peak, |table| table)
    }
}

impl<T: Int, V: Int> Job<'static, Vec<Record<T, V>>> {
    /// Returns a job that finds the records of 3n+1 among the starts from 1 to `last`. `measure`
    /// selects the value to compare.
    fn records(last: T, measure: Measure) -> Self {
        let scope = Scope::new((BigInt::ONE..=last.to_big()).span());
        Self::searching(&scope, Standard, measure, |table| table.records)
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
        Self::records(last, Measure::TotalStoppingTime)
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
        Self::records(last, Measure::StoppingTime)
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
        Self::records(last, Measure::Peak)
    }
}
