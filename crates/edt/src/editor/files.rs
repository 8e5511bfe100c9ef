//! Records between files and work files. The catalog decides which file, and whether that is safe.

use std::borrow::Cow;

use ampersat_bs2000::{Catalog, Coding, Content, Intent, Name, Provenance, Taken};
use ampersat_core::{Context, Fault, LineNumber, Rejection, cost};

use crate::editor::charsets::converted;
use crate::editor::location::Location;
use crate::editor::records::{Records, keyed_if};
use crate::editor::work_file::WorkFile;
use crate::editor::{Editor, LINE_IN_TRANSIT};
use crate::problem::Problem;

/// How the records of a file get their line numbers, unless they have keys.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Placement {
    AtCurrent,
    After(LineNumber),
}

/// Replaces a file by `count` records.
pub(crate) fn save<'a>(
    catalog: &mut Catalog,
    location: &Location,
    (count, records): (usize, impl Iterator<Item = Cow<'a, str>> + Clone),
    provenance: &Provenance,
    cx: &mut Context,
) -> Result<(), Rejection> {
    if let Coding::Exact(code) | Coding::Cataloged(code) = location.coding
        && cx.rules().substitute.is_none()
        && let Some(missing) = records.clone().find_map(|record| code.first_missing(&record))
    {
        return cx.fault(Fault::MissingCharacter(missing, code)).map(drop);
    }
    let &Location { coding, is_beyond_doubt, .. } = location;
    let content = Content { records, count, coding, provenance, is_beyond_doubt };
    Ok(catalog.replace(&location.file, content, cx).map_err(|failure| location.message(failure))?)
}

impl WorkFile {
    /// Replaces a file by all the lines.
    pub(crate) fn write_whole(
        &self,
        location: &Location,
        catalog: &mut Catalog,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        let lines = self.lines().walk();
        let records = lines.map(|(number, text)| keyed_if(location.is_keyed, number, text.into()));
        save(catalog, location, (self.lines().len(), records), self.provenance(), cx)?;
        self.note_written(&location.file);
        Ok(())
    }

    /// Gives its changes to a file that is edited directly. BS2000 does so after each statement.
    /// Here a file is written whole, so they wait until something could miss them.
    pub(crate) fn write_through(
        &self,
        catalog: &mut Catalog,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        let Some(location) = self.edited_directly().and(self.unsaved()) else { return Ok(()) };
        let location = Location { is_beyond_doubt: self.is_sound(), ..location.clone() };
        self.write_whole(&location, catalog, cx)
    }
}

impl Editor {
    /// Has the current work file give every change to a file. `has_lines` says that the file has
    /// the present ones.
    pub(crate) fn edit_directly(&mut self, location: Location, has_lines: bool) {
        self.file_mut().edit_directly(location, has_lines);
        self.has_edited_directly = true;
    }

    /// Whether any file may be edited directly.
    #[inline]
    pub(crate) fn has_edited_directly(&self) -> bool {
        self.has_edited_directly
    }

    /// The changes so far were made before any doubt, so BS2000 would have written them by now.
    pub(crate) fn note_sound(&mut self) {
        self.files.iter_mut().for_each(WorkFile::note_sound);
    }

    /// Comes before anything may use the files that EDT does not see.
    pub(crate) fn write_through_all(&self, catalog: &mut Catalog, cx: &mut Context) {
        for file in &self.files {
            file.write_through(catalog, cx).unwrap_or_else(|it| cx.report_rejection(it));
        }
    }

    /// The file of a name, with all changes that have been made to it directly.
    pub(crate) fn locate(
        &self,
        name: Name<'_>,
        intent: Intent,
        catalog: &mut Catalog,
        cx: &mut Context,
    ) -> Result<Location, Rejection> {
        let location = Location::of(catalog.locate(name, intent, cx)?);
        let edits =
            |file: &WorkFile| file.edited_directly().is_some_and(|it| it.file == location.file);
        if let Some(number) = self.files.iter().position(edits) {
            // The next change in that work file would undo this write.
            if intent != Intent::Read && number != self.current {
                return Err(Problem::OpenElsewhere(location.file.to_string(), number).into());
            }
            self.files[number].write_through(catalog, cx)?;
        }
        Ok(location)
    }

    /// Puts a file's records into the current work file, and ends its read.
    pub(crate) fn take_file(
        &mut self,
        records: Records,
        placement: Placement,
        from: &Location,
        catalog: &mut Catalog,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        let (taken, version) = (records.taken, self.file().lines().version());
        if !records.lines.is_empty() {
            self.note_charset(records.charset, cx);
        }
        let outcome = self.add_records(records, placement, cx);
        let (file, taken) = (self.file_mut(), outcome.as_ref().map_or(Taken::Cut, |()| taken));
        let holder = (file.lines().version() != version).then_some(file.provenance_mut());
        catalog.end_read((&from.file, taken), holder, cx);
        outcome
    }

    /// Puts records into the current work file. If a character cannot be converted, none go in.
    pub(crate) fn add_records(
        &mut self,
        mut records: Records,
        placement: Placement,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        let (count, charset) =
            (records.lines.len(), self.file().charset().unwrap_or(records.charset));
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
        if self.compatibility.is_on() {
            records.lines.iter().for_each(|record| self.compatibility.check_record(record, cx));
        }
        self.hold_with(records.lines.footprint() + count * LINE_IN_TRANSIT, cx)?;
        cx.spend(if self.file().lines().is_empty() { cost::TOUCH } else { cost::STORE } * count)?;

        let (highest, file) = (self.file().lines().last(), self.file_mut());
        let numbering = match (placement, &records.keys) {
            (Placement::After(lower), None) => {
                let (numbering, pushed) = file.make_room(lower, count)?;
                cx.spend(2 * cost::SEARCH * pushed).map(|()| numbering)?
            }
            _ => file.at_current(),
        };
        let fits = records.keys.is_some() || numbering.room() >= count;
        let (buffer, bounds) = records.lines.into_parts();
        file.label(charset);
        file.provenance_mut().merge(&records.provenance);
        let goes_on_after = records.keys.is_none() && matches!(placement, Placement::AtCurrent);
        match records.keys {
            Some(keys) => file.lines_mut().adopt(buffer, keys.into_iter().zip(bounds)),
            None => file.lines_mut().adopt(buffer, numbering.zip(bounds)),
        }
        match { numbering }
            .nth(count.min(numbering.room()).saturating_sub(1))
            .filter(|_| goes_on_after)
        {
            // At the very end of the numbers, the next data line reports that.
            Some(last) => drop(file.continue_after(last)),
            None => file.follow_highest(highest),
        }
        if fits { self.account(cx) } else { Err(Problem::NoNextLine.into()) }
    }
}

/// Ends the read of a file that is opened although it does not exist.
pub(crate) fn open_missing(location: &Location, catalog: &mut Catalog, cx: &mut Context) {
    catalog.note_missing(&location.file);
    catalog.end_read((&location.file, Taken::Selection), None, cx);
}
