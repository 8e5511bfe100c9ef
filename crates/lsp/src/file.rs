//! One version of a source: its text, its names, and what its check gave.

use std::cell::{OnceCell, RefCell};
use std::ops;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ampersat_engine::internal::index::{Index, Mention, Piece};
use ampersat_engine::internal::{Role, Text as Indexed, index_of};
use ampersat_project::draft::{Draft, Verdict};
use ampersat_reports::uses::has_libraries;

use crate::protocol::{Json, Position, Range, json};
use crate::text::{Text, carried_over, characters_before};

pub(crate) struct File {
    pub(crate) uri: String,
    /// The one path of its file. A buffer that is no file has none.
    pub(crate) real_path: Option<PathBuf>,
    pub(crate) text: Rc<Text>,
    pub(crate) draft: Draft,
    /// Why its settings cannot be read. It then has the default ones.
    pub(crate) flaw: Option<String>,
    pub(crate) index: OnceCell<Index>,
    /// It is dropped when something changes that the run has read.
    pub(crate) verdict: RefCell<Option<Rc<Verdict>>>,
}

impl File {
    pub(crate) fn path(&self) -> &Path {
        Path::new(&self.draft.name)
    }

    /// Its name without its folders.
    pub(crate) fn short_name(&self) -> String {
        short_name(&self.draft.name)
    }

    /// The name by which a library supplies it.
    pub(crate) fn member_name(&self) -> String {
        self.short_name().split('.').next().unwrap_or_default().to_ascii_uppercase()
    }

    pub(crate) fn has_libraries(&self) -> bool {
        has_libraries(self.draft.dialect)
    }

    /// Whether other files may call or include it.
    pub(crate) fn is_member(&self) -> bool {
        matches!(self.draft.role, Role::Definition | Role::DefinitionAndText)
            || self.draft.is_copy_member()
    }

    /// Whether it is no whole program, so that one which includes it is the better judge of it.
    pub(crate) fn may_be_copied(&self) -> bool {
        self.has_libraries() && (self.draft.role == Role::Text || self.draft.is_fragment)
    }

    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| self.draft.index())
    }

    /// The line and the column of a position, as the index counts them.
    pub(crate) fn place(&self, Position { line, character }: Position) -> (usize, usize) {
        let written = self.text.line(line);
        let indexed = self.index().lines.get(line).unwrap_or(written);
        let column = carried_over(written, characters_before(written, character), indexed);
        (line + 1, column + 1)
    }

    /// The range of some columns of a line, which reads as `indexed` once its tabs are expanded.
    pub(crate) fn range_in(&self, Piece { line, columns }: &Piece, indexed: &str) -> Range {
        let line = line.saturating_sub(1).min(self.text.line_count() - 1);
        let written = self.text.line(line);
        let position = |count| Position {
            line,
            character: written.chars().take(count).map(char::len_utf16).sum(),
        };
        let [start, end] = [columns.start, columns.end.max(columns.start)]
            .map(|column| carried_over(indexed, column.saturating_sub(1), written));
        Range { start: position(start), end: position(end) }
    }

    pub(crate) fn range(&self, piece: &Piece) -> Range {
        let line = piece.line.saturating_sub(1);
        self.range_in(piece, self.index().lines.get(line).unwrap_or(self.text.line(line)))
    }

    /// The range of whole lines, which count from 1, without the end of the last.
    pub(crate) fn range_of_lines(&self, lines: &ops::Range<usize>) -> Range {
        let end = self.text.end_of(lines.end.max(lines.start + 1).saturating_sub(2));
        Range {
            start: Position { line: lines.start.saturating_sub(1).min(end.line), character: 0 },
            end,
        }
    }

    /// The range of what a line, counted from 1, has between its outer blanks.
    pub(crate) fn range_of_line(&self, line: usize) -> Range {
        let Position { line, .. } = self.text.end_of(line.saturating_sub(1));
        let text = self.text.line(line).trim_end();
        let position = |start: &str| Position { line, character: start.encode_utf16().count() };
        Range {
            start: position(&text[..text.len() - text.trim_start().len()]),
            end: position(text),
        }
    }

    pub(crate) fn location(&self, range: Range) -> Json {
        json!({ "uri": self.uri, "range": range })
    }

    pub(crate) fn mention_at(&self, position: Position) -> Option<&Mention> {
        let (line, column) = self.place(position);
        self.index().at(line, column)
    }

    /// The lines of the innermost statement that has a line, or else that line alone.
    pub(crate) fn statement_at(&self, line: usize) -> ops::Range<usize> {
        let statement = self.index().statement_at(line);
        statement.map_or(line..line + 1, |statement| statement.lines.clone())
    }

    /// The range of a mention in a line, counted from 1, as that line alone tells it. Each edit needs
    /// some, and to index a long text would take as long as to run it.
    pub(crate) fn glance(
        &self,
        line: usize,
        is_wanted: impl Fn(&Mention) -> bool,
    ) -> Option<Range> {
        let (dialect, text) =
            (self.draft.dialect, format!("{}\n", self.text.line(line.checked_sub(1)?)));
        let index =
            index_of(dialect, &[], self.draft.options(), Indexed::File(text.into())).ok()?;
        let columns = index.mentions.iter().find(|one| is_wanted(one))?.start.columns.clone();
        Some(self.range_in(&Piece { line, columns }, index.line(1)))
    }
}

/// A source's name without its folders.
pub(crate) fn short_name(source: &str) -> String {
    Path::new(source).file_name().unwrap_or_default().to_string_lossy().into_owned()
}
