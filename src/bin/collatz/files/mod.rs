//! Writes files so that a crash leaves either the old contents or the new, and never a mixture.
//!
//! A [`Draft`] replaces a file atomically. A [`LockedFile`] also keeps other processes away between
//! reading a file and replacing it, which checkpoints and state files need.

mod draft;
mod locked_file;

pub use draft::{Draft, Replaced};
pub use locked_file::{IfBusy, LockedFile};
