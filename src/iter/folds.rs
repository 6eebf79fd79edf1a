//! The two questions most often asked of a start.

use super::walk::{Plan, Stops, Target};
use crate::integers::{Start, Wide};
use crate::kernels::budget::Budget;
use crate::kernels::engine::{Counting, DynRule};

/// The steps of 3n+1 until a term is below the start (nearer zero, for a negative one).
///
/// It is 0 for 1, and `None` for the starts that never get there: 0, -1, -5 and -17. The answer
/// is exact for every start, even if the terms on the way do not fit `T`. For another rule or a
/// limit, use [`Hailstone::until_below_start`](crate::Hailstone::until_below_start).
///
/// ```
/// use collatz_iter::stopping_time;
///
/// assert_eq!(stopping_time(27), Some(96));
/// assert_eq!(stopping_time(-5), None);
/// ```
#[doc(alias = "glide")]
#[inline]
#[must_use]
pub fn stopping_time<T: Start>(start: T) -> Option<u64> {
    wide_stopping_time(Wide::from_int(start.into_int()))
}

/// The steps of 3n+1 until a term is 1.
///
/// It is `None` for zero and negative starts, which never get there. The answer is exact for every
/// start, even if the terms on the way do not fit `T`. For another rule or a limit, use
/// [`Hailstone::until_one`](crate::Hailstone::until_one).
///
/// ```
/// use collatz_iter::total_stopping_time;
///
/// assert_eq!(total_stopping_time(27u8), Some(111));
/// assert_eq!(total_stopping_time(0), None);
/// ```
#[doc(alias = "delay")]
#[inline]
#[must_use]
pub fn total_stopping_time<T: Start>(start: T) -> Option<u64> {
    wide_total_stopping_time(Wide::from_int(start.into_int()))
}

/// [`stopping_time`] without its type, so that it is compiled only once.
#[inline(never)]
pub(crate) fn wide_stopping_time(start: Wide) -> Option<u64> {
    steps_to(Target::BelowStart, start)
}

/// [`total_stopping_time`] without its type, so that it is compiled only once.
#[inline(never)]
pub(crate) fn wide_total_stopping_time(start: Wide) -> Option<u64> {
    steps_to(Target::One, start)
}

/// This is inlined, so that the compiler drops the fast paths that cannot apply to the target.
#[inline(always)]
fn steps_to(target: Target, start: Wide) -> Option<u64> {
    let (plan, rule) = (Plan::new(start, Stops::at(target)), DynRule::Collatz(Counting::Standard));
    plan.outcome_within(rule, &mut None, &mut { Budget::ENDLESS })?.steps_if_reached()
}
