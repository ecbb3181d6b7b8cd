//! What can be wrong with a checkpoint, and how that is said.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::format::FORMAT;
use crate::vocabulary::error::Error;
use crate::vocabulary::sought::Sought;

pub(super) enum Fault {
    NoFile,
    NoFolder(PathBuf),
    InUse,
    Unlockable(io::Error),
    Unreadable(io::Error),
    Unsaved(io::Error),
    /// It does not start as a checkpoint does.
    Foreign,
    Damaged(&'static str),
    Newer {
        format: u64,
        is_intact: bool,
    },
    OtherCall {
        saved: Sought,
        asked: Sought,
    },
    /// With what the file has, and its method if that may be why.
    OtherProblem {
        difference: &'static str,
        method: Option<String>,
    },
}

impl Fault {
    pub fn at(self, path: &Path) -> Error {
        Error::Checkpoint { path: path.to_owned(), reason: self.to_string() }
    }
}

const ANEW: &str = "To start anew, delete it or choose another path";

fn call(sought: Sought) -> &'static str {
    match sought {
        Sought::Minimum => "`solve`",
        Sought::Maximum => "`maximize`",
        Sought::Range => "`range`",
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoFile => write!(f, "must name a file, and not a folder or a device"),
            Self::NoFolder(folder) => {
                write!(f, "cannot be saved: the folder `{}` does not exist", folder.display())
            }
            Self::InUse => write!(f, "is in use by another solve"),
            Self::Unlockable(error) => write!(f, "cannot be locked: {error}"),
            Self::Unreadable(error) => write!(f, "cannot be read: {error}"),
            Self::Unsaved(error) => write!(f, "cannot be saved: {error}"),
            Self::Foreign => {
                write!(f, "is damaged at its start, or is no checkpoint of gopt. {ANEW}")
            }
            Self::Damaged(how) => write!(f, "is damaged: {how}. {ANEW}"),
            Self::Newer { format, is_intact } => write!(
                f,
                "{}has the newer format {format}, and this release of gopt reads up to {FORMAT}",
                if *is_intact { "" } else { "is damaged, or " }
            ),
            Self::OtherCall { saved, asked } => write!(
                f,
                "is for another problem: it was saved by {}, and this is {}. {ANEW}",
                call(*saved),
                call(*asked)
            ),
            Self::OtherProblem { difference, method } => {
                write!(f, "is for another problem: it has {difference}")?;
                if let Some(method) = method {
                    write!(f, ", perhaps only because its method was {method}")?;
                }
                write!(f, ". {ANEW}")
            }
        }
    }
}
