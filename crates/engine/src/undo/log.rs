//! The log of one run: a line of JSON for each step, written before the step is taken.
//!
//! Users keep these files, so every format must stay readable.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use ampersat_core::slashed;
use serde::{Deserialize, Serialize, Serializer};

use crate::dir::Dir;

pub(super) const FORMAT: u32 = 1;

/// What a file holds, in short.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sum {
    size: u64,
    crc32: u32,
}

impl Sum {
    pub(super) fn size(self) -> u64 {
        self.size
    }

    /// The sum of a file, if it exists. A symbolic link holds the name that it leads to.
    pub(super) fn of(folder: &Dir, file: &Path) -> io::Result<Option<Sum>> {
        let mut out = Summing::new(io::sink());
        match folder.symlink_metadata(file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(error),
            Ok(link) if link.is_symlink() => {
                out.write_all(folder.read_link_contents(file)?.as_os_str().as_encoded_bytes())?;
            }
            Ok(plain) if plain.is_file() => drop(io::copy(&mut folder.open(file)?, &mut out)?),
            Ok(_) => return Err(io::Error::other("it is not an ordinary file")),
        }
        Ok(Some(out.sum))
    }
}

/// A writer that sums what passes through it.
pub(crate) struct Summing<W> {
    out: W,
    pub(crate) sum: Sum,
}

impl<W> Summing<W> {
    pub(crate) fn new(out: W) -> Summing<W> {
        Summing { out, sum: Sum::default() }
    }
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(bytes)?;
        let mut hasher = crc32fast::Hasher::new_with_initial(self.sum.crc32);
        hasher.update(bytes);
        self.sum = Sum { size: self.sum.size + bytes.len() as u64, crc32: hasher.finalize() };
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A run on Windows can be taken back on another system.
fn with_slashes<S: Serializer>(path: &Path, out: S) -> Result<S::Ok, S::Error> {
    if path.to_str().is_some() { slashed(path).serialize(out) } else { path.serialize(out) }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Step {
    /// The first line.
    Run { format: u32, time: String },
    /// A file is about to get this content, or to be removed. Its first change gives the number of
    /// its old content, if it had any.
    Change {
        #[serde(serialize_with = "with_slashes")]
        file: PathBuf,
        kept: Option<usize>,
        after: Option<Sum>,
    },
    /// The change on the line before has been made.
    Done,
    /// A folder is about to be made.
    Folder(#[serde(serialize_with = "with_slashes")] PathBuf),
    /// Taking the run back has begun.
    Undoing,
}

impl Step {
    /// Each step starts a line, so one that a full disk has cut off spoils no other.
    pub(super) fn append_to(&self, mut log: &File) -> io::Result<()> {
        log.write_all(format!("\n{}", serde_json::to_string(self)?).as_bytes())
    }
}

/// What a run did to one file.
pub(super) struct Fate {
    /// The number of its old content, unless the run made it.
    pub(super) kept: Option<usize>,
    /// What the run left. There are several where it failed or was killed in a change.
    pub(super) left: Vec<Option<Sum>>,
    /// Whether a change is known to have been made.
    pub(super) is_certain: bool,
}

/// What a log says.
#[derive(Default)]
pub(super) struct Log {
    pub(super) time: String,
    pub(super) files: BTreeMap<PathBuf, Fate>,
    pub(super) folders: Vec<PathBuf>,
    /// The last change and its content, if the run was killed in it.
    pub(super) unfinished: Option<(PathBuf, Option<Sum>)>,
    pub(super) is_being_undone: bool,
}

impl Log {
    pub(super) fn read(mut file: impl Read) -> io::Result<Log> {
        let (mut log, mut bytes) = (Log::default(), Vec::new());
        file.read_to_end(&mut bytes)?;
        for line in bytes.split(|&byte| byte == b'\n') {
            let step = match serde_json::from_slice(line) {
                Err(error) if error.is_eof() => continue,
                step => step.map_err(|_| io::Error::other("its log is damaged"))?,
            };
            match step {
                Step::Run { format: FORMAT, time } => log.time = time,
                Step::Run { format, .. } => {
                    let text = format!("it has the format {format}, which needs a later release");
                    return Err(io::Error::other(text));
                }
                Step::Change { file, kept, after } => {
                    let first = Fate { kept, left: Vec::new(), is_certain: false };
                    log.files.entry(file.clone()).or_insert(first).left.push(after);
                    log.unfinished = Some((file, after));
                }
                Step::Done => {
                    if let Some((file, after)) = log.unfinished.take()
                        && let Some(fate) = log.files.get_mut(&file)
                    {
                        (fate.left, fate.is_certain) = (vec![after], true);
                    }
                }
                Step::Folder(folder) => log.folders.push(folder),
                Step::Undoing => log.is_being_undone = true,
            }
        }
        Ok(log)
    }
}
