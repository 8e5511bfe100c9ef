//! The files as a git revision has them. The user's `git` is only asked, and changes nothing.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Mutex, OnceLock};

use ampersat_reports::slashed;

use crate::overlay::{Overlay, real_path};
use crate::{Failure, locked};

/// A file that differs from the working tree's.
struct Blob {
    /// Its name for git.
    object: String,
    content: OnceLock<Vec<u8>>,
}

pub(crate) struct Revision {
    top: PathBuf,
    /// By their real paths. A file that the revision lacks has no blob.
    changed: BTreeMap<PathBuf, Option<Blob>>,
    /// Those of them that only one side has.
    pub(crate) come_or_gone: Vec<PathBuf>,
    /// Symbolic links and submodules that differ, and are taken as they are now.
    pub(crate) passed_over: Vec<String>,
    real_paths: Mutex<HashMap<PathBuf, PathBuf>>,
    /// Why the content of a file could not be had.
    failure: OnceLock<String>,
}

fn git<S: AsRef<OsStr>>(folder: &Path, arguments: &[S]) -> Result<Vec<u8>, String> {
    // Git for Windows does not take the `\\?\` of a resolved path.
    let folder = if cfg!(windows) { slashed(folder).into() } else { folder.to_owned() };
    let mut command = Command::new("git");
    command
        .arg("-C")
        .arg(folder)
        .args(arguments)
        .env("GIT_OPTIONAL_LOCKS", "0")
        .stdin(Stdio::null());
    let done = command.output().map_err(|error| format!("cannot run git: {error}"))?;
    let complaint = String::from_utf8_lossy(&done.stderr);
    let complaint =
        complaint.lines().next().unwrap_or("git has failed").trim_start_matches("fatal: ");
    if done.status.success() { Ok(done.stdout) } else { Err(complaint.to_owned()) }
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8_lossy(&bytes).trim_end_matches(['\n', '\r']).to_owned()
}

impl Revision {
    /// The repository is the one that has the `paths`.
    pub(crate) fn open(name: &str, paths: &[PathBuf]) -> Result<Revision, Failure> {
        let usage = |cause: String| Failure::Usage(format!("--since {name}: {cause}"));
        let within = real_path(paths.first().map_or(Path::new(""), |path| path));
        let folder = within.ancestors().find(|path| path.is_dir()).unwrap_or(&within);
        let top = real_path(
            text(git(folder, &["rev-parse", "--show-toplevel"]).map_err(usage)?).as_ref(),
        );
        if let Some(outside) = paths.iter().find(|path| !real_path(path).starts_with(&top)) {
            return Err(usage(format!("{} is outside the repository", slashed(outside))));
        }
        let verified =
            |name: &str| git(&top, &["rev-parse", "--verify", "--end-of-options", name]).map(text);
        let tree = verified(name).and_then(|object| verified(&format!("{object}^{{tree}}")));
        let tree = tree.map_err(|_| usage("git knows no such revision here".to_owned()))?;

        let untracked = git(&top, &["ls-files", "-z", "--others", "--exclude-standard"]).map(text);
        let untracked = untracked.map_err(usage)?;
        let files = untracked.split_terminator('\0').filter(|file| !file.ends_with('/'));
        let mut changed: BTreeMap<_, _> = files.map(|file| (top.join(file), None)).collect();
        let raw = text(
            git(&top, &["diff-index", "--raw", "-z", "--no-renames", &tree, "--"])
                .map_err(usage)?,
        );
        let (mut fields, mut passed_over) = (raw.split_terminator('\0'), Vec::new());
        while let (Some(modes), Some(file)) = (fields.next(), fields.next()) {
            let blob = || Blob { object: format!("{tree}:{file}"), content: OnceLock::new() };
            // Each entry starts with the old and the new mode. That of a plain file starts with 100.
            match [1..4, 8..11].map(|mode| modes.get(mode).unwrap_or_default()) {
                ["100", "100" | "000"] => drop(changed.insert(top.join(file), Some(blob()))),
                ["000", "100"] => drop(changed.insert(top.join(file), None)),
                _ => passed_over.push(file.to_owned()),
            }
        }
        let is_come_or_gone =
            |(path, blob): &(&PathBuf, &Option<Blob>)| blob.is_none() || !path.exists();
        let come_or_gone =
            changed.iter().filter(is_come_or_gone).map(|(path, _)| path.clone()).collect();
        let (real_paths, failure) = Default::default();
        Ok(Revision { top, changed, come_or_gone, passed_over, real_paths, failure })
    }

    fn real(&self, path: &Path) -> PathBuf {
        locked(&self.real_paths).entry(path.to_owned()).or_insert_with(|| real_path(path)).clone()
    }

    pub(crate) fn has_changed(&self, path: &Path) -> bool {
        self.changed.contains_key(&self.real(path))
    }

    pub(crate) fn is_as_now(&self) -> bool {
        self.changed.is_empty()
    }

    /// Whether a file has been added to a folder or removed from it.
    pub(crate) fn has_other_files(&self, folder: &Path) -> bool {
        let folder = self.real(folder);
        self.come_or_gone.iter().any(|file| file.parent() == Some(&folder))
    }

    /// Whether a file is in the working tree only.
    pub(crate) fn lacks(&self, path: &Path) -> bool {
        matches!(self.changed.get(&self.real(path)), Some(None))
    }

    /// Fails if any content that was asked for could not be had.
    pub(crate) fn verdict(&self) -> Result<(), Failure> {
        self.failure.get().cloned().map_or(Ok(()), |cause| Err(Failure::Usage(cause)))
    }
}

impl Overlay for Revision {
    fn below(&self, folder: &Path) -> Vec<(PathBuf, bool)> {
        let folder = self.real(folder);
        let from_there = self.changed.range(folder.clone()..);
        from_there
            .map_while(|(path, blob)| {
                Some((path.strip_prefix(&folder).ok()?.into(), blob.is_some()))
            })
            .collect()
    }

    fn read(&self, path: &Path, limit: usize) -> Option<io::Result<Vec<u8>>> {
        let Some(blob) = self.changed.get(&self.real(path))? else {
            return Some(Err(io::ErrorKind::NotFound.into()));
        };
        // The filters give the line ends and the encoding that a checkout would have.
        let content = blob.content.get_or_init(|| {
            git(&self.top, &["cat-file", "--filters", &blob.object]).unwrap_or_else(|cause| {
                self.failure
                    .get_or_init(|| format!("cannot get the old {}: {cause}", slashed(path)));
                Vec::new()
            })
        });
        Some(ampersat_engine::internal::read_limited(&content[..], content.len() as u64, limit))
    }
}
