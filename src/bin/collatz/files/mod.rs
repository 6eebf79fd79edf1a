//! Writing files so that a crash leaves the old contents or the new, and never a mixture.

mod draft;
mod locked_file;

pub use draft::{Draft, Replaced};
pub use locked_file::{IfBusy, LockedFile};
