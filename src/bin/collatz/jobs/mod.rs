//! Runs long computations over a range of numbers, and shows their progress.
//!
//! A job is one survey with all its settings, such as the question, the range and the rule.
//! A job can save its progress in a file, called a checkpoint, and
//! resume from that file. A job can also be split into shards, which are parts of its range. Each
//! shard runs separately.
//!
//! - `spec` defines `JobSpec`, which says which job to run.
//! - `dispatch` builds the library's `Job` for a `JobSpec`.
//! - `run` runs a job, or one shard of it.
//! - `obstacle` stops a run whose result would depend on something that the user did not choose.
//! - `merge` joins the checkpoints of finished shards.
//! - `answer` prints the result, for both `run` and `merge`. `cycles` does so for one question.
//! - `saver` decides when to write a checkpoint.
//! - `checkpoint` defines the format of the file.
//! - `saved` converts the library's results to and from the form that the file holds.

mod answer;
mod checkpoint;
mod cycles;
mod dispatch;
mod merge;
mod obstacle;
mod run;
mod saved;
mod saver;
mod spec;

pub use merge::merge;
pub use run::RunFlags;
pub use spec::{JobSpec, Question};
