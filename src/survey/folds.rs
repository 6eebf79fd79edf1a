//! The folds of a survey. Each makes a [`Job`] and runs it to its end.

use num_bigint::BigInt;

use super::{Best, ClassRecords, Cycles, Histogram, Job, Starts, Survey, Verification};
use crate::integers::Int;
use crate::rules::Rule;

impl<T: Int, R: Rule + Sync> Survey<T, R> {
    /// How many starts have each total stopping time.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..=100).histogram().counts[&9], 5);
    /// ```
    #[must_use]
    pub fn histogram(&self) -> Histogram {
        Job::histogram(&self.by_reference()).run()
    }

    /// The least start with each total stopping time, which the record hunters call a class.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// assert_eq!(Survey::new(1..10_000).class_records().least[&100], 107);
    /// ```
    #[must_use]
    pub fn class_records(&self) -> ClassRecords<T> {
        Job::class_records(&self.by_reference()).run()
    }

    /// The start with the greatest total stopping time, among those that reach 1. A tie goes to the
    /// smallest start.
    ///
    /// ```
    /// use collatz_iter::survey::{Record, Survey};
    ///
    /// assert_eq!(Survey::new(1..=10).longest().record, Some(Record { start: 9, value: 19 }));
    /// ```
    #[must_use]
    pub fn longest(&self) -> Best<T, u64> {
        Job::longest(&self.by_reference()).run()
    }

    /// The start whose peak has the greatest magnitude, whether it reaches 1 or not. A tie goes to
    /// the smallest start.
    ///
    /// ```
    /// use collatz_iter::survey::{Record, Survey};
    ///
    /// let highest = Survey::new(1..=500).highest();
    /// assert_eq!(highest.record, Some(Record { start: 447, value: 39_364.into() }));
    /// ```
    #[must_use]
    pub fn highest(&self) -> Best<T, BigInt> {
        Job::highest(&self.by_reference()).run()
    }

    /// The distinct cycles that the starts fall into. For this they walk on past 1 and 0, until a
    /// term repeats, the rule halts or a limit is reached. Memory grows with the number of cycles.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// let cycles = Survey::new(-20..=20).cycles();
    /// let lengths = cycles.found.iter().map(|cycle| cycle.length);
    /// assert!(lengths.eq([5, 18, 2, 1, 3]));
    /// ```
    #[must_use]
    pub fn cycles(&self) -> Cycles<T> {
        Job::cycles(&self.by_reference()).run()
    }
}

/// Checks that under 3n+1 each start falls below itself (nearer zero, for a negative one) or joins
/// the trajectory of a start that is nearer zero.
///
/// So if all starts nearer zero are known to reach a cycle, those of the range do too, and any new
/// cycle shows as an exception. It would not return from a start that diverges.
///
/// ```
/// use collatz_iter::survey::verify;
///
/// assert!(verify(1..=100_000_000).exceptions.is_empty());
/// assert_eq!(verify(-100..=100).exceptions, [0, -1, -5, -17]);
/// ```
#[must_use]
pub fn verify<T: Int>(starts: impl Starts<T>) -> Verification<T> {
    Job::verify(starts).run()
}
