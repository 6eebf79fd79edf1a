//! The kernels (private, low-level routines) that work only for the rule 3n+1.
//!
//! Because the rule is fixed, these kernels can use tables that are built at compile time.
//!
//! - `word` and `peaks` follow the trajectory of one start, using machine integers.
//! - `lanes` follows many trajectories at once with vector instructions.
//! - `range` handles many consecutive starts. It counts their steps to 1, and finds the starts that
//!   set a record.
//! - `sieve` checks that the trajectory of each start in a range meets that of a smaller start.
//! - `table`, `prefix` and `witnesses` hold the tables and the arithmetic that those modules share.
//!
//! The shortcut rule takes even n to n/2 and odd n to (3n+1)/2. Both cases divide by 2, so one such
//! step is called a *halving*. A halving of an odd n is called an *odd step*. These kernels count
//! both the halvings and the odd steps.
//!
//! The standard rule splits each odd step into two steps: 3n+1, and then the division by 2. For
//! example, 3 → 5 → 8 → 4 is three halvings. Two of them are odd steps, so the standard rule takes
//! five steps.
//!
//! If a term is too large for these kernels, the start of its trajectory is passed to the
//! [`engine`](super::engine), which runs any rule on numbers of any size.

pub(crate) mod lanes;
mod peaks;
mod prefix;
#[cfg(feature = "std")]
pub(crate) mod range;
#[cfg(feature = "std")]
pub(crate) mod sieve;
mod table;
mod witnesses;
mod word;

pub(crate) use peaks::{WordPeak, peak_of};
#[cfg(feature = "std")]
pub(crate) use prefix::Prefix;
pub(crate) use prefix::Side;
pub(crate) use word::{steps_below_start, steps_to_one};

pub(crate) use super::engine::Counting;
