//! EDT's files as plain files: their names, and reading and writing whole ones.

use std::borrow::Cow;
use std::io;
use std::path::{Component, Path, PathBuf};

use ampersat_charset::{Charset, Form, Lines, ReadError, WriteError};
use ampersat_core::{Context, Fault, LineNumber, Message, Options, Rejection, codes};
use foldhash::HashMap;

use crate::columns::{offset_after, width};
use crate::problem::Problem;
use crate::rules::LONGEST;
use crate::selection::converted;
use crate::workfile::{ALL, WorkFile};
use crate::{Edt, layout, source};

const KEY_LENGTH: usize = 8;

/// A file, and how its records are to be taken.
#[derive(Debug, Clone, Default)]
pub(crate) struct Location {
    pub(super) path: PathBuf,
    /// The character set that `CODE=` names.
    pub(super) code: Option<Charset>,
    /// With a code, a POSIX file is exactly the bytes of that set.
    pub(super) is_posix: bool,
    /// Its library is made when it is written.
    pub(super) is_element: bool,
    /// Each record starts with its line number.
    pub(super) is_keyed: bool,
}

impl Location {
    pub(super) fn of(path: impl AsRef<Path>) -> Location {
        let path = path.as_ref().components().filter(|part| *part != Component::CurDir).collect();
        Location { path, ..Location::default() }
    }

    pub(crate) fn name(&self) -> String {
        self.path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    }

    pub(super) fn failure(&self, action: &'static str, cause: impl ToString) -> Problem {
        Problem::File(action, self.name(), cause.to_string())
    }

    fn io_failure(&self, action: &'static str, error: &io::Error) -> Problem {
        match error.kind() {
            // The system's own words differ from one to the next.
            io::ErrorKind::NotFound => self.failure(action, "no such file or folder"),
            _ => self.failure(action, error),
        }
    }

    pub(super) fn exists(&self, cx: &mut Context) -> Result<bool, Rejection> {
        cx.spend(ACCESS_WORK)?;
        Ok(cx.host().exists(&self.path).map_err(|error| self.io_failure("find", &error))?)
    }

    pub(super) fn remove(&self, cx: &mut Context) -> Result<(), Rejection> {
        cx.spend(ACCESS_WORK)?;
        Ok(cx.host().remove(&self.path).map_err(|error| self.io_failure("remove", &error))?)
    }
}

/// The work of opening a file. Replacing one waits for the disk, and counts for more.
const ACCESS_WORK: usize = 2000;
const REPLACE_WORK: usize = 50_000;

/// A BS2000 file name without its catalog and its user.
pub(super) fn without_prefix(name: &str) -> &str {
    let name =
        name.strip_prefix(':').and_then(|rest| rest.split_once(':')).map_or(name, |(_, rest)| rest);
    name.strip_prefix('$').and_then(|rest| rest.split_once('.')).map_or(name, |(_, rest)| rest)
}

/// A record's key as a line number, and the rest.
pub(super) fn split_key(record: &str) -> Option<(LineNumber, &str)> {
    let (key, rest) = record
        .split_at_checked(KEY_LENGTH)
        .filter(|(key, _)| key.bytes().all(|byte| byte.is_ascii_digit()))?;
    Some((LineNumber::new(key.parse().ok()?)?, rest))
}

/// Records that have been read.
pub(super) struct Records {
    pub(super) lines: Lines,
    pub(super) charset: Charset,
    /// Their line numbers, if they have their own.
    pub(super) keys: Option<Vec<LineNumber>>,
    /// Whether the file had more than this.
    pub(super) is_cut: bool,
}

impl Records {
    /// Takes the keys off, if every record has one.
    pub(super) fn unkeyed(self) -> Records {
        let Some(keys) = self.lines.iter().map(|record| Some(split_key(record)?.0)).collect()
        else {
            return self;
        };
        Records {
            lines: self.lines.iter().map(|record| &record[KEY_LENGTH..]).collect(),
            keys: Some(keys),
            ..self
        }
    }

    /// Drops the records that are too short for a key; any other must have one.
    pub(super) fn require_keys(self, location: &Location) -> Result<Records, Problem> {
        let is_long = |record: &&str| width(record) >= KEY_LENGTH;
        match self.lines.iter().position(|record| is_long(&record) && split_key(record).is_none()) {
            Some(index) => Err(location.failure(
                "read",
                format!("record {} does not start with a key of 8 digits", index + 1),
            )),
            None => Ok(Records { lines: self.lines.iter().filter(is_long).collect(), ..self }),
        }
    }
}

pub(crate) struct Storage {
    links: HashMap<String, PathBuf>,
    /// How each file that has been read was stored, so that it is written back the same.
    forms: HashMap<PathBuf, (Form, Option<Charset>)>,
    pub(super) global_name: Option<String>,
}

impl Storage {
    pub(crate) fn new(options: &Options) -> Result<Storage, Message> {
        let link = |link: &str| {
            let (name, file) = link.split_once('=').ok_or_else(|| {
                Message::new(codes::AMP0010, format!("--link {link}: write NAME=FILE"))
            })?;
            Ok((name.trim_start_matches('*').to_ascii_uppercase(), file.into()))
        };
        Ok(Storage {
            links: options.values("link").map(link).collect::<Result<_, Message>>()?,
            forms: HashMap::default(),
            global_name: None,
        })
    }

    pub(super) fn linked(&self, link: &str) -> Result<Location, Problem> {
        let link = link.to_ascii_uppercase();
        let unbound = || {
            Problem::File(
                "find",
                format!("the link {link}"),
                format!("bind it with --link {link}=FILE"),
            )
        };
        self.links.get(&link).map(Location::of).ok_or_else(unbound)
    }

    pub(super) fn load(
        &mut self,
        location: &Location,
        cx: &mut Context,
    ) -> Result<Records, Rejection> {
        let limit = cx.options().limits.file_size;
        let bytes = cx
            .host()
            .read(&location.path, limit)
            .map_err(|error| location.io_failure("read", &error))?;
        cx.spend(ACCESS_WORK + bytes.len() / 16)?;
        let exact = location.code.filter(|_| location.is_posix);
        let (mut lines, form) = match exact {
            Some(code) => {
                ampersat_charset::read_exactly(bytes, code).map_err(|error| match error {
                    ReadError::Invalid { .. } => Problem::InvalidBytes(code),
                    other => location.failure("read", other),
                })?
            }
            None => cx.decode(bytes).map_err(|error| location.failure("read", error))?,
        };
        cx.spend(2 * lines.len())?;
        self.forms.insert(location.path.clone(), (form, exact));

        let (charset, missing) =
            exact.map_or_else(|| source::charset_of(&lines, cx), |code| (code, None));
        missing.into_iter().for_each(|(_, character)| {
            cx.report(source::counts_as_utf8(&location.name(), character, cx))
        });
        let longest = LONGEST + if location.is_keyed { KEY_LENGTH } else { 0 };
        let first_overlong = || lines.iter().position(|record| width(record) > longest);
        let overlong = (lines.longest() > longest).then(first_overlong).flatten();
        match overlong {
            Some(index) if location.is_posix => {
                cx.report(Problem::RecordCut(index + 1));
                lines =
                    lines.iter().map(|record| &record[..offset_after(record, LONGEST)]).collect();
            }
            Some(index) => {
                return Err(location
                    .failure("read", format!("record {} has more than 32768 characters", index + 1))
                    .into());
            }
            None => {}
        }
        Ok(Records { lines, charset, keys: None, is_cut: overlong.is_some() })
    }

    /// Replaces a file by `count` records.
    pub(super) fn save<'a>(
        &self,
        location: &Location,
        count: usize,
        records: impl Iterator<Item = Cow<'a, str>> + Clone,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        let exact = location.code.filter(|_| location.is_posix);
        let form = match self.forms.get(&location.path) {
            Some((form, read_as)) if exact.is_none() || exact == *read_as => form.clone(),
            _ => exact.map_or_else(|| Form::new(&cx.storage()), Form::exactly),
        };
        let (charset, substitute) = (location.code.or(form.charset()), cx.rules().substitute);
        if let Some(code) = location.code.filter(|_| substitute.is_none())
            && let Some(missing) = records.clone().find_map(|record| code.first_missing(&record))
        {
            return cx.fault(Fault::MissingCharacter(missing, code)).map(drop);
        }
        let fitted = records.map(|record| match charset.zip(substitute) {
            Some((charset, substitute)) if charset.first_missing(&record).is_some() => record
                .chars()
                .map(|character| if charset.contains(character) { character } else { substitute })
                .collect(),
            _ => record,
        });

        cx.spend(REPLACE_WORK + 2 * count)?;
        if let Some(library) = location.path.parent().filter(|_| location.is_element) {
            cx.host()
                .create_folder(library)
                .map_err(|error| location.io_failure("write", &error))?;
        }
        let (limit, mut size, mut refusal) = (cx.options().limits.memory, 0, None);
        let written = cx.host().write(&location.path, &mut |out| {
            // Ranges may repeat, so a file can be far larger than its work file.
            let within_limit = fitted.clone().take_while(|record| {
                size += record.len();
                size <= limit
            });
            match form.write(count, within_limit, out) {
                Ok(()) if size > limit => {
                    Err(io::Error::other("it would be larger than --max-memory"))
                }
                Ok(()) => Ok(()),
                Err(WriteError::Io(error)) => Err(error),
                Err(other) => Err(io::Error::other(refusal.insert(other).to_string())),
            }
        });
        cx.spend(size / 16)?;
        match (written, refusal) {
            (_, Some(refusal @ WriteError::Character { .. })) => {
                Err(Message::new(crate::codes::EDT5453, location.failure("write", refusal)).into())
            }
            (written, _) => Ok(written.map_err(|error| location.io_failure("write", &error))?),
        }
    }

    /// Replaces a file by a whole work file.
    pub(super) fn save_all(
        &self,
        location: &Location,
        file: &WorkFile,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        file.require_complete(location)?;
        let records = file
            .lines
            .range(ALL)
            .map(|line| keyed_if(location.is_keyed, line.number, line.text.into()));
        self.save(location, file.lines.len(), records, cx)
    }
}

pub(super) fn keyed_if(is_keyed: bool, number: LineNumber, text: Cow<'_, str>) -> Cow<'_, str> {
    if is_keyed { (layout::key(number) + &text).into() } else { text }
}

impl WorkFile {
    /// An error does not end a procedure, so this keeps it from replacing a file by its first part.
    pub(super) fn require_complete(&self, location: &Location) -> Result<(), Problem> {
        match self.incomplete.contains(&location.path) {
            true => Err(location.failure(
                "write",
                "the work file holds only a part of it, and the rest would be lost",
            )),
            false => Ok(()),
        }
    }
}

/// How the records of a file get their line numbers, unless they have keys.
#[derive(Debug, Clone, Copy)]
pub(super) enum Placement {
    AtCurrent,
    After(LineNumber),
}

impl Edt {
    /// Puts records into the current work file. If a character cannot be converted, none go in.
    pub(super) fn add_records(
        &mut self,
        mut records: Records,
        placement: Placement,
        from: &Location,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        let (count, charset) =
            (records.lines.len(), self.file().charset.unwrap_or(records.charset));
        if count == 0 {
            return Ok(());
        }
        if charset != records.charset && charset.first_missing(records.lines.buffer()).is_some() {
            records.lines = records
                .lines
                .iter()
                .map(|record| converted(record, charset, cx))
                .collect::<Result<_, _>>()?;
        }
        cx.hold(self.footprint() + records.lines.footprint() + count * 64)?;
        cx.spend(if self.file().lines.is_empty() { 2 } else { 8 } * count)?;

        let (highest, file) = (self.file().lines.last(), self.file_mut());
        let numbering = match (placement, &records.keys) {
            (Placement::After(lower), None) => {
                let (numbering, pushed) = file.make_room(lower, count)?;
                cx.spend(20 * pushed).map(|()| numbering)?
            }
            _ => file.at_current(),
        };
        let fits = records.keys.is_some() || numbering.room() >= count;
        let (buffer, bounds) = records.lines.into_parts();
        file.charset = Some(charset);
        let goes_on_after = records.keys.is_none() && matches!(placement, Placement::AtCurrent);
        match records.keys {
            Some(keys) => file.lines.adopt(buffer, keys.into_iter().zip(bounds)),
            None => file.lines.adopt(buffer, numbering.zip(bounds)),
        }
        match numbering.take(count).last().filter(|_| goes_on_after) {
            // At the very end of the numbers, the next data line reports that.
            Some(last) => drop(file.continue_after(last)),
            None => file.follow_highest(highest),
        }
        if (records.is_cut || !fits) && !file.incomplete.contains(&from.path) {
            file.incomplete.push(from.path.clone());
        }
        if fits { self.account(cx) } else { Err(Problem::NumbersExhausted.into()) }
    }
}
