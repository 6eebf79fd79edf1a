//! Writes files so that a crash leaves either the old contents or the new, and never a mixture.
//!
//! [`replace`] replaces a file atomically. A [`LockedFile`] also holds a lock, so that no other run
//! can change the file after this run has read it and before this run replaces it. Two files need
//! this lock: the checkpoint of a long run, and the state file of `collatz step`.

mod atomic;
mod locked_file;

pub use atomic::{check_replaceable, is_same_file, replace};
pub use locked_file::{IfBusy, LockedFile};
