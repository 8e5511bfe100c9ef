//! The undo folder and the runs in it.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use cap_std::fs::{DirBuilder, OpenOptions};

use super::log::{FORMAT, Fate, Log, Step, Sum};
use crate::Time;
use crate::confined::{Root, UNDO_FOLDER};
use crate::dir::Dir;
use crate::entry::may_write;
use crate::lock::lock_folder;

const LOG: &str = "log";
const RUNS_KEPT: usize = 10;
const BYTES_KEPT: u64 = 1 << 30;
/// A larger file that was written counts as changed, for a look would cost as much as the write.
const LARGEST_COMPARED: u64 = 8 << 20;

pub(super) struct Store {
    folder: Dir,
    path: PathBuf,
}

/// A run's folder. Its log is locked by the run that writes it, and by an undo that takes it back.
pub(super) struct Run {
    pub(super) number: u64,
    pub(super) folder: Dir,
    pub(super) log: File,
}

impl Store {
    /// The undo folder of a root, if it has one.
    pub(super) fn open(root: &Root) -> io::Result<Option<Store>> {
        match root.dir().symlink_metadata(UNDO_FOLDER) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error),
            Ok(other) if !other.is_dir() => Err(io::Error::other("it is no folder")),
            Ok(_) => {
                let path = root.real_path(UNDO_FOLDER.as_ref());
                Ok(Some(Store { folder: root.dir().open_dir(UNDO_FOLDER)?, path }))
            }
        }
    }

    /// Fails where [`create`](Self::create) or a new run in it would.
    pub(super) fn check_creation(root: &Root) -> io::Result<()> {
        match Store::open(root)? {
            Some(store) => may_write(&store.folder, ".".as_ref(), "it"),
            None => root.check_new_folder(UNDO_FOLDER.as_ref()),
        }
    }

    pub(super) fn create(root: &Root) -> io::Result<Store> {
        let private = &mut DirBuilder::new();
        #[cfg(unix)]
        cap_std::fs::DirBuilderExt::mode(private, 0o700);
        match root.dir().create_dir_with(UNDO_FOLDER, private) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
            _ => {}
        }
        let store = Store::open(root)?.ok_or(ErrorKind::NotFound)?;
        if !store.folder.metadata(".gitignore").is_ok_and(|file| file.len() > 0) {
            store.folder.write(".gitignore", "*\n")?;
        }
        Ok(store)
    }

    /// The numbers of the runs, the last first.
    pub(super) fn numbers(&self) -> io::Result<Vec<u64>> {
        let mut numbers = Vec::new();
        for entry in self.folder.entries()? {
            numbers.extend(entry?.file_name().to_str().and_then(|name| name.parse::<u64>().ok()));
        }
        numbers.sort_unstable_by(|a, b| b.cmp(a));
        Ok(numbers)
    }

    /// A run, unless a kill has left only a folder without a log.
    pub(super) fn run(&self, number: u64) -> io::Result<Option<Run>> {
        let opened = self.folder.open_dir(number.to_string()).and_then(|folder| {
            let log = folder.open_with(LOG, OpenOptions::new().read(true).append(true))?;
            Ok(Run { number, folder, log: log.into_std() })
        });
        match opened {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            opened => opened.map(Some),
        }
    }

    pub(super) fn begin_run(&self) -> io::Result<Run> {
        let _lock = lock_folder(&self.path)?;
        let number = self.numbers()?.first().map_or(1, |last| last.saturating_add(1));
        self.folder.create_dir(number.to_string())?;
        self.folder.write(Path::new(&number.to_string()).join(LOG), "")?;
        let run = self.run(number)?.ok_or(ErrorKind::NotFound)?;
        run.claim();
        let time = Time::now().format("%Y-%m-%d %H:%M:%S");
        Step::Run { format: FORMAT, time }.append_to(&run.log).map(|()| run)
    }

    pub(super) fn remove(&self, run: Run) -> io::Result<()> {
        let _lock = lock_folder(&self.path)?;
        self.remove_under_lock(run)
    }

    /// The log goes first, so that a kill leaves no run that lacks its old content.
    fn remove_under_lock(&self, run: Run) -> io::Result<()> {
        run.folder.remove_file(LOG)?;
        let name = run.number.to_string();
        drop(run);
        self.folder.remove_dir_all(name)
    }

    /// Removes the oldest runs where there are too many or they are too large, but never the last.
    pub(super) fn prune(&self) -> io::Result<()> {
        let _lock = lock_folder(&self.path)?;
        let (mut runs, mut bytes) = (0, 0);
        for number in self.numbers()? {
            let Some(run) = self.run(number)? else {
                self.folder.remove_dir_all(number.to_string())?;
                continue;
            };
            runs += 1;
            for entry in run.folder.entries()? {
                bytes += entry?.metadata()?.len();
            }
            if (runs > RUNS_KEPT || runs > 1 && bytes > BYTES_KEPT) && run.claim() {
                self.remove_under_lock(run)?;
            }
        }
        Ok(())
    }
}

impl Run {
    /// Locks the log, unless another program is using the run. Some file systems have no locks.
    pub(super) fn claim(&self) -> bool {
        !matches!(self.log.try_lock(), Err(TryLockError::WouldBlock))
    }

    /// The log, without the files that are as they were before the run.
    pub(super) fn read(&self, root: &Root) -> io::Result<Log> {
        (&self.log).rewind()?;
        let mut log = Log::read(&self.log)?;
        let is_undoing = log.is_being_undone;
        log.files.retain(|file, fate| {
            let is_back = fate.kept.is_some_and(|kept| is_undoing && !self.has(kept));
            !is_back && !self.is_as_before(file, fate, root).unwrap_or(false)
        });
        Ok(log)
    }

    pub(super) fn has(&self, kept: usize) -> bool {
        self.folder.symlink_metadata(kept.to_string()).is_ok()
    }

    fn is_as_before(&self, file: &Path, fate: &Fate, root: &Root) -> io::Result<bool> {
        let name = fate.kept.map(|kept| PathBuf::from(kept.to_string()));
        let old = || name.as_ref().map_or(Ok(None), |name| Sum::of(&self.folder, name));
        let size = name.as_ref().map(|name| self.folder.symlink_metadata(name)).transpose()?;
        let size = size.map(|old| old.len());
        Ok(match fate.left[..] {
            _ if !fate.is_certain => Sum::of(root.dir(), file)? == old()?,
            [left] if left.map(Sum::size) == size && size <= Some(LARGEST_COMPARED) => {
                left == old()?
            }
            _ => false,
        })
    }
}
