//! Many consecutive positive starts. See "Ranges" and "Records" in `docs/algorithms.md`.
//!
//! ```text
//! cut the range into blocks h·2^k + r, for one h and every r
//! residues r that k halvings take to the same term form a class; follow only its least, the leader
//! totals:  take every leader down to the table of tails, in vector lanes
//! records: drop the classes and the descents that cannot beat the best so far, and measure the rest
//! ```

mod block;
mod ceilings;
mod classes;
mod contenders;
mod metric;
mod record_search;
#[cfg(test)]
mod tests;
mod totals;

pub use metric::{Measure, Metric};
pub use record_search::RecordSearch;
pub use totals::{classify_totals, totals};
