//! Counts how many starts take each number of steps.
//!
//! [`Totals`] groups the starts of one piece by their steps, and the size of each group becomes a
//! count. Histograms are merged by adding their counts.

use std::collections::BTreeMap;

use super::totals::Totals;
use crate::integers::Int;
use crate::rules::{Rule, erase};
use crate::survey::report::SealedReport;
use crate::survey::{Ends, Job, Report, Survey};

/// How many starts take each number of steps to reach the survey's ending. Made by
/// [`Survey::histogram`].
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let histogram = Survey::new(-1..=2).histogram();
/// assert_eq!((histogram.counts, histogram.unreached), ([(0, 1), (1, 1)].into(), 2));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Histogram {
    /// The keys are the numbers of steps that occur in the range. Each value is the number of
    /// starts that take that many steps.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::integers::decimal::counts"))]
    pub counts: BTreeMap<u64, u64>,
    /// The number of starts that did not reach the ending.
    pub unreached: u64,
    /// Splits `unreached` into one counter for each reason.
    pub ends: Ends,
}

impl Histogram {
    fn of(Totals { groups, ends }: Totals) -> Self {
        let counts = groups.into_iter().map(|(steps, group)| (steps, group.count)).collect();
        Self { counts, unreached: ends.total(), ends }
    }
}

impl SealedReport for Histogram {}

impl Report for Histogram {
    fn merge(&mut self, later: Self) {
        for (steps, count) in later.counts {
            *self.counts.entry(steps).or_default() += count;
        }
        self.unreached += later.unreached;
        self.ends += later.ends;
    }
}

impl<'a> Job<'a, Histogram> {
    /// The job that does the work of [`Survey::histogram`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::histogram(&Survey::new(1..=9)).run().counts[&19], 1);
    /// ```
    pub fn histogram<T: Int, R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        let (scope, rule) = (survey.scope.clone(), survey.rule.clone());
        Self::new(Totals::pieces(&scope, erase(&rule)), move |piece, _| {
            Histogram::of(Totals::of(&scope, erase(&rule), piece))
        })
    }
}
