//! For each number of steps, finds the smallest start that takes that many. Published tables call
//! these starts *class records*.
//!
//! [`Totals`] groups the starts of one piece by their steps, and gives the smallest start of each
//! group. If two pieces both have a start with the same steps, merging keeps the earlier start.

use std::collections::BTreeMap;

use super::totals::Totals;
use crate::integers::Int;
use crate::rules::{Rule, erase};
use crate::survey::pieces::narrow;
use crate::survey::report::SealedReport;
use crate::survey::{Ends, Job, Report, Survey};

/// For each number of steps, the smallest start that takes that many to reach the survey's ending.
/// For the steps to 1 under 3n+1, this is OEIS A033491. Made by [`Survey::class_records`].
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
    /// The keys are the numbers of steps that occur in the range. Each value is the smallest
    /// start that takes that many steps.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal::map"))]
    pub least: BTreeMap<u64, T>,
    /// Counts the starts that did not reach the ending, with one counter for each reason.
    pub ends: Ends,
}

impl<T> Default for ClassRecords<T> {
    fn default() -> Self {
        Self { least: BTreeMap::new(), ends: Ends::default() }
    }
}

impl<T: Int> SealedReport for ClassRecords<T> {}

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
        Self::new(Totals::pieces(&scope, erase(&rule)), move |piece, _| {
            let Totals { groups, ends } = Totals::of(&scope, erase(&rule), piece);
            let mut least = BTreeMap::new();
            for (steps, group) in groups {
                least.insert(steps, narrow(group.least));
            }
            ClassRecords { least, ends }
        })
    }
}
