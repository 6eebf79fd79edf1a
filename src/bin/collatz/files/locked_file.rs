//! A file that only one process at a time may read and replace.
//!
//! The lock is held on the file itself, and not on a separate lock file, so a crash leaves no stale
//! lock behind. However, the file is replaced by renaming a new file over it, and a lock on the old
//! file does not cover the new file. Two rules solve this problem:
//!
//! - A writer locks the new file before it renames that file.
//! - After a process has locked a file, it checks that the path still refers to that file. If not,
//!   the file was replaced in the meantime, and the process tries again.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::draft::follow_links;
use super::{Draft, Replaced};

/// What to do if another process holds the lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfBusy {
    /// Wait until the lock is free.
    Wait,
    /// Fail with [`ErrorKind::WouldBlock`].
    Fail,
}

/// A path to a file. Once this value has opened or created the file, it holds an exclusive lock on
/// the file until the value is dropped.
#[derive(Debug)]
pub struct LockedFile {
    path: PathBuf,
    /// The open file, which holds the lock. If the file was missing, this is `None` until
    /// [`Self::replace`] creates it.
    file: Option<File>,
}

impl LockedFile {
    /// Opens and locks the file at `path`. A missing file is not an error: nothing is locked then,
    /// and the first call of [`Self::replace`] creates the file.
    pub fn open(path: &Path, if_busy: IfBusy) -> io::Result<Self> {
        let path = follow_links(path)?;
        Draft::remove_abandoned(&path);
        loop {
            match fs::metadata(&path) {
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    return Ok(Self { path, file: None });
                }
                Ok(metadata) if !metadata.is_file() => {
                    return Err(io::Error::other("it is not a regular file"));
                }
                other => _ = other?,
            }
            let file = File::options().read(true).write(true).open(&path)?;
            match if_busy {
                IfBusy::Wait => file.lock()?,
                IfBusy::Fail => file.try_lock()?,
            }
            // Check that no other process replaced the file before this process got the lock.
            if Handle::from_file(file.try_clone()?)? == Handle::from_path(&path)? {
                return Ok(Self { path, file: Some(file) });
            }
        }
    }

    /// Returns the locked file, or `None` if [`Self::open`] found no file and [`Self::replace`] has
    /// not yet created one.
    pub fn existing(&self) -> Option<&File> {
        self.file.as_ref()
    }

    /// Replaces the contents atomically, or creates the file if it is missing. The lock is kept.
    ///
    /// An error in the outer `Result` means that the file is unchanged. If [`Self::open`] found no
    /// file and another process has since created one, the error is [`ErrorKind::AlreadyExists`].
    ///
    /// An error in the inner `Result` means that the file has its new contents, but its folder
    /// could not be synced. A power cut may then undo the change.
    pub fn replace(&mut self, contents: &[u8]) -> io::Result<io::Result<()>> {
        let mut draft = Draft::new(&self.path, self.file.is_some())?;
        draft.lock_error.take().map_or(Ok(()), Err)?;
        draft.write(contents)?;
        let Replaced { file, synced } =
            if self.file.is_some() { draft.replace() } else { draft.create() }?;
        self.file = Some(file);
        Ok(synced)
    }
}
