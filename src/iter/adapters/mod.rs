//! The adapters: iterators that wrap another iterator.
//!
//! The adapters that work on any iterator are made by the methods of [`CollatzIterator`]. The
//! remaining adapters, such as [`Trajectory`] and [`Checked`], are made by methods of this crate's
//! own iterators.

mod checked;
mod extension;
mod odd_terms;
mod records_by_key;
mod residue_cursor;
mod residues;
mod stopping_times;
mod take_until;
mod total_stopping_times;
mod trajectory;

pub use checked::Checked;
pub(crate) use checked::{checkable, or_panic, tracked_fold, tracked_folds};
pub use extension::CollatzIterator;
pub use odd_terms::OddTerms;
#[cfg(feature = "std")]
pub(crate) use records_by_key::BestKey;
pub use records_by_key::RecordsByKey;
pub use residues::{Parities, Residues};
pub use stopping_times::StoppingTimes;
pub use take_until::TakeUntil;
pub(crate) use take_until::may_end_after_one;
pub use total_stopping_times::TotalStoppingTimes;
pub use trajectory::Trajectory;
