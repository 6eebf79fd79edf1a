use std::collections::BTreeMap;

use super::histogram::PIECE_BITS;
use crate::integers::Int;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::classify_totals;
use crate::rules::Rule;
use crate::survey::pieces::narrow;
use crate::survey::report::Competes;
use crate::survey::{Ends, Job, Report, Survey};

/// The least start with each total stopping time (OEIS A033491). Made by [`Survey::class_records`].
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
    /// For each total stopping time that occurs, the least start of the range that has it.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal::map"))]
    pub least: BTreeMap<u64, T>,
    /// The starts that did not reach 1.
    pub ends: Ends,
}

impl<T> Default for ClassRecords<T> {
    fn default() -> Self {
        Self { least: BTreeMap::new(), ends: Ends::default() }
    }
}

impl<T> Competes for ClassRecords<T> {}

impl<T: Int> Report for ClassRecords<T> {
    fn merge(&mut self, later: Self) {
        for (steps, start) in later.least {
            self.least.entry(steps).or_insert(start);
        }
        self.ends += later.ends;
    }
}

impl<'a, T: Int> Job<'a, ClassRecords<T>> {
    /// The job behind [`Survey::class_records`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::class_records(&Survey::new(1..=100)).run().least[&111], 27);
    /// ```
    pub fn class_records<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        let scope = survey.scope.clone();
        Self::new(scope.pieces(PIECE_BITS), move |piece, _| {
            let mut records = ClassRecords::default();
            if let Some((starts, counting)) = scope.for_kernels(piece) {
                let classes =
                    (0..).zip(classify_totals(InstructionSet::widest(), starts, counting));
                for (steps, (count, least)) in classes.filter(|(_, (count, _))| *count > 0) {
                    if steps <= scope.stops.max_steps {
                        records.least.insert(steps, narrow(least));
                    } else {
                        records.ends.limited += count;
                    }
                }
                return records;
            }
            for plan in piece.walk::<T>().map(|start| scope.plan(start)) {
                let outcome = plan.outcome();
                records.ends.count(outcome.end);
                if let Some(steps) = outcome.steps_if_reached() {
                    records.least.entry(steps).or_insert(plan.origin);
                }
            }
            records
        })
    }
}
