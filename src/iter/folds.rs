//! The two questions most often asked of a start.

use super::walk::{Plan, Stops, Target};
use crate::integers::Start;
use crate::rules::Standard;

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
    Plan::new(start.into_int(), Standard, Stops::at(Target::BelowStart))
        .outcome()
        .steps_if_reached()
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
    Plan::new(start.into_int(), Standard, Stops::at(Target::One)).outcome().steps_if_reached()
}
