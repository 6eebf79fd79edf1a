//! For each total stopping time, finds the smallest start that has it. Published tables call these
//! starts *class records*. The total stopping time is the number of steps to reach 1.
//!
//! A [`Job`] cuts the range into short pieces. [`Totals`] groups the starts of one piece by their
//! total stopping times, and gives the smallest start of each group. Two pieces may both have a
//! start with the same total stopping time. When their results are merged, the start from the
//! earlier piece is kept.

use std::collections::BTreeMap;

use super::totals::{MAX_TOTALS_PIECE_BITS, Totals};
use crate::integers::Int;
use crate::rules::{Rule, erase};
use crate::survey::pieces::narrow;
use crate::survey::report::KeepsRecords;
use crate::survey::{Ends, Job, Report, Survey};

/// For each total stopping time, the smallest start that has it (OEIS A033491). Made by
/// [`Survey::class_records`].
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let records = Survey::new(1..100).class_records();
/// assert!(records.least.into_values().take(8).eq([1, 2, 4, 8, 16, 5, 10, 3]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(bound = "T: Int")
)]
#[non_exhaustive]
pub struct ClassRecords<T> {
    /// The keys are the total stopping times that occur in the range. Each value is the smallest
    /// start with that total stopping time.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal::map"))]
    pub least: BTreeMap<u64, T>,
    /// Counts the starts that did not reach 1, with one counter for each way of ending.
    pub ends: Ends,
}

impl<T> Default for ClassRecords<T> {
    fn default() -> Self {
        Self { least: BTreeMap::new(), ends: Ends::default() }
    }
}

impl<T: Int> KeepsRecords for ClassRecords<T> {}

impl<T: Int> Report for ClassRecords<T> {
    fn merge(&mut self, later: Self) {
        for (steps, start) in later.least {
            self.least.entry(steps).or_insert(start);
        }
        self.ends += later.ends;
    }
}

impl<'a, T: Int> Job<'a, ClassRecords<T>> {
    /// The job that does the work of [`Survey::class_records`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::class_records(&Survey::new(1..=100)).run().least[&111], 27);
    /// ```
    pub fn class_records<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        let (scope, rule) = (survey.scope.clone(), survey.rule.clone());
        Self::new(scope.pieces(erase(&rule), MAX_TOTALS_PIECE_BITS), move |piece, _| {
            let Totals { groups, ends } = Totals::of(&scope, erase(&rule), piece);
            let mut least = BTreeMap::new();
            for (steps, group) in groups {
                least.insert(steps, narrow(group.least));
            }
            ClassRecords { least, ends }
        })
    }
}
