//! A file that only one process at a time may read and replace.
//!
//! The lock is held on an empty *lock file* beside it, which the holder removes when it is done. So
//! after a process has got the lock, it checks that the lock file is still there, and otherwise tries
//! again. A lock file that a killed process has left is not locked, and is simply used again.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::atomic::{replace, resolve};

/// What to do if another process holds the lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfBusy {
    /// Wait until the lock is free.
    Wait,
    /// Fail with [`ErrorKind::WouldBlock`].
    Fail,
}

/// The path of a file, which is locked until this value is dropped. The file need not exist.
#[derive(Debug)]
pub struct LockedFile {
    path: PathBuf,
    lock_path: PathBuf,
    _lock: Handle,
}

impl LockedFile {
    pub fn lock(path: &Path, if_busy: IfBusy) -> io::Result<Self> {
        let path = resolve(path)?;
        if fs::metadata(&path).is_ok_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        let name = path.file_name().unwrap_or_default();
        let lock_path = path.with_file_name(OsString::from_iter([
            ".".as_ref(),
            name,
            ".collatz-lock".as_ref(),
        ]));
        loop {
            let Some(lock) = open_lock_file(&lock_path)? else { continue };
            match if_busy {
                IfBusy::Wait => lock.lock()?,
                IfBusy::Fail => lock.try_lock()?,
            }
            let lock = Handle::from_file(lock)?;
            if Handle::from_path(&lock_path).is_ok_and(|current| current == lock) {
                return Ok(Self { path, lock_path, _lock: lock });
            }
        }
    }

    /// Opens the file, or returns `None` if it does not exist. Fails if it may not be changed.
    pub fn open(&self) -> io::Result<Option<File>> {
        none_if_missing(File::options().read(true).write(true).open(&self.path))
    }

    /// Works like [`replace`].
    pub fn replace(&self, contents: &[u8]) -> io::Result<io::Result<()>> {
        replace(&self.path, contents)
    }
}

impl Drop for LockedFile {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.lock_path);
    }
}

/// Creates or opens a lock file. Returns `None` if its holder has just removed it.
fn open_lock_file(path: &Path) -> io::Result<Option<File>> {
    match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists && !path.is_symlink() => {
            // Network file systems lock only a file that is open for writing.
            none_if_missing(File::options().write(true).open(path).or_else(|_| File::open(path)))
        }
        created => {
            // Another user must be able to take the lock, if this process is killed.
            #[cfg(unix)]
            if let Ok(file) = &created {
                let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
            }
            created.map(Some)
        }
    }
}

fn none_if_missing(opened: io::Result<File>) -> io::Result<Option<File>> {
    match opened {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        opened => opened.map(Some),
    }
}
