//! The questions that a survey can answer.
//!
//! A question has a report, a way to merge two reports, and a job that examines one piece at a time.
//! The function that examines a piece is not generic, so it is compiled only once. The job converts
//! its result to the integer type of the range.

mod best;
mod class_records;
mod cycles;
mod histogram;
mod record;
mod record_table;
mod totals;
mod verification;

pub use best::Best;
pub use class_records::ClassRecords;
pub use cycles::{Cycle, Cycles};
pub use histogram::Histogram;
pub use record::Record;
pub use record_table::RecordTable;
pub use verification::Verification;
