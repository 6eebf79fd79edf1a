//! Questions about a whole range of starts, such as which start takes the most steps to reach 1.
//!
//! A [`Survey`] is an iterator that yields each start of a range, together with the outcome of its
//! trajectory. It also has methods that give one answer for the whole range, such as
//! [`longest`](Survey::longest) and [`histogram`](Survey::histogram). Any rule, any ending and any
//! question can be combined.
//!
//! Under a built-in rule, neighbouring starts share most of their work. Under 3n+1, the positive
//! starts up to `u128::MAX` also use the processor's vector instructions. Under a rule of your own,
//! the trajectories are followed one at a time. A term never overflows, whatever the type of the
//! starts.
//!
//! With the feature `rayon`, a survey can use every thread of the current pool. The results and
//! their order do not depend on the number of threads.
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
//! If you run a long survey as a [`Job`], you can watch its progress, resume it, or spread it over
//! several machines.
//!
//! *Needs the feature `std`.*

// How the private modules fit together:
// - `iterators` defines the public iterators, and `sweep` gives their items. `answers` computes
//   those items a piece at a time.
// - `folds` defines the methods that give one answer for a whole range. Each method runs a `Job`.
//   The constructors of the jobs are in `questions`.
// - `pieces` cuts a range into short pieces, and `schedule` shares those pieces among threads. Both
//   `sweep` and `job` use these two modules.
// - `blocks` gives a piece to the range kernel, for `answers` and for the questions.
mod answers;
mod blocks;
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
#[cfg(test)]
mod tests;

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
