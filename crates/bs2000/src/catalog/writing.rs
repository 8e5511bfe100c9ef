//! Replacing and removing a file.

use std::borrow::Cow;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::rc::Rc;

use ampersat_charset::{Charset, Form, ReadError, WriteError};
use ampersat_core::{Context, Detail, cost, doubt, inner, slashed};

use super::file::{Cause, Failure, File, Intent, Role, note};
use super::forms::{self, Coding, Provenance};
use super::{Catalog, Seen, folders, guard, reading};

/// What a file is to hold.
pub struct Content<'a, I> {
    /// The records. They are gone through more than once.
    pub records: I,
    /// How many they are.
    pub count: usize,
    /// What the statement says about the character set.
    pub coding: Coding,
    /// Where the records have come from.
    pub provenance: &'a Provenance,
    /// Whether a doubt has no bearing on them, as they only add to the file or are older than it.
    pub is_beyond_doubt: bool,
}

/// The form of a file that the run has not read, if it has one that can be kept.
fn stored_form(file: &File, cx: &mut Context) -> Result<Option<Form>, Cause> {
    let cause = match reading::decode(file, Coding::Detected, false, cx) {
        Ok((_, form)) => return Ok(form),
        Err(cause) => cause,
    };
    let has_no_form = match &cause {
        Cause::Unreadable(error) => matches!(
            error,
            ReadError::Binary | ReadError::Invalid { .. } | ReadError::LongRecord(_)
        ),
        Cause::Host(error) => error.kind() == ErrorKind::PermissionDenied,
        _ => false,
    };
    if !has_no_form {
        return Err(format!("its form cannot be told, and so not be kept: {cause}").into());
    }
    note(format!("{file} is written as a new file, for it has no form to keep: {cause}"), cx);
    Ok(None)
}

/// A record with the substitute, if there is one, for each character that the set lacks.
#[inline]
fn fitted(record: Cow<'_, str>, set: Option<Charset>, substitute: Option<char>) -> Cow<'_, str> {
    match set.zip(substitute) {
        Some((set, substitute)) if set.first_missing(&record).is_some() => {
            record.chars().map(|own| if set.contains(own) { own } else { substitute }).collect()
        }
        _ => record,
    }
}

/// Ranges may repeat and records be padded, so a file can be far larger than what the run holds.
struct Bounded<'a> {
    out: &'a mut dyn Write,
    size: &'a mut usize,
    limit: usize,
}

impl Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        *self.size += bytes.len();
        if *self.size > self.limit {
            return Err(io::Error::other("it would be larger than --max-memory"));
        }
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn write<'a>(
    file: &File,
    form: &Form,
    content: Content<'_, impl Iterator<Item = Cow<'a, str>> + Clone>,
    cx: &mut Context,
) -> Result<(), Cause> {
    let set = match content.coding {
        Coding::Exact(set) | Coding::Cataloged(set) => Some(set),
        _ => form.charset(),
    };
    let substitute = cx.rules().substitute;
    let records = content.records.map(|record| fitted(record, set, substitute));
    let (limit, mut size, mut refusal) = (cx.options().limits.memory, 0, None);
    let written = cx.host().write(&file.path, &mut |out| match form.write(
        content.count,
        records.clone(),
        &mut Bounded { out, size: &mut size, limit },
    ) {
        Ok(()) => Ok(()),
        Err(WriteError::Io(error)) => Err(error),
        Err(other) => Err(io::Error::other(refusal.insert(other).to_string())),
    });
    // A limit met here stops the run by itself, and the file has been written all the same.
    let _ = cx.spend(cost::copying(size));
    written.map_err(|error| refusal.map_or_else(|| error.into(), Cause::Unfit))
}

pub(super) fn make_folder_of(file: &Path, cx: &mut Context) -> io::Result<()> {
    file.parent().map_or(Ok(()), |folder| cx.host().create_folder(folder))
}

impl Catalog {
    /// Replaces or makes a file, if that is safe. Otherwise, and if anything fails, the file stays
    /// as it is.
    pub fn replace<'a>(
        &mut self,
        file: &File,
        content: Content<'_, impl Iterator<Item = Cow<'a, str>> + Clone>,
        cx: &mut Context,
    ) -> Result<(), Failure> {
        doubt::attempt(cx, guard::matter(Intent::Write, file), false);
        let records = Some(content.count);
        let existed = match file.role {
            Role::Dummy => Ok(false),
            _ => self.replace_safely(file, content, cx),
        };
        let existed = existed.map_err(|cause| Failure::new(Intent::Write, file, cause))?;
        self.changed((Intent::Write, file), existed, cx);
        inner::explain(cx, Detail::Written { path: &file.identity, records });
        Ok(())
    }

    /// The file has been written or removed; `existed` is whether it was there just before.
    pub(super) fn changed(&mut self, change: (Intent, &File), existed: bool, cx: &mut Context) {
        let identity = &change.1.identity;
        let was_read = self.copied.remove(identity).is_some() || self.seen.contains_key(identity);
        self.reserved.remove(identity);
        self.guard.changed(change, (existed, was_read), cx);
    }

    /// Returns whether the file existed.
    fn replace_safely<'a>(
        &mut self,
        file: &File,
        content: Content<'_, impl Iterator<Item = Cow<'a, str>> + Clone>,
        cx: &mut Context,
    ) -> Result<bool, Cause> {
        let _lock = cx.host().lock(&file.path)?;
        let exists = folders::is_visible(&file.path, cx)?;
        // Where the host does not say, the file may well exist.
        if !content.is_beyond_doubt && (exists || cx.host().exists(&file.path).is_err()) {
            self.guard.check(Intent::Write, file, cx)?;
        }
        if exists {
            self.check_unchanged(file, cx)?;
        }
        if content.provenance.cut.contains(&file.identity) {
            let reason = "only its first part was read into these lines".to_owned();
            guard::refuse(reason, "delete the lines, and read it whole; ", cx)?;
        }
        cx.spend(cost::FILE_REPLACEMENT + cost::TOUCH * content.count)?;
        let (form, coding) = (self.form_for(file, exists, &content, cx)?, content.coding);
        if matches!(file.role, Role::Element { .. }) {
            self.rescue_element(file, cx)?;
            make_folder_of(&file.path, cx)?;
        }
        write(file, &form, content, cx)?;

        self.names.update(&file.path, true);
        if self.seen.remove(&file.identity).is_some()
            && let Ok(fingerprint) = cx.host().fingerprint(&file.path)
        {
            let seen = Seen { fingerprint: Some(fingerprint), form: Some((Rc::new(form), coding)) };
            self.seen.insert(file.identity.clone(), seen);
        }
        Ok(exists)
    }

    pub(super) fn check_unchanged(&self, file: &File, cx: &mut Context) -> Result<(), Cause> {
        let seen = self.seen.get(&file.identity).map(|seen| seen.fingerprint);
        match seen.or(self.copied.get(&file.identity).copied().map(Some)) {
            Some(fingerprint) if fingerprint != Some(cx.host().fingerprint(&file.path)?) => {
                Err(Cause::Unsafe {
                    reason: "it has changed since this run read it".to_owned(),
                    remedy: "read it again, so that the change is not lost".to_owned(),
                })
            }
            _ => Ok(()),
        }
    }

    fn form_for<'a>(
        &self,
        file: &File,
        exists: bool,
        content: &Content<'_, impl Iterator<Item = Cow<'a, str>> + Clone>,
        cx: &mut Context,
    ) -> Result<Form, Cause> {
        let seen = self.seen.get(&file.identity).map(|seen| seen.form.clone());
        let old = match (content.coding, seen) {
            (Coding::Exact(_), Some(Some((form, coding)))) if coding == content.coding => {
                Some(form)
            }
            (Coding::Exact(set), _) => return Ok(Form::exactly(set)),
            (_, Some(form)) => form.map(|(form, _)| form),
            (_, None) if exists => stored_form(file, cx)?.map(Rc::new),
            (_, None) => None,
        };
        let (records, provenance) = (content.records.clone(), content.provenance);
        Ok(match old {
            Some(old) => forms::of_old_file(file, (&old, content.coding), records, provenance, cx),
            // An empty file that stays so does not even get a byte order mark.
            None if exists && content.count == 0 => Form::exactly(Charset::UTF8),
            None => self.forms.of_new_file(file, records, provenance, cx),
        })
    }

    /// Before a flat file is given up, the other element that was read from it gets its own file.
    pub(super) fn rescue_element(&mut self, file: &File, cx: &mut Context) -> Result<(), Cause> {
        let Role::Element { displaces: Some(own) } = &file.role else { return Ok(()) };
        if folders::is_visible(&file.path, cx)? && !folders::is_visible(own, cx)? {
            let limit = cx.options().limits.file_size;
            let bytes = cx.host().read(&file.path, limit)?;
            make_folder_of(own, cx)?;
            cx.host().write(own, &mut |out| out.write_all(&bytes))?;
            note(format!("{file} held another element, which is kept as {}", slashed(own)), cx);
        }
        self.names.moved_element(&file.path, own);
        Ok(())
    }

    /// Removes a file, if that is safe.
    pub fn remove(&mut self, file: &File, cx: &mut Context) -> Result<(), Failure> {
        self.remove_safely(file, cx).map_err(|cause| Failure::new(Intent::Remove, file, cause))
    }

    fn remove_safely(&mut self, file: &File, cx: &mut Context) -> Result<(), Cause> {
        if file.role == Role::Dummy {
            return Ok(());
        }
        cx.spend(cost::FILE_ACCESS)?;
        let _lock = cx.host().lock(&file.path)?;
        if !matches!(cx.host().exists(&file.path), Ok(false)) {
            self.guard.check(Intent::Remove, file, cx)?;
            self.check_unchanged(file, cx)?;
        }
        self.unlink(file, cx)
    }

    /// Removes a file without asking the guard.
    pub(super) fn unlink(&mut self, file: &File, cx: &mut Context) -> Result<(), Cause> {
        self.rescue_element(file, cx)?;
        cx.host().remove(&file.path)?;
        self.names.update(&file.path, false);
        // If only a link was removed, the file itself is as it was.
        if !matches!(cx.host().exists(&file.identity), Ok(true)) {
            self.changed((Intent::Remove, file), true, cx);
            inner::explain(cx, Detail::Removed { path: &file.identity });
            self.seen.remove(&file.identity);
        }
        Ok(())
    }
}
