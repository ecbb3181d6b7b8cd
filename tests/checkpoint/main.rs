//! Checkpoints: a search that is stopped or killed goes on, and a file that will not do is refused.

mod files;
#[cfg(unix)]
mod kills;
mod resume;

use std::path::PathBuf;

use tempfile::TempDir;

/// A path in a folder of its own, which is removed when the second is dropped.
fn scratch() -> (PathBuf, TempDir) {
    let folder = TempDir::new().unwrap();
    (folder.path().join("search.gopt"), folder)
}
