//! A file that one process at a time may replace, atomically and durably.
//!
//! The lock is on the file itself, so none is left behind by a crash. A replacement is locked
//! before it takes the name, and whoever gets a lock checks that the file still has the name.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::draft::follow_links;
use super::{Draft, Replaced};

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

    pub fn existing(&self) -> Option<&File> {
        self.file.as_ref()
    }

    /// Replaces the contents, or leaves them as they were. If the file was missing and another
    /// process has created it since, this fails with [`ErrorKind::AlreadyExists`].
    ///
    /// The inner result says whether the new contents are sure to outlast a power cut.
    pub fn replace(&mut self, contents: &[u8]) -> io::Result<io::Result<()>> {
        let mut draft = Draft::new(&self.path, self.file.is_some())?;
        draft.write(contents)?.lock()?;
        let Replaced { file, synced } =
            if self.file.is_some() { draft.replace() } else { draft.create() }?;
        self.file = Some(file);
        Ok(synced)
    }
}
