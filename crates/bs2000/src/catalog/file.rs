//! A name as a procedure gives it, the file that it stands for, and what can go wrong with that.

use std::path::PathBuf;
use std::{fmt, io};

use ampersat_charset::{ReadError, WriteError};
use ampersat_core::{Context, FileError, Kind, Message, Rejection, slashed};

use crate::codes::{AMP0205, AMP0211, AMP0212};

/// A file as a procedure names it.
#[derive(Debug, Clone, Copy)]
pub enum Name<'a> {
    /// A cataloged file, perhaps with `:catalog:` and `$user.` before it.
    File(&'a str),
    /// A path, whose case counts.
    Posix(&'a str),
    /// A link name, without its asterisk.
    Link(&'a str),
    /// An element of a library.
    Element(Element<'a>),
}

/// An element of a library.
#[derive(Debug, Clone, Copy)]
pub struct Element<'a> {
    /// The library, named as a cataloged file is.
    pub library: &'a str,
    /// The element's own name.
    pub name: &'a str,
    /// Without one, reading takes the highest that exists and writing the highest possible.
    pub version: Option<&'a str>,
    /// Its type, such as `S` or `J`.
    pub kind: &'a str,
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Name::File(name) | Name::Posix(name) => f.write_str(name),
            Name::Link(link) => write!(f, "the link {}", link.to_ascii_uppercase()),
            Name::Element(Element { library, name, version: None, kind }) => {
                write!(f, "{library}({name},{kind})")
            }
            Name::Element(Element { library, name, version: Some(version), kind }) => {
                write!(f, "{library}({name}({version}),{kind})")
            }
        }
    }
}

/// What is to be done with a name. Some names stand for another file when they are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Intent {
    Read,
    Write,
    Remove,
}

impl fmt::Display for Intent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Intent::Read => "read",
            Intent::Write => "write",
            Intent::Remove => "remove",
        })
    }
}

/// The plain file that a name stands for. It need not exist. Two are equal if they are one file.
#[derive(Debug, Clone)]
pub struct File {
    pub(super) path: PathBuf,
    /// All paths that lead to the file have this one identity.
    pub(super) identity: PathBuf,
    pub(super) role: Role,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    /// `*DUMMY`, which is empty and takes anything.
    Dummy,
    /// Its folders are made when it is written. If the file so far holds another element, that
    /// one is first copied to the path given.
    Element {
        displaces: Option<PathBuf>,
    },
}

impl File {
    pub(super) fn is_temporary(&self) -> bool {
        self.path.to_string_lossy().starts_with(['#', '@']) && self.path.iter().count() == 1
    }
}

impl PartialEq for File {
    fn eq(&self, other: &File) -> bool {
        self.identity == other.identity
    }
}

impl fmt::Display for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&slashed(&self.path))
    }
}

pub(super) fn note(text: impl fmt::Display, cx: &mut Context) {
    cx.report(Message::new(AMP0212, text));
}

/// A file that could not be read, written or removed.
#[derive(Debug, thiserror::Error)]
#[error("cannot {intent} {name}: {cause}")]
pub struct Failure {
    intent: Intent,
    name: String,
    /// Why not.
    pub cause: Cause,
}

impl Failure {
    /// The failure to do something with a file or a name.
    pub fn new(intent: Intent, name: impl fmt::Display, cause: impl Into<Cause>) -> Failure {
        Failure { intent, name: name.to_string(), cause: cause.into() }
    }

    /// What it means for the run. BS2000 has write protection too, but perhaps not on this file.
    pub fn kind(&self) -> Kind {
        match &self.cause {
            Cause::Missing | Cause::Exists | Cause::Unbound(_) | Cause::Mode(_) => {
                Kind::Foreseeable
            }
            Cause::Host(error) if error.kind() == io::ErrorKind::PermissionDenied => Kind::Lasting,
            _ => Kind::Shortcoming,
        }
    }
}

/// Why a file could not be read, written or removed.
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    /// There is none. The system's own words for that differ from one to the next.
    #[error("no such file or folder")]
    Missing,
    /// The name is that of another file.
    #[error("it exists already")]
    Exists,
    /// The link name stands for no file.
    #[error("it is not bound; give --link {0}=FILE")]
    Unbound(String),
    /// The statement wants a file that exists, or one that does not.
    #[error("{0}")]
    Mode(&'static str),
    /// The host refused.
    #[error(transparent)]
    Host(io::Error),
    /// The bytes are no records.
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    /// The records do not fit the file's form.
    #[error(transparent)]
    Unfit(WriteError),
    /// Records could be lost.
    #[error("{reason}")]
    Unsafe {
        /// What went wrong before.
        reason: String,
        /// What makes it safe.
        remedy: String,
    },
    /// Anything else.
    #[error("{0}")]
    Other(String),
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Cause {
        if error.kind() == io::ErrorKind::NotFound { Cause::Missing } else { Cause::Host(error) }
    }
}

impl From<FileError> for Cause {
    fn from(error: FileError) -> Cause {
        match error {
            FileError::Io(error) => error.into(),
            FileError::Form(error) => error.into(),
        }
    }
}

impl From<String> for Cause {
    fn from(text: String) -> Cause {
        Cause::Other(text)
    }
}

/// A limit has been reported and has ended the run, so this cause is never shown.
impl From<Rejection> for Cause {
    fn from(_: Rejection) -> Cause {
        Cause::Other("a limit was reached".to_owned())
    }
}

impl From<Failure> for Message {
    fn from(failure: Failure) -> Message {
        match &failure.cause {
            Cause::Unsafe { remedy, .. } => Message::new(AMP0211, &failure).hint(remedy),
            _ => Message::new(AMP0205, &failure).of_kind(failure.kind()),
        }
    }
}
