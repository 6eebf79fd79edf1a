//! Writes files so that a crash leaves either the old contents or the new, and never a mixture.
//!
//! A [`Draft`] replaces a file atomically. A [`LockedFile`] also holds a lock, so that no other run
//! can change the file between the time when it is read and the time when it is replaced. The
//! checkpoint of a long run and the state file of `collatz step` both need this lock.

mod draft;
mod locked_file;

pub use draft::{Draft, Replaced};
pub use locked_file::{IfBusy, LockedFile};
