//! Questions about many starts: which is longest, where are the records, does everything come down.
//!
//! A [`Survey`] is an iterator over a range of starts, with folds. Under 3n+1, for starts from 1 to
//! `u128::MAX`, they share work between starts and run in vector lanes; other starts and rules
//! jump one by one. Nothing overflows. With the feature `rayon` they use every thread of the
//! current pool, and no result or order depends on how many there are.
//!
//! ```
//! use collatz_iter::survey::{self, Survey};
//!
//! let longest = Survey::new(1..1_000_000).longest().record.unwrap();
//! assert_eq!((longest.start, longest.value), (837_799, 524));
//!
//! let records = survey::stopping_time_records().map(|record| record.start);
//! assert!(records.take(6).eq([1, 2, 3, 7, 27, 703]));
//!
//! assert_eq!(survey::verify(-1_000_000..0).exceptions, [-1, -5, -17]);
//! ```
//!
//! To follow a long survey's progress, resume it or spread it over machines, run it as a [`Job`].
//!
//! *Needs the feature `std`.*

// Each file imports only from those before it in this order: starts, pieces, ends, report, scope,
// schedule, sweep, summaries, survey, par_survey, job, questions, folds, records.
mod ends;
mod folds;
mod job;
#[cfg(feature = "rayon")]
mod par_survey;
mod pieces;
mod questions;
mod records;
mod report;
mod residue_classes;
mod schedule;
mod scope;
mod starts;
mod summaries;
#[expect(clippy::module_inception, reason = "a file is named for its type")]
mod survey;
mod sweep;

pub use ends::Ends;
pub use folds::verify;
pub use job::Job;
#[cfg(feature = "rayon")]
pub use par_survey::ParSurvey;
pub use questions::{
    Best, ClassRecords, Cycle, Cycles, Histogram, Record, RecordTable, Verification,
};
pub use records::{Records, peak_records, stopping_time_records, total_stopping_time_records};
pub use report::Report;
pub use residue_classes::{ResidueClass, ResidueClasses};
pub use starts::Starts;
pub use summaries::Summaries;
pub use survey::Survey;
