//! The results of following a trajectory to its end.
//!
//! [`End`] says why the trajectory ended. [`Outcome`] adds the number of steps. [`Summary`] adds
//! two things that take more work to find: the number of steps taken from odd terms, and the
//! *peak*. The peak is the term of greatest magnitude.

use core::fmt;

use num_bigint::BigInt;

/// Why a [`Trajectory`](crate::Trajectory) ends.
///
/// A trajectory ends at the first term to which one of these variants applies. If several variants
/// apply to that term, the first of them in this list is chosen: `Reached`, `Zero`, `Halted`,
/// `Cycle`, `Escaped`, `Limit`.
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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum End {
    /// The term is the target, which is usually 1. For
    /// [`until_below_start`](crate::Hailstone::until_below_start), the target is any term that has
    /// the start's sign and is nearer zero than the start. With either target, a trajectory that
    /// starts at 1 ends as `Reached` after 0 steps.
    Reached,
    /// The term is 0, and the rule takes 0 to 0. Under any other rule, 0 is an ordinary term. A
    /// trajectory from [`until_repeat`](crate::Hailstone::until_repeat) goes on past 0 and 1, so it
    /// never ends as `Zero` or `Reached`.
    Zero,
    /// The term has appeared before.
    Cycle {
        /// The number of steps between the two appearances of the term.
        length: u64,
    },
    /// The number of steps has reached [`max_steps`](crate::Trajectory::max_steps).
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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Outcome {
    /// The number of steps, which is one less than the number of terms.
    pub steps: u64,
    /// Why the trajectory ends.
    pub end: End,
}

impl Outcome {
    /// Returns the outcome that the same trajectory would have if it were limited to `max_steps`.
    #[inline]
    pub(crate) const fn within(self, max_steps: u64) -> Self {
        if self.steps <= max_steps { self } else { Self { steps: max_steps, end: End::Limit } }
    }

    /// Returns the number of steps if the trajectory reached its target, and `None` otherwise.
    ///
    /// The target is 1 for a trajectory from `until_one`, and the number of steps is then the total
    /// stopping time. A trajectory from `until_repeat` has no target, so its result is `None`.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// let trajectory = Hailstone::new(27).until_one();
    /// assert_eq!(trajectory.outcome().steps_if_reached(), Some(111));
    /// assert_eq!(trajectory.max_steps(100).outcome().steps_if_reached(), None);
    /// ```
    #[inline]
    #[must_use]
    pub const fn steps_if_reached(&self) -> Option<u64> {
        if matches!(self.end, End::Reached) { Some(self.steps) } else { None }
    }
}

/// Writes what the trajectory did, as in `closed a cycle of length 5`.
impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reached => f.write_str("reached its target"),
            Self::Zero => f.write_str("reached zero"),
            Self::Cycle { length } => write!(f, "closed a cycle of length {length}"),
            Self::Limit => f.write_str("stopped at the limit"),
            Self::Halted => f.write_str("halted"),
            Self::Escaped => f.write_str("escaped"),
        }
    }
}

/// Writes the reason for the end and the number of steps, as in
/// `reached its target after 111 steps`.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} after {} step{}",
            self.end,
            self.steps,
            if self.steps == 1 { "" } else { "s" }
        )
    }
}

/// An [`Outcome`], together with the peak (the term of greatest magnitude) and the number of steps
/// taken from odd terms.
///
/// ```
/// use collatz_iter::{BigInt, Hailstone};
///
/// let summary = Hailstone::new(-7).until_one().summary();
/// assert_eq!((summary.peak, summary.peak_step, summary.odd_steps), (BigInt::from(-20), 1, 2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Summary {
    /// How long the trajectory is, and why it ends.
    pub outcome: Outcome,
    /// The number of steps that were taken from an odd term.
    pub odd_steps: u64,
    /// The term of greatest magnitude. If several terms have that magnitude, the peak is the first
    /// of them.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub peak: BigInt,
    /// The number of steps from the start to the peak.
    pub peak_step: u64,
}

impl Summary {
    /// The number of steps that were taken from an even term. This number and
    /// [`odd_steps`](Self::odd_steps) add up to the total number of steps.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// // 3, 10, 5, 16, 8, 4, 2, 1
    /// let summary = Hailstone::new(3).until_one().summary();
    /// assert_eq!((summary.odd_steps, summary.even_steps()), (2, 5));
    /// ```
    #[inline]
    #[must_use]
    pub const fn even_steps(&self) -> u64 {
        self.outcome.steps - self.odd_steps
    }
}

/// Writes the summary on one line.
///
/// ```
/// assert_eq!(
///     collatz_iter::Hailstone::new(27).until_one().summary().to_string(),
///     "reached its target after 111 steps (41 odd), with a peak of 9232 at step 77",
/// );
/// ```
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { outcome, odd_steps, peak, peak_step } = self;
        write!(f, "{outcome} ({odd_steps} odd), with a peak of {peak} at step {peak_step}")
    }
}
