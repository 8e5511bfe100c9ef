//! Reading files through the host and the one input layer.

use std::any::Any;
use std::io;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use ampersat_charset::{Form, Lines, Storage};

use super::Context;
use crate::outside::files::{slashed, too_large};
use crate::outside::shared::Subject;
use crate::{FileError, Footprint, Message, Options, Prepared, SourceId, Span, codes};

impl Context {
    fn check_size(&self, bytes: usize) -> io::Result<()> {
        let limit = self.options.limits.file_size;
        if bytes > limit { Err(too_large(limit)) } else { Ok(()) }
    }

    /// Reads a library file and adds it as a source.
    pub fn load_source(&mut self, path: &Path) -> io::Result<SourceId> {
        self.host.note_library(path);
        let read = shared(self, path, |cx| {
            let bytes = cx.host.peek_library(path, cx.options.limits.file_size)?;
            prepare(cx, bytes).map(Arc::new).map_err(io::Error::other)
        });
        let prepared = Arc::try_unwrap(read).unwrap_or_else(|shared| match &*shared {
            Ok(prepared) => Ok(prepared.clone()),
            Err(error) => Err(io::Error::new(error.kind(), error.to_string())),
        })?;
        Ok(add_member(self, &slashed(path), prepared))
    }

    fn note_doubt(&mut self, source: SourceId, doubt: Option<String>) {
        if let Some(doubt) = doubt {
            // Not `report`, which is silent between a run that was stopped and the next.
            let note = Message::new(codes::AMP0008, doubt).at(Span::line(source, 0));
            self.report_at_depth(note, self.stack.depth());
        }
    }

    /// The records with their tabs expanded, unless there are none to expand.
    fn without_tabs(&self, lines: &Lines) -> Option<Lines> {
        let has_tab = || memchr::memchr(b'\t', lines.buffer().as_bytes()).is_some();
        let width = self.tab_width.filter(|_| has_tab())?;
        let expand = |line: &str| {
            if !line.contains('\t') || is_card(line) {
                return line.to_owned();
            }
            let mut expanded = String::new();
            let mut column = 0;
            for character in line.chars() {
                // Far to the right no column matters, and a file of tabs must not grow eightfold.
                let tab = character == '\t' && column < 16 * width;
                let count = if tab { width - column % width } else { 1 };
                expanded.extend(std::iter::repeat_n(if tab { ' ' } else { character }, count));
                column += count;
            }
            expanded
        };
        Some(lines.iter().map(expand).collect())
    }
}

/// Whether a line is a whole 80-character record, in which a tab is data and takes one column.
fn is_card(line: &str) -> bool {
    let is_whole = |text: &str| text.chars().count() == 80;
    !line.starts_with('\t') && (is_whole(line) || is_whole(line.trim_end_matches(' ')))
}

/// What the user said about how files are stored.
pub fn storage(cx: &Context) -> Storage {
    let Options { encoding, records, .. } = cx.options;
    Storage { codepage: cx.codepage, encoding, records }
}

/// Cuts a data file's bytes into records, within the limit on its size.
pub fn decode(cx: &Context, bytes: Vec<u8>) -> Result<(Lines, Form), FileError> {
    cx.check_size(bytes.len())?;
    Ok(ampersat_charset::read(bytes, &storage(cx))?)
}

/// Cuts a program, procedure or member into records. It counts as UTF-8 if it plainly is.
pub fn decode_source(cx: &Context, bytes: Vec<u8>) -> Result<(Lines, Form), FileError> {
    cx.check_size(bytes.len())?;
    Ok(ampersat_charset::read_source(bytes, &storage(cx))?)
}

/// Prepares a file's bytes as the dialect wants its sources.
pub fn prepare(cx: &Context, bytes: Vec<u8>) -> Result<Prepared, FileError> {
    let (lines, form) = decode_source(cx, bytes)?;
    let expanded = if form.has_counted_records() { None } else { cx.without_tabs(&lines) };
    Ok(Prepared { lines: expanded.unwrap_or(lines), doubt: form.doubt() })
}

/// Adds a prepared file as a source.
pub fn add_prepared(cx: &mut Context, name: &str, Prepared { lines, doubt }: Prepared) -> SourceId {
    let source = cx.sources.add(name, lines);
    cx.note_doubt(source, doubt);
    source
}

/// Adds a file of a library as a source. While runs share that very file, it keeps its number from
/// one session to the next.
pub fn add_member(cx: &mut Context, name: &str, prepared: Arc<Prepared>) -> SourceId {
    let doubt = prepared.doubt.clone();
    let source = cx.sources.add_member(name, prepared);
    cx.note_doubt(source, doubt);
    source
}

/// Whether a source was added as a [member](add_member).
pub fn is_member(cx: &Context, source: SourceId) -> bool {
    cx.sources.get(source).member.is_some()
}

/// Prepares a file's bytes and adds them as a source.
pub fn add_file(cx: &mut Context, name: &str, bytes: Vec<u8>) -> Result<SourceId, FileError> {
    let prepared = prepare(cx, bytes)?;
    Ok(add_prepared(cx, name, prepared))
}

/// Adds as a source the records of a file that has line ends, and that its buffer holds unchanged.
pub(crate) fn add_lines(
    cx: &mut Context,
    name: &str,
    lines: Rc<Lines>,
) -> Result<SourceId, FileError> {
    cx.check_size(lines.buffer().len())?;
    Ok(cx.sources.add(name, cx.without_tabs(&lines).map_or(lines, Rc::new)))
}

/// What `make` gives for a library or member. Runs whose hosts share what they read make it
/// once, so it must leave the context as it is, and use no options but those for reading files.
pub fn shared<T: Any + Footprint + Send + Sync>(
    cx: &mut Context,
    path: &Path,
    make: impl FnOnce(&mut Context) -> T,
) -> Arc<T> {
    let Some(shared) = cx.host.shared() else { return Arc::new(make(cx)) };
    let (storage, file_size) = (storage(cx), cx.options.limits.file_size);
    let subject = Subject { path: path.into(), storage, file_size, tab_width: cx.tab_width };
    shared.get_or_make(subject, || make(cx))
}
