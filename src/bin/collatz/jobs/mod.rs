//! Running the library's jobs with progress, checkpoints and shards, and merging their files.

mod answer;
mod checkpoint;
mod merge;
mod run;
mod saved;
mod saver;
mod shard;
mod signals;
mod spec;

pub use merge::merge;
pub use run::RunFlags;
pub use spec::{JobSpec, Question};
