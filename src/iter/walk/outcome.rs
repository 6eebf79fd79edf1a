//! What the folds of a trajectory report.

use num_bigint::BigInt;

/// Why a [`Trajectory`](crate::Trajectory) ends. Its last term is the first to which a variant
/// applies. Where two do, the first of these is reported: `Reached`, `Zero`, `Halted`, `Cycle`,
/// `Escaped`, `Limit`.
///
/// ```
/// use collatz_iter::{End, Hailstone};
///
/// let end = |start| Hailstone::new(start).until_one().max_steps(100).outcome().end;
/// assert_eq!([6, 0, 27].map(end), [End::Reached, End::Zero, End::Limit]);
/// assert_eq!(end(-5), End::Cycle { length: 5 });
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum End {
    /// The term is the target: 1, or for [`until_below_start`](crate::Hailstone::until_below_start)
    /// a term of the start's sign that is nearer zero. A start of 1 is its own target under both.
    Reached,
    /// The term is 0. Like `Reached`, it does not end [`until_repeat`](crate::Hailstone::until_repeat).
    Zero,
    /// The term has appeared before.
    Cycle {
        /// The steps between its two appearances.
        length: u64,
    },
    /// The term is [`max_steps`](crate::Trajectory::max_steps) steps from the start.
    Limit,
    /// The rule [`halts`](crate::Rule::halts) at the term.
    Halted,
    /// The term has a greater magnitude than [`max_value`](crate::Trajectory::max_value).
    Escaped,
}

/// How long a [`Trajectory`](crate::Trajectory) is, and why it ends.
///
/// ```
/// use collatz_iter::{End, Hailstone};
///
/// let outcome = Hailstone::new(27).until_one().outcome();
/// assert_eq!((outcome.steps, outcome.end), (111, End::Reached));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Outcome {
    /// The number of terms less one.
    pub steps: u64,
    /// Why the last term is the last.
    pub end: End,
}

impl Outcome {
    /// The outcome of the same trajectory under a step limit.
    #[inline]
    pub(crate) const fn within(self, max_steps: u64) -> Self {
        if self.steps <= max_steps { self } else { Self { steps: max_steps, end: End::Limit } }
    }

    /// The steps, if the trajectory reached its target. So after `until_one`, and in a survey, it
    /// is the total stopping time.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// let trajectory = Hailstone::new(27).until_one();
    /// assert_eq!(trajectory.outcome().stopping_time(), Some(111));
    /// assert_eq!(trajectory.max_steps(100).outcome().stopping_time(), None);
    /// ```
    #[inline]
    #[must_use]
    pub const fn stopping_time(&self) -> Option<u64> {
        if matches!(self.end, End::Reached) { Some(self.steps) } else { None }
    }
}

/// An [`Outcome`], with the odd steps and the peak.
///
/// ```
/// use collatz_iter::{BigInt, Hailstone};
///
/// let summary = Hailstone::new(-7).until_one().summary();
/// assert_eq!((summary.peak, summary.peak_step, summary.odd_steps), (BigInt::from(-20), 1, 2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Summary {
    /// How long the trajectory is, and why it ends.
    pub outcome: Outcome,
    /// The odd terms before the last.
    pub odd_steps: u64,
    /// The first term of greatest magnitude.
    pub peak: BigInt,
    /// The steps from the start to the peak.
    pub peak_step: u64,
}
