//! The questions that can be asked about a whole range of starts, such as "Which start takes the
//! most steps?"
//!
//! The range is cut into short *pieces*, which are examined independently. The code for each
//! question has three parts:
//!
//! - A *report* type, which holds the answer for some consecutive starts.
//! - An implementation of `Report::merge`, which joins the reports of two neighbouring ranges.
//! - A constructor of `Job`, the type that answers a question for the whole range. The constructor
//!   supplies the function that makes the report for one piece.
//!
//! Most of the work on a piece is done in a function that is not generic, so that it is compiled
//! only once. The job then converts that function's result to the integer type of the range.
//!
//! Five modules hold shared code. `tally` passes the starts of a piece to a question, and `record`
//! defines the type `Record`. `totals` serves `histogram` and `class_records`, and `record_search`
//! serves `record_table` and `best`. `fall_search` serves the searches for cycles and for peaks.

mod best;
mod class_records;
mod cycles;
mod fall_search;
mod histogram;
mod record;
mod record_search;
mod record_table;
#[cfg(feature = "serde")]
mod stored_cycle;
mod tally;
mod totals;
mod verification;

pub use best::Best;
pub use class_records::ClassRecords;
pub use cycles::{Cycle, Cycles};
#[cfg(test)]
pub use fall_search::FallSearch;
pub use histogram::Histogram;
pub use record::Record;
pub use record_table::RecordTable;
pub use verification::Verification;
