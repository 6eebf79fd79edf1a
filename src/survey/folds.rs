//! The function [`verify`], and the *folds* of [`Survey`]. A fold is a method that gives one answer
//! for a whole range of starts.
//!
//! Each fold calls the [`Job`] constructor that has the same name, and runs the job to its end. The
//! jobs are implemented in the module `questions`.

use num_bigint::BigInt;

use super::{Best, ClassRecords, Cycles, Histogram, Job, Starts, Survey, Verification};
use crate::integers::Int;
use crate::rules::Rule;

impl<T: Int, R: Rule + Sync> Survey<T, R> {
    /// For each total stopping time, counts the starts that have it. The total stopping time is the
    /// number of steps to reach 1.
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

    /// For each total stopping time, finds the smallest start that has it. Published tables call
    /// these starts *class records*.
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

    /// Among the starts that reach 1, finds the start with the greatest total stopping time. If
    /// several starts tie, the smallest is returned.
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

    /// Finds the start whose trajectory goes farthest from zero. A trajectory's term of greatest
    /// magnitude is called its peak. Starts that do not reach 1 are compared too. If several starts
    /// tie, the smallest is returned.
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

    /// Finds the distinct cycles that the starts fall into.
    ///
    /// In this method, a trajectory does not stop at 1 or 0. It continues until a term repeats, the
    /// rule halts, or `max_steps` or `max_value` stops it. Memory use grows with the number of
    /// cycles.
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

/// Checks that each start leads to a smaller start under 3n+1. Here "smaller" means nearer zero, so
/// the range may include negative starts.
///
/// A start passes the check if its trajectory reaches a smaller term, or joins the trajectory of a
/// smaller start. The starts that do not pass are returned as
/// [`exceptions`](Verification::exceptions).
///
/// Suppose that all the starts between zero and the range are known to reach a cycle. By induction,
/// this check then shows that every start of the range reaches a cycle too. If the range led to a
/// new cycle, the exceptions would reveal that cycle. If a start diverged, this function would
/// never return.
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
