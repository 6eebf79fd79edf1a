//! A file that only one process at a time may read and replace.
//!
//! The lock is held on the file itself, so a crash leaves no stale lock behind. Replacing the file
//! gives its name to a new file, and two rules keep the lock valid across that change. A writer locks
//! the new file before it renames it. A process that gets a lock checks that the locked file still
//! has the name, and otherwise tries again.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::draft::follow_links;
use super::{Draft, Replaced};

/// What to do if another process holds the lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfBusy {
    Wait,
    /// Fail with [`ErrorKind::WouldBlock`].
    Fail,
}

#[derive(Debug)]
pub struct LockedFile {
    path: PathBuf,
    /// `None` until the file exists.
    file: Option<File>,
}

impl LockedFile {
    pub fn open(path: &Path, if_busy: IfBusy) -> io::Result<Self> {
        let path = follow_links(path)?;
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
            if Handle::from_file(file.try_clone()?)? == Handle::from_path(&path)? {
                return Ok(Self { path, file: Some(file) });
            }
        }
    }

    /// Returns the locked file, or `None` if it does not exist yet.
    pub fn existing(&self) -> Option<&File> {
        self.file.as_ref()
    }

    /// Replaces the contents, or leaves them as they were. If the file was missing and another
    /// process has created it since, this fails with [`ErrorKind::AlreadyExists`].
    ///
    /// The inner result says whether the new contents are sure to survive a power cut.
    pub fn replace(&mut self, contents: &[u8]) -> io::Result<io::Result<()>> {
        let mut draft = Draft::new(&self.path, self.file.is_some())?;
        draft.write(contents)?.lock()?;
        let Replaced { file, synced } =
            if self.file.is_some() { draft.replace() } else { draft.create() }?;
        self.file = Some(file);
        Ok(synced)
    }
}
