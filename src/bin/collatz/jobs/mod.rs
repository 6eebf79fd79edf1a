//! Runs the long surveys, with a progress display, checkpoints and shards.
//!
//! A `JobSpec` says which survey to run. `run` runs it, or one shard of it, and `merge` joins the
//! checkpoints of finished shards. Both print the result through `answer`. `saver` decides when to
//! write a checkpoint, `checkpoint` defines the file, and `saved` converts the reports inside it.

mod answer;
mod checkpoint;
mod merge;
mod run;
mod saved;
mod saver;
mod spec;

pub use merge::merge;
pub use run::RunFlags;
pub use spec::{JobSpec, Question};
