//! The functions [`stopping_time`] and [`total_stopping_time`], which count steps of 3n+1.
//!
//! Each function converts its start to a [`Wide`], an integer of any size, so that no term can
//! overflow. A [`Plan`] then counts the steps. The iterator `Trajectory` uses a `Plan` too, so the
//! iterator and these functions give the same answers.

use super::walk::{Plan, Stops, Target};
use crate::integers::{Start, Wide};
use crate::kernels::engine::{Counting, DynRule};

/// Returns the number of steps of 3n+1 until a term is nearer zero than the start. For a positive
/// start, this means until a term is less than the start.
///
/// If the start is 1, the result is defined to be 0. If the start is 0, -1, -5 or -17, the result
/// is `None`, because no later term is nearer zero than the start.
///
/// The answer is exact for every start, even if the terms on the way do not fit `T`. To choose
/// another rule or to limit the steps, use
/// [`Hailstone::until_below_start`](crate::Hailstone::until_below_start).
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

/// Returns the number of steps of 3n+1 until a term is 1.
///
/// If the start is zero or negative, the terms never reach 1, so the result is `None`. The answer
/// is exact for every start, even if the terms on the way do not fit `T`. To choose another rule or
/// to limit the steps, use [`Hailstone::until_one`](crate::Hailstone::until_one).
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

/// The body of [`stopping_time`]. It is not generic, so all integer types share it.
#[inline]
pub(crate) fn wide_stopping_time(start: Wide) -> Option<u64> {
    steps_to(Target::BelowStart, start)
}

/// The body of [`total_stopping_time`]. It is not generic, so all integer types share it.
#[inline]
pub(crate) fn wide_total_stopping_time(start: Wide) -> Option<u64> {
    steps_to(Target::One, start)
}

/// Returns the number of steps from `start` to `target`, or `None` if the target is never reached.
#[inline(always)]
fn steps_to(target: Target, start: Wide) -> Option<u64> {
    let (plan, rule) = (Plan::new(start, Stops::at(target)), DynRule::Collatz(Counting::Standard));
    plan.inlined_outcome(rule).steps_if_reached()
}
