//! A path that one solve has to itself, and where a file is replaced whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::fault::Fault;

/// The ends of the names of two files beside the checkpoint. That itself cannot carry the lock, as each
/// save replaces it.
const LOCK: &str = ".gopt-lock";
const DRAFT: &str = ".gopt-new";

pub(super) struct Place {
    /// Absolute and without links, so that all names of one file share its lock.
    path: PathBuf,
    /// The system releases it when the process ends, however it does.
    lock: File,
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The one name of the file at `path`, which need not exist.
fn resolved(path: &Path) -> Result<PathBuf, Fault> {
    match path.canonicalize() {
        Ok(real) => return if real.is_file() { Ok(real) } else { Err(Fault::NoFile) },
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(Fault::Unreadable(error)),
    }
    let is_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    let name = path.file_name().filter(|_| !is_folder).ok_or(Fault::NoFile)?;
    let folder = path.parent().filter(|&folder| folder != Path::new("")).unwrap_or(Path::new("."));
    if let Ok(target) = path.read_link() {
        return resolved(&folder.join(target));
    }
    match folder.canonicalize() {
        Ok(folder) => Ok(folder.join(name)),
        Err(error) if error.kind() == ErrorKind::NotFound => Err(Fault::NoFolder(folder.into())),
        Err(error) => Err(Fault::Unsaved(error)),
    }
}

/// Whether `path` still names this open file.
#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let open = file.metadata()?.ino();
    Ok(fs::metadata(path).is_ok_and(|named| named.ino() == open))
}

/// Elsewhere the lock's file is never removed.
#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}

impl Place {
    pub fn claim(path: &Path) -> Result<Self, Fault> {
        let path = resolved(path)?;
        let lock_path = beside(&path, LOCK);
        // A solve that has just ended may have removed the file between its opening and its locking.
        for _ in 0..8 {
            let lock = File::create(&lock_path).map_err(Fault::Unsaved)?;
            lock.try_lock().map_err(|error| match error {
                TryLockError::WouldBlock => Fault::InUse,
                TryLockError::Error(error) => Fault::Unlockable(error),
            })?;
            if is_at(&lock, &lock_path).map_err(Fault::Unlockable)? {
                return Ok(Self { path, lock });
            }
        }
        Err(Fault::InUse)
    }

    /// The file, if there is one.
    pub fn open(&self) -> Result<Option<File>, Fault> {
        match File::open(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            opened => opened.map(Some).map_err(Fault::Unreadable),
        }
    }

    /// Replaces the file by what `write` writes, once all of that is on the disk.
    pub fn replace(&self, write: impl FnOnce(&File) -> io::Result<()>) -> Result<(), Fault> {
        let draft = beside(&self.path, DRAFT);
        let written = File::create(&draft).and_then(|file| {
            // A file that its owner has made private stays so, where the file system allows.
            _ = fs::metadata(&self.path).and_then(|old| file.set_permissions(old.permissions()));
            write(&file).and_then(|()| file.sync_all())
        });
        if let Err(error) = written.and_then(|()| fs::rename(&draft, &self.path)) {
            _ = fs::remove_file(&draft);
            return Err(Fault::Unsaved(error));
        }
        // Not every system can sync a folder. Without it a power cut may bring back the file before, whole.
        _ = self.path.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        if cfg!(unix) {
            _ = fs::remove_file(beside(&self.path, LOCK));
        }
        // Closing is not enough while a child process has the handle too.
        _ = self.lock.unlock();
    }
}
