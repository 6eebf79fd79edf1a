//! Total stopping times and records for a range of consecutive positive starts.
//!
//! The total stopping time of a start is its number of steps to 1. That number is also called its
//! *total*. A *record* is a start that beats every earlier start by some measure, such as the
//! total.
//!
//! Nearby starts often reach the same term after the same number of steps, so most of the work can
//! be shared.
//!
//! This is an outline of the method:
//!
//! ```text
//! cut the range into blocks:
//!     a block holds the starts h·2^k + r for a fixed positive h and k, and every r < 2^k
//! divide each block into classes:
//!     a class is the starts that have the same term and number of odd steps after k halvings
//! follow only the leader of each class, that is, the smallest start in the class:
//!     for totals, follow each leader with vector code until its term is small, then use a table
//!     for records, drop each leader that cannot beat the current record, and measure the others
//! ```
//!
//! For example, the smallest block with k = 8 is `256..=511`. Its 256 starts form 127 classes. One
//! class is 260, 261 and 262, which all reach 28 after 11 steps of the standard rule (n/2 or 3n+1).
//! Another 18 steps take 28 to 1, so all three starts have the total stopping time 29.
//!
//! Records of total stopping time have a faster method if the search begins at 1. It is in
//! `search_from_one.rs`.
//!
//! The sections "Ranges" and "Records" of `docs/algorithms.md` explain why the results are exact.

mod classes;
mod contenders;
mod metric;
mod record_search;
mod search_from_one;
mod step_bounds;
#[cfg(test)]
mod tests;
mod totals;

pub use metric::{Measure, Metric};
pub use record_search::RecordSearch;
pub use search_from_one::SearchFromOne;
pub use step_bounds::StepBounds;
pub use totals::{classify_totals, totals};
