//! Questions about many starts, such as which start takes longest and where the records are.
//!
//! A [`Survey`] is an iterator over a range of starts, and its folds answer those questions. Under
//! 3n+1, neighbouring starts from 1 to `u128::MAX` share their work and use the processor's vector
//! instructions. Other starts and other rules are followed one start at a time. Nothing overflows.
//!
//! With the feature `rayon`, a survey uses every thread of the current pool. No result, and no order
//! of results, depends on the number of threads.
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

// The iterators go from `iterators` to `sweep`. The folds go from `folds` to a file in `questions`,
// which makes a `Job`. A sweep and a job both use `schedule` to share `pieces` among threads.
mod ends;
mod folds;
mod iterators;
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
mod sweep;

pub use ends::Ends;
pub use folds::verify;
pub use iterators::{Summaries, Survey};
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
