//! Replaces or creates a file atomically, through the crate atomic-write-file.
//!
//! The new contents go into a *draft* in the same folder, which is synced to the disk and then
//! renamed. On Linux the draft has no name while it is written, so a crash leaves nothing behind.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{self, Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use same_file::Handle;

/// Gives the file at `path` the new `contents`. If `path` is a symbolic link, the link stays.
///
/// An error in the outer `Result` means that the file is unchanged. An error in the inner `Result`
/// means that the file has its new contents, but its folder could not be synced. A power cut may
/// then undo the change.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<io::Result<()>> {
    let path = resolve(path)?;
    let mut draft = open_draft(&path)?;
    draft.write_all(contents)?;
    let written = Handle::from_file(draft.try_clone()?)?;
    match draft.commit() {
        Err(error) if Handle::from_path(&path).ok() != Some(written) => Err(error),
        synced => Ok(synced),
    }
}

/// Checks that [`replace`] may write to `path`, and changes nothing.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    let path = resolve(path)?;
    if path.exists() {
        File::options().write(true).open(&path)?;
    }
    open_draft(&path).map(drop)
}

/// Opens a draft that has the owner, the group and the mode of the file at `path`, as far as the
/// system allows. The crate would fail if it could not keep them, and that is no reason to lose the
/// contents.
#[cfg(unix)]
fn open_draft(path: &Path) -> io::Result<AtomicWriteFile> {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};

    use atomic_write_file::unix::OpenOptionsExt as _;

    let Ok(old) = fs::metadata(path) else { return AtomicWriteFile::open(path) };
    let mut options = AtomicWriteFile::options();
    let draft = options.preserve_mode(false).preserve_owner(false).mode(old.mode()).open(path)?;
    let _ = fchown(draft.as_file(), None, Some(old.gid()));
    let _ = draft.set_permissions(old.permissions());
    let _ = fchown(draft.as_file(), Some(old.uid()), None);
    Ok(draft)
}

#[cfg(not(unix))]
fn open_draft(path: &Path) -> io::Result<AtomicWriteFile> {
    AtomicWriteFile::open(path)
}

/// Returns the one spelling of `path` that has no symbolic link. Only the folder must exist.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    // If the links form a cycle, this limit stops the loop. Linux has the same limit.
    const MAX_LINKS: usize = 40;
    let mut path = path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => Ok(folder.canonicalize()?.join(name)),
        _ => Ok(path),
    }
}

/// Whether `a` and `b` name the same file, which need not exist yet.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    // Comparing the files opens them, which would wait for ever on a FIFO.
    resolve(a).is_ok_and(|a| resolve(b).is_ok_and(|b| a == b))
        || a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}
