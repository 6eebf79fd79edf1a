//! The function [`verify`], and the *folds* of [`Survey`]. A fold is a method that gives one answer
//! for a whole range of starts.
//!
//! Each fold calls a constructor of [`Job`], and runs the job to its end. The jobs
//! are implemented in the module `questions`.

use num_bigint::BigInt;

use super::{
    Best, ClassRecords, Cycles, Histogram, Job, RecordTable, Starts, Survey, Verification,
};
use crate::integers::Int;
use crate::rules::Rule;

impl<T: Int, R: Rule + Sync> Survey<T, R> {
    /// For each number of steps, counts the starts that take that many to reach the ending.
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

    /// For each number of steps, finds the smallest start that takes that many to reach the ending.
    /// Published tables call these starts *class records*.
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

    /// Among the starts that reach the ending, finds the start that takes the most steps. If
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
    /// magnitude is called its peak. Starts that do not reach the ending are compared too. If
    /// several starts tie, the smallest is returned.
    ///
    /// The report's counts leave out the starts that fall to an earlier start, as those of
    /// [`find_cycles`](Self::find_cycles) do. So if `limited` and `escaped` are 0, no limit has
    /// hidden a higher peak.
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

    /// Finds each start that takes more steps to reach the ending than every earlier start. The
    /// last of them is [`longest`](Self::longest).
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// let table = Survey::new(1..1000).until_below_start().records();
    /// assert!(table.records.iter().map(|record| record.start).eq([1, 2, 3, 7, 27, 703]));
    /// ```
    #[must_use]
    pub fn records(&self) -> RecordTable<T, u64> {
        Job::records(&self.by_reference()).run()
    }

    /// Finds each start whose trajectory goes farther from zero than that of every earlier start.
    /// The last of them is [`highest`](Self::highest), which also describes the counts.
    ///
    /// ```
    /// use collatz_iter::survey::Survey;
    ///
    /// let table = Survey::new(1..100).peak_records();
    /// assert!(table.records.iter().map(|record| record.start).eq([1, 2, 3, 7, 15, 27]));
    /// ```
    #[must_use]
    pub fn peak_records(&self) -> RecordTable<T, BigInt> {
        Job::peak_records(&self.by_reference()).run()
    }

    /// Finds the distinct cycles that the starts fall into, and counts the starts of each. If you do
    /// not need those counts, [`find_cycles`](Self::find_cycles) is much faster on a long range.
    ///
    /// This method ignores the survey's ending. A trajectory continues until a term repeats, the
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

    /// Finds the same cycles as [`cycles`](Self::cycles), with the same first starts. It follows a
    /// start only until it falls to an earlier start, so it does for any rule what [`verify`] does
    /// for 3n+1.
    ///
    /// A positive start *falls to an earlier start* if its first term below the start, as in
    /// [`until_below_start`](Self::until_below_start), comes within the limits and is a start of
    /// this survey. Such a start can bring no new cycle, and the report's counts leave it out. So if
    /// `limited` and `escaped` are 0, no limit has hidden a cycle.
    ///
    /// ```
    /// use collatz_iter::{General, survey::Survey};
    ///
    /// let cycles = Survey::with_rule(1..=1_000_000, General::new(2, 3, -1)?).find_cycles();
    /// assert!(cycles.found.iter().map(|cycle| cycle.first_start).eq([1, 5, 17]));
    /// # Ok::<(), collatz_iter::RuleError>(())
    /// ```
    #[must_use]
    pub fn find_cycles(&self) -> Cycles<T> {
        Job::find_cycles(&self.by_reference()).run()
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
