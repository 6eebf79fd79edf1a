//! Replaces or creates a file atomically.
//!
//! The file to be written is called the target. Its new contents go into a temporary file in the
//! same folder, called the draft. The draft is synced to the disk and then renamed to the target.
//!
//! This module uses two operations that some network file systems lack. Each operation has a
//! fallback:
//!
//! - On macOS, syncing uses `F_FULLFSYNC`. If that operation is missing, a plain `fsync` is used.
//! - If several processes try to create the target at once, only one may succeed. That needs a
//!   rename that refuses to overwrite a file. If that kind of rename is missing, a hard link is
//!   used. If hard links are missing too, a plain rename is done under a lock.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{self, Path, PathBuf};

use tempfile::NamedTempFile;

/// The number of random letters and digits that end the name of a draft.
const RANDOM_CHARACTERS: usize = 6;

/// A temporary file that holds the new contents of the target. Dropping the draft removes the file.
#[derive(Debug)]
pub struct Draft {
    target: PathBuf,
    file: NamedTempFile,
    /// The reason why the draft is not locked, if the file system has refused the lock.
    pub lock_error: Option<io::Error>,
}

/// The result of renaming a draft to its target.
#[derive(Debug)]
pub struct Replaced {
    /// The open file of the draft, which is now the target.
    pub file: File,
    /// The result of syncing the folder. If this failed, a power cut may still undo the rename.
    pub synced: io::Result<()>,
}

impl Draft {
    /// Creates an empty draft for `target`, and locks it. If the target exists, the draft gets its
    /// permissions, as far as the file system allows.
    ///
    /// `is_locked` says whether the caller has locked the target. Without a lock, other processes
    /// may be writing drafts too, so the draft gets a random name. With a lock, no other process is
    /// writing a draft, so the name can be the same every time. If a killed process left a draft of
    /// that name, this function removes it.
    pub fn new(target: &Path, is_locked: bool) -> io::Result<Self> {
        let target = follow_links(target)?;
        let folder = target.parent().unwrap_or(&target);
        let prefix = hidden_name(&target, ".new");
        let mut builder = tempfile::Builder::new();
        builder.prefix(&prefix).rand_bytes(if is_locked { 0 } else { RANDOM_CHARACTERS });
        if is_locked {
            let _ = fs::remove_file(folder.join(&prefix));
        }
        let permissions = fs::metadata(&target).map(|old| old.permissions());
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        #[cfg(unix)]
        if let Ok(permissions) = &permissions {
            use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
            options.mode(permissions.mode());
        }
        loop {
            let file = builder.make_in(folder, |path| options.open(path))?;
            let lock_error = file.as_file().lock().err();
            // Before the draft was locked, another process may have taken it for abandoned.
            if file.path().try_exists()? {
                // The umask may have removed some permissions. Many network file systems refuse to
                // change them, and that is no reason to lose the contents.
                let _ = permissions.and_then(|it| file.as_file().set_permissions(it));
                return Ok(Self { target, file, lock_error });
            }
        }
    }

    /// Removes the randomly named drafts of `target` that killed processes have left behind. A
    /// draft that is still being written is locked, and stays.
    pub fn remove_abandoned(target: &Path) {
        let Ok(target) = follow_links(target) else { return };
        let prefix = hidden_name(&target, ".new");
        let is_draft = |entry: &fs::DirEntry| {
            let name = entry.file_name();
            let suffix = name.as_encoded_bytes().strip_prefix(prefix.as_encoded_bytes());
            suffix.is_some_and(|it| {
                it.len() == RANDOM_CHARACTERS && it.iter().all(u8::is_ascii_alphanumeric)
            }) && entry.file_type().is_ok_and(|it| it.is_file())
        };
        let entries = fs::read_dir(target.parent().unwrap_or(&target)).into_iter().flatten();
        for path in entries.flatten().filter(is_draft).map(|entry| entry.path()) {
            if let Ok(file) = File::options().write(true).open(&path)
                && file.try_lock().is_ok()
            {
                let _ = fs::remove_file(path);
            }
        }
    }

    /// Writes `contents` to the draft, and syncs them to the disk.
    pub fn write(&mut self, contents: &[u8]) -> io::Result<()> {
        self.file.as_file_mut().write_all(contents)?;
        sync(self.file.as_file())
    }

    /// Renames the draft over the target. After an error the target is unchanged.
    pub fn replace(self) -> io::Result<Replaced> {
        // On Windows, `fs::rename` can replace an open file, but tempfile's `persist` cannot.
        fs::rename(self.file.path(), &self.target)?;
        let (file, mut name) = self.file.into_parts();
        name.disable_cleanup(true);
        Ok(Replaced { file, synced: sync_folder_of(&self.target) })
    }

    /// Renames the draft to the target. If the target already exists, this method fails with
    /// [`ErrorKind::AlreadyExists`].
    pub fn create(self) -> io::Result<Replaced> {
        let Self { target, file, lock_error } = self;
        match file.persist_noclobber(&target) {
            Ok(file) => Ok(Replaced { file, synced: sync_folder_of(&target) }),
            Err(failed) if cannot_link(&failed.error) => {
                Self { target, file: failed.file, lock_error }.create_by_link()
            }
            Err(failed) => Err(failed.error),
        }
    }

    /// Creates the target as a hard link to the draft. This is the first fallback of
    /// [`Self::create`]. It cannot overwrite a file, because making a link fails if the target
    /// exists.
    fn create_by_link(self) -> io::Result<Replaced> {
        match fs::hard_link(self.file.path(), &self.target) {
            Ok(()) => {
                // `into_file` removes the draft's temporary name, so only the target's name
                // remains.
                let file = self.file.into_file();
                Ok(Replaced { file, synced: sync_folder_of(&self.target) })
            }
            Err(error) if cannot_link(&error) => self.create_under_lock(),
            Err(error) => Err(error),
        }
    }

    /// Checks that the target is missing, and then uses a plain rename. This is the last fallback
    /// of [`Self::create`]. A lock file stops other processes from creating the target between the
    /// check and the rename.
    fn create_under_lock(self) -> io::Result<Replaced> {
        let lock_path = self.target.with_file_name(hidden_name(&self.target, ".lock"));
        let lock = File::options().write(true).create(true).truncate(false).open(&lock_path)?;
        lock.lock()?;
        let created = match self.target.try_exists()? {
            true => Err(ErrorKind::AlreadyExists.into()),
            false => Ok(self.replace()?),
        };
        // After the lock file is removed, another process can create and lock a new file of that
        // name. This is safe: the target exists at this point, so the other process will rename
        // nothing.
        let _ = fs::remove_file(lock_path);
        created
    }
}

/// Returns a name such as `.c.json.new` for the target `c.json`.
fn hidden_name(target: &Path, suffix: &str) -> OsString {
    OsString::from_iter([".".as_ref(), target.file_name().unwrap_or_default(), suffix.as_ref()])
}

/// Whether `error` means that the file system does not have the operation at all.
fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY].map(Some).contains(&error.raw_os_error()) {
        return true;
    }
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
}

/// Whether `error` means that the file system cannot make hard links, or has no rename that refuses
/// to overwrite. "Permission denied" counts too, because Linux returns `EPERM` if a file system has
/// no hard links.
fn cannot_link(error: &io::Error) -> bool {
    is_unsupported(error) || error.kind() == ErrorKind::PermissionDenied
}

/// Waits until the contents of `file` have been stored.
fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| sync_after_error(file, error))
}

/// Handles an `error` from `sync_all`. If the error means "unsupported", this function tries a
/// plain `fsync`. Any other error is returned, because data may have been lost.
///
/// On macOS, `sync_all` uses `F_FULLFSYNC`, which network file systems refuse. A plain `fsync` is
/// the strongest sync that they have.
#[cfg(unix)]
#[allow(unsafe_code, reason = "on macOS the standard library has no plain `fsync`")]
fn sync_after_error(file: &File, error: io::Error) -> io::Result<()> {
    if !is_unsupported(&error) {
        return Err(error);
    }
    // SAFETY: `fsync` takes no pointer, and the descriptor stays open while `file` is borrowed.
    match unsafe { libc::fsync(std::os::fd::AsRawFd::as_raw_fd(file)) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Returns the `error` from `sync_all`, because only Unix has another kind of sync to try.
#[cfg(not(unix))]
fn sync_after_error(_: &File, error: io::Error) -> io::Result<()> {
    Err(error)
}

/// Syncs the folder that contains `path`, so that a rename in the folder survives a power cut. Only
/// Unix can sync a folder, so on other systems this does nothing.
fn sync_folder_of(path: &Path) -> io::Result<()> {
    path.parent().filter(|_| cfg!(unix)).map_or(Ok(()), |folder| sync(&File::open(folder)?))
}

/// Returns the absolute path at which a chain of symbolic links ends. That path need not exist.
pub(super) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    // If the links form a cycle, this limit stops the loop. Linux has the same limit.
    const MAX_LINKS: usize = 40;
    let mut path = path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    Ok(path)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::thread;
    use std::time::Duration;

    use super::*;

    #[test]
    fn each_fallback_lets_exactly_one_of_many_writers_create_the_file() {
        for create in [Draft::create_by_link, Draft::create_under_lock] {
            let folder = tempfile::tempdir().unwrap();
            let target = folder.path().join("c.json");
            let (sender, receiver) = mpsc::channel();
            for writer in 0..8 {
                let mut draft = Draft::new(&target, false).unwrap();
                draft.write(&[writer]).unwrap();
                let sender = sender.clone();
                thread::spawn(move || {
                    sender.send(create(draft).map(|_| writer).map_err(|error| error.kind()))
                });
            }
            let results =
                [(); 8].map(|()| receiver.recv_timeout(Duration::from_secs(120)).unwrap());
            let winners = Vec::from_iter(results.iter().flatten().copied());
            let refused = results.iter().filter(|&&result| result == Err(ErrorKind::AlreadyExists));
            assert_eq!((fs::read(&target).unwrap(), refused.count()), (winners, 7));
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
    }

    #[cfg(unix)]
    #[test]
    fn only_an_unsupported_sync_falls_back() {
        let file = tempfile::tempfile().unwrap();
        let after = |code| sync_after_error(&file, io::Error::from_raw_os_error(code)).is_ok();
        assert_eq!([libc::ENOTSUP, libc::ENOTTY, libc::EINVAL].map(after), [true; 3]);
        assert_eq!([libc::EIO, libc::ENOSPC].map(after), [false; 2]);
    }
}
