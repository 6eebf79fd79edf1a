//! The type [`Ends`], which counts the starts that did not reach a survey's ending.
//!
//! `Ends` has one counter for each variant of [`End`] except `Reached`. Several kinds of report,
//! such as the histogram, have a field of this type. When two reports are merged, their counters
//! are added.

use std::ops::AddAssign;

use crate::iter::walk::End;

/// Counts the starts that did not reach a survey's ending, with one counter for each reason.
///
/// Under [`until_repeat`](super::Survey::until_repeat), a trajectory that repeats a term or halts
/// has reached the ending. So only `escaped` and `limited` can then be above 0.
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let ends = Survey::new(-3..=30).max_steps(100).histogram().ends;
/// assert_eq!((ends.cycled, ends.zero, ends.limited, ends.total()), (3, 1, 1, 5));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
pub struct Ends {
    /// The number of starts that reached 0 ([`End::Zero`]).
    pub zero: u64,
    /// The number of starts that reached a term at which the rule halts ([`End::Halted`]).
    pub halted: u64,
    /// The number of starts whose trajectory repeated a term ([`End::Cycle`]).
    pub cycled: u64,
    /// The number of starts whose trajectory exceeded `max_value` in magnitude ([`End::Escaped`]).
    pub escaped: u64,
    /// The number of starts that were stopped by `max_steps` ([`End::Limit`]).
    pub limited: u64,
}

impl Ends {
    /// Adds 1 to the counter for `end`. This does nothing for [`End::Reached`].
    ///
    /// ```
    /// use collatz_iter::survey::{Ends, Survey};
    ///
    /// let mut ends = Ends::default();
    /// Survey::new(-2..=2).for_each(|(_, outcome)| ends.count(outcome.end));
    /// assert_eq!((ends.cycled, ends.zero), (2, 1));
    /// ```
    #[inline]
    pub fn count(&mut self, end: End) {
        self.add(end, 1);
    }

    /// Adds the given number of starts to the counter for `end`.
    #[inline(always)]
    pub(super) fn add(&mut self, end: End, starts: u64) {
        match end {
            End::Reached => {}
            End::Zero => self.zero += starts,
            End::Halted => self.halted += starts,
            End::Cycle { .. } => self.cycled += starts,
            End::Escaped => self.escaped += starts,
            End::Limit => self.limited += starts,
        }
    }

    /// Returns the sum of all the counts.
    ///
    /// ```
    /// assert_eq!(collatz_iter::survey::Survey::new(-2..=2).longest().ends.total(), 3);
    /// ```
    #[must_use]
    pub fn total(&self) -> u64 {
        self.zero + self.halted + self.cycled + self.escaped + self.limited
    }
}

impl AddAssign for Ends {
    fn add_assign(&mut self, more: Self) {
        self.zero += more.zero;
        self.halted += more.halted;
        self.cycled += more.cycled;
        self.escaped += more.escaped;
        self.limited += more.limited;
    }
}
