use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{self, Path, PathBuf};

use tempfile::NamedTempFile;

/// New contents for a file, kept beside it until they are whole. Dropping them removes them.
#[derive(Debug)]
pub struct Draft {
    target: PathBuf,
    file: NamedTempFile,
}

/// A file that has its new contents.
#[derive(Debug)]
pub struct Replaced {
    pub file: File,
    /// If the folder could not be synced, a power cut may yet bring the old contents back.
    pub synced: io::Result<()>,
}

impl Draft {
    /// Whoever has `is_locked` the target gets one fixed name, so that kills cannot leave more than
    /// one draft behind.
    pub fn new(target: &Path, is_locked: bool) -> io::Result<Self> {
        let target: PathBuf = follow_links(target)?;
        let folder: &Path = target.parent().unwrap_or(&target);
        let name: OsString = target.file_name().unwrap_or_default().to_owned();
        let prefix = OsString::from_iter([".".into(), name, ".new".into()]);
        let mut builder = tempfile::Builder::new();
        builder.prefix(&prefix);
        if is_locked {
            builder.rand_bytes(0);
            let _ = fs::remove_file(folder.join(&prefix));
        }
        let file: NamedTempFile = builder.make_in(folder, |path| File::create_new(path))?;
        if let Ok(old) = fs::metadata(&target) {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self { target, file })
    }

    pub fn write(&mut self, contents: &[u8]) -> io::Result<&File> {
        self.file.as_file_mut().write_all(contents)?;
        self.file.as_file().sync_all()?;
        Ok(self.file.as_file())
    }

    /// Takes the target's name. After an error the target is as it was.
    pub fn replace(self) -> io::Result<Replaced> {
        // On Windows this can replace a file that is open, which tempfile's `persist` cannot.
        fs::rename(self.file.path(), &self.target)?;
        let (file, mut name) = self.file.into_parts();
        name.disable_cleanup(true);
        Ok(Replaced { file, synced: sync_folder_of(&self.target) })
    }

    /// Takes the target's name, or fails with [`io::ErrorKind::AlreadyExists`].
    pub fn create(self) -> io::Result<Replaced> {
        let file: File = self.file.persist_noclobber(&self.target)?;
        Ok(Replaced { file, synced: sync_folder_of(&self.target) })
    }
}

fn sync_folder_of(path: &Path) -> io::Result<()> {
    path.parent().filter(|_| cfg!(unix)).map_or(Ok(()), |folder| File::open(folder)?.sync_all())
}

/// The absolute path that a chain of symbolic links ends at, whether that exists or not.
pub(super) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    // As many as Linux follows.
    const MAX_LINKS: usize = 40;
    let mut path: PathBuf = path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    Ok(path)
}
