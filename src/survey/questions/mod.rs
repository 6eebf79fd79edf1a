//! For each question: its report, how two reports merge, and the job that answers it.

mod best;
mod class_records;
mod cycles;
mod histogram;
mod record;
mod record_table;
mod verification;

pub use best::Best;
pub use class_records::ClassRecords;
pub use cycles::{Cycle, Cycles};
pub use histogram::Histogram;
pub use record::Record;
pub use record_table::RecordTable;
pub use verification::Verification;
