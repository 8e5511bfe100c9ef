//! The file statements with `FILE=`, `LIBRARY=` or `POSIX-FILE=`, and the older POSIX ones.

use std::path::Path;

use ampersat_charset::Charset;
use ampersat_core::ir::{Line, Text};
use ampersat_core::{Context, LineNumber, Rejection};

use super::entry::SetRadix;
use super::settings::key_and_value;
use super::storage::{Location, Placement, Records, without_prefix};
use crate::lower::{Lowered, Lowering};
use crate::problem::Problem;
use crate::selection::addressed;
use crate::syntax::{Pair, Parts, Rule};
use crate::workfile::Opened;
use crate::{Action, DONE, Edt, Performed};

#[derive(Debug, Clone, Copy)]
enum Place {
    File(Text),
    Posix(Text),
    Element { library: Option<Text>, name: Text },
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Any,
    Update,
    New,
    Replace,
}

/// What becomes of the keys of a file that has them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Keys {
    LineNumbers,
    Data,
    Ignored,
}

#[derive(Debug, Clone, Copy, Default)]
struct Operands {
    place: Option<Place>,
    code: Option<Charset>,
    mode: Mode,
    is_isam: bool,
    keys: Option<Keys>,
}

impl Operands {
    /// The named file, or else the one that is open.
    fn location(&self, edt: &Edt, cx: &Context) -> Result<Location, Problem> {
        let text = |text| cx.text_of(text).as_str().trim_matches(' ');
        let parameters = &edt.file().parameters;
        let location = match self.place {
            Some(Place::File(name)) => match text(name).strip_prefix('*') {
                Some(link) => edt.storage.linked(link)?,
                None => Location::of(without_prefix(text(name))),
            },
            Some(Place::Posix(path)) => {
                Location { is_posix: true, code: parameters.code, ..Location::of(text(path)) }
            }
            Some(Place::Element { library, name }) => {
                let library = library.map(|library| Path::new(without_prefix(text(library))));
                let library =
                    library.or(parameters.library.as_deref()).ok_or(Problem::NoLibrary)?;
                Location { is_element: true, ..Location::of(library.join(text(name))) }
            }
            None => edt.file().opened.as_ref().ok_or(Problem::NoFileName)?.location.clone(),
        };
        let is_keyed = location.is_keyed || self.is_isam && self.keys != Some(Keys::Data);
        Ok(Location { code: self.code.or(location.code), is_keyed, ..location })
    }

    /// Checks the mode, and says whether the file exists.
    fn check(
        &self,
        action: &'static str,
        location: &Location,
        cx: &mut Context,
    ) -> Result<bool, Rejection> {
        match (self.mode, location.exists(cx)?) {
            (Mode::Update, false) => {
                Err(location.failure(action, "MODE=UPDATE needs it to exist").into())
            }
            (Mode::New, true) => {
                Err(location.failure(action, "it exists, which MODE=NEW does not allow").into())
            }
            (_, exists) => Ok(exists),
        }
    }

    /// A plain file does not say whether it has keys, so they are taken off only on request.
    fn load(
        &self,
        location: &Location,
        edt: &mut Edt,
        cx: &mut Context,
    ) -> Result<Records, Rejection> {
        let has_keys = location.is_keyed || self.keys.is_some_and(|keys| keys != Keys::Data);
        let records = edt.storage.load(&Location { is_keyed: has_keys, ..location.clone() }, cx)?;
        let records = if has_keys { records.unkeyed() } else { records };
        Ok(Records { keys: records.keys.filter(|_| self.keys != Some(Keys::Ignored)), ..records })
    }
}

#[derive(Debug)]
struct CopyFile {
    operands: Operands,
    /// A line, and whether the records go before it.
    beside: Option<(Line, bool)>,
}

impl Action for CopyFile {
    fn perform(&self, edt: &mut Edt, cx: &mut Context) -> Performed {
        let (location, lines) = (self.operands.location(edt, cx)?, &edt.file().lines);
        let lower = match self.beside {
            Some((line, true)) => lines.step(addressed(line, cx)?, -1),
            Some((line, false)) => Some(addressed(line, cx)?),
            None => lines.last(),
        };
        let records = self.operands.load(&location, edt, cx)?;
        edt.add_records(records, Placement::After(lower.unwrap_or(LineNumber::ZERO)), &location, cx)
            .and(DONE)
    }
}

impl Edt {
    pub(super) fn require_unused(&self) -> Result<(), Problem> {
        if self.file().lines.is_empty() && self.file().opened.is_none() {
            Ok(())
        } else {
            Err(Problem::WorkFileInUse)
        }
    }

    /// Makes a file the one that `@CLOSE` writes, with these records as the work file's lines.
    pub(super) fn open_file(
        &mut self,
        location: Location,
        records: Option<Records>,
        cx: &mut Context,
    ) -> Performed {
        if let Some(records) = records {
            self.add_records(records, Placement::After(LineNumber::ZERO), &location, cx)?;
        }
        self.file_mut().opened = Some(Opened { location, version: self.file().lines.version });
        DONE
    }
}

#[derive(Debug)]
struct Open(Operands);

impl Action for Open {
    fn perform(&self, edt: &mut Edt, cx: &mut Context) -> Performed {
        edt.require_unused()?;
        let mut location = self.0.location(edt, cx)?;
        let is_read = self.0.check("open", &location, cx)? && self.0.mode != Mode::Replace;
        let records = is_read.then(|| self.0.load(&location, edt, cx)).transpose()?;
        location.is_keyed |= records.as_ref().is_some_and(|records| records.keys.is_some());
        edt.open_file(location, records, cx)
    }
}

#[derive(Debug)]
struct WriteFile(Operands);

impl Action for WriteFile {
    fn perform(&self, edt: &mut Edt, cx: &mut Context) -> Performed {
        let location = self.0.location(edt, cx)?;
        self.0.check("write", &location, cx)?;
        edt.write_whole(&location, cx).and(DONE)
    }
}

impl Edt {
    pub(super) fn write_whole(
        &mut self,
        location: &Location,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        let file = &mut self.files[self.current];
        self.storage.save_all(location, file, cx)?;
        if let Some(opened) =
            file.opened.as_mut().filter(|opened| opened.location.path == location.path)
        {
            opened.version = file.lines.version;
        }
        Ok(())
    }
}

#[derive(Debug)]
struct Close {
    operands: Operands,
    writes: bool,
}

impl Action for Close {
    fn perform(&self, edt: &mut Edt, cx: &mut Context) -> Performed {
        if edt.file().opened.is_none() {
            return Err(Problem::NotAllowed("the work file has no file open".to_owned()).into());
        }
        if self.writes {
            edt.write_whole(&self.operands.location(edt, cx)?, cx)?;
        }
        edt.file_mut().reset();
        edt.account(cx).and(DONE)
    }
}

#[derive(Debug)]
struct DeleteFile(Operands);

impl Action for DeleteFile {
    fn perform(&self, edt: &mut Edt, cx: &mut Context) -> Performed {
        self.0.location(edt, cx)?.remove(cx).and(DONE)
    }
}

#[derive(Debug)]
struct InputFile(Operands);

impl Action for InputFile {
    fn perform(&self, edt: &mut Edt, cx: &mut Context) -> Performed {
        let location = self.0.location(edt, cx)?;
        let records = self.0.load(&location, edt, cx)?;
        edt.call_input(&location.name(), records.lines, records.charset, false, cx)
    }
}

#[derive(Clone, Copy)]
enum Key {
    Code,
    Mode,
    Keys,
    Type,
    Print,
}

impl Lowering<'_, '_> {
    /// A path, or the literal or string variable that gives it.
    pub(super) fn path(&mut self, pair: Pair<'_>) -> Lowered<Text> {
        match pair.as_rule() {
            Rule::svar => self.content(pair),
            Rule::characters => Ok(self.literal(&self.unquoted(&pair))),
            _ => Ok(self.literal(pair.as_str())),
        }
    }

    fn place(&mut self, place: Pair<'_>, is_posix: bool) -> Lowered<Place> {
        let mut parts = Parts::of(place);
        let (keyword, first) = (parts.need()?.as_rule(), self.path(parts.need()?)?);
        Ok(match keyword {
            Rule::k_file | Rule::k_posix_file if is_posix || keyword == Rule::k_posix_file => {
                Place::Posix(first)
            }
            _ if is_posix => return Err(Problem::syntax("FILE= is needed here").into()),
            Rule::k_file => Place::File(first),
            Rule::k_element => Place::Element { library: None, name: first },
            _ => {
                parts.has(Rule::k_element);
                Place::Element { library: Some(first), name: self.path(parts.need()?)? }
            }
        })
    }

    /// A place, if there is one, and the settings after it.
    fn file_operands(
        &mut self,
        place: Option<Pair<'_>>,
        parts: &mut Parts<'_>,
        is_posix: bool,
    ) -> Lowered<Operands> {
        let mut operands = Operands {
            place: place.map(|place| self.place(place, is_posix)).transpose()?,
            ..Operands::default()
        };
        while let Some(setting) = parts.accept(Rule::setting) {
            let (key, value) = key_and_value(setting)?;
            let keys = [
                ("CODE", Key::Code),
                ("MODE", Key::Mode),
                ("KEY", Key::Keys),
                ("TYPE", Key::Type),
                ("PRINT", Key::Print),
            ];
            let (key, missing) =
                (self.choice(&key, &keys)?, Problem::MissingOperand.at(self.span(&key)));
            let value = match (key, value) {
                (Key::Print, _) => continue,
                (_, value) => value.ok_or(missing)?,
            };
            match key {
                Key::Code if value.as_str().starts_with('*') => {
                    self.choice(&value, &[("*FILE", ()), ("*EDT", ())])?
                }
                Key::Code => operands.code = Some(self.charset_named(&value)?),
                Key::Mode => {
                    operands.mode = self.choice(
                        &value,
                        &[
                            ("ANY", Mode::Any),
                            ("UPDATE", Mode::Update),
                            ("NEW", Mode::New),
                            ("REPLACE", Mode::Replace),
                        ],
                    )?
                }
                Key::Keys => {
                    operands.keys = Some(self.choice(
                        &value,
                        &[
                            ("LINENUMBER", Keys::LineNumbers),
                            ("DATA", Keys::Data),
                            ("IGNORE", Keys::Ignored),
                        ],
                    )?)
                }
                Key::Type | Key::Print => {
                    operands.is_isam = self.choice(&value, &[("SAM", false), ("ISAM", true)])?
                }
            }
        }
        Ok(operands)
    }

    pub(super) fn copy_file(&mut self, place: Pair<'_>, mut parts: Parts<'_>) -> Lowered {
        let operands = self.file_operands(Some(place), &mut parts, false)?;
        let beside = match parts.next() {
            Some(keyword) => Some((self.line(parts.need()?)?, keyword.as_rule() == Rule::k_before)),
            None => None,
        };
        self.finish(CopyFile { operands, beside })
    }

    pub(super) fn delete_file(&mut self, place: Pair<'_>) -> Lowered {
        let place = Some(self.place(place, false)?);
        self.finish(DeleteFile(Operands { place, ..Operands::default() }))
    }

    pub(super) fn write(&mut self, mut parts: Parts<'_>) -> Lowered {
        let place = parts.accept(Rule::place);
        if place.is_none() && !parts.is_next(Rule::setting) {
            return self.write_sequential(parts);
        }
        let operands = self.file_operands(place, &mut parts, false)?;
        self.finish(WriteFile(operands))
    }

    pub(super) fn open(&mut self, mut parts: Parts<'_>) -> Lowered {
        let Some(place) = parts.accept(Rule::place) else { return self.open_keyed(parts) };
        let operands = self.file_operands(Some(place), &mut parts, false)?;
        self.finish(Open(operands))
    }

    pub(super) fn close(&mut self, mut parts: Parts<'_>) -> Lowered {
        let writes = !parts.has(Rule::k_nowrite);
        let operands = self.file_operands(None, &mut parts, false)?;
        self.finish(Close { operands, writes })
    }

    fn posix_operands(&mut self, mut parts: Parts<'_>, needs_file: bool) -> Lowered<Operands> {
        match parts.accept(Rule::place) {
            None if needs_file => Err(Problem::MissingOperand.into()),
            place => self.file_operands(place, &mut parts, true),
        }
    }

    pub(super) fn xcopy(&mut self, parts: Parts<'_>) -> Lowered {
        let operands = self.posix_operands(parts, true)?;
        self.finish(CopyFile { operands, beside: None })
    }

    pub(super) fn xopen(&mut self, parts: Parts<'_>) -> Lowered {
        let operands = self.posix_operands(parts, true)?;
        self.finish(Open(operands))
    }

    pub(super) fn xwrite(&mut self, parts: Parts<'_>) -> Lowered {
        let operands = self.posix_operands(parts, false)?;
        self.finish(WriteFile(operands))
    }

    pub(super) fn input(&mut self, mut parts: Parts<'_>) -> Lowered {
        if let Some(place) = parts.accept(Rule::place) {
            self.require_outermost("INPUT")?;
            let operands = self.file_operands(Some(place), &mut parts, false)?;
            return self.finish(InputFile(operands));
        }
        if parts.is_next(Rule::old_file) {
            self.require_outermost("INPUT")?;
            return self.input_sequential(parts);
        }
        self.finish(SetRadix(match parts.next().map(|form| form.as_rule()) {
            Some(Rule::k_hex) => Some(16),
            Some(Rule::k_binary) => Some(2),
            _ => None,
        }))
    }
}
