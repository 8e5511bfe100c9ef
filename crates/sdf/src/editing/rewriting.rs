//! Changing words of a command while its hyphens in the last column and its sequence fields stay.

use ampersat_bs2000::card_width;
use ampersat_core::index::Index;
use ampersat_core::index::editing::{
    Change, LineEdit, SEQUENCE_FIELD, changed, displaced_field, line_by_line, realigned_field,
    with_tail_at,
};

use super::reading::Reading;
use crate::syntax::lines::{Kind, LAST_COLUMN};
use crate::syntax::words::quote_after;

pub(super) fn rewrite(
    reading: &Reading,
    index: &Index,
    changes: &[Change],
) -> Result<Vec<LineEdit>, String> {
    // Only if all lines are numbered in order does every reader skip the numbers.
    let needs_numbers =
        reading.cut.kind == Kind::S || reading.cut.items.iter().any(|it| it.is_data);
    let (cards, mut edits) = (card_width(&index.lines), Vec::new());
    // A line, and the string or comment that is open at its start.
    let mut known = (1, None);
    for changes in changes.chunk_by(|one, next| one.piece.line == next.piece.line) {
        let line = changes[0].piece.line;
        let ends_in_last_column = reading.is_continued(line)
            && reading.command_part(index, line).chars().count() == LAST_COLUMN;
        if reading.is_data(line)
            || !(reading.written.width.is_limited(line - 1) || ends_in_last_column)
        {
            edits.extend(line_by_line(index, changes, cards)?);
            continue;
        }
        let quote =
            (known.0..line).fold(known.1, |open, earlier| match reading.is_continued(earlier) {
                true => reading.command_part(index, earlier).chars().fold(open, quote_after),
                false => None,
            });
        known = (line, quote);
        let mut text =
            CommandLine { reading, index, line, quote, ends_in_last_column }.rewritten(changes)?;
        if text.len() > 1 && cards == Some(LAST_COLUMN) && needs_numbers {
            return Err(format!(
                "line {line} would have to be continued on a card without a number"
            ));
        }
        if cards.is_some() {
            text.iter_mut().for_each(|new| *new = format!("{new:0$}", SEQUENCE_FIELD.end - 1));
        }
        edits.push(LineEdit { lines: line..line + 1, text });
    }
    Ok(edits)
}

/// A line of a command that must end at the last column.
struct CommandLine<'a> {
    reading: &'a Reading,
    index: &'a Index,
    line: usize,
    /// The string or comment that is open at its start.
    quote: Option<char>,
    ends_in_last_column: bool,
}

impl CommandLine<'_> {
    fn rewritten(mut self, changes: &[Change]) -> Result<Vec<String>, String> {
        let (line, is_continued) = (self.line, self.reading.is_continued(self.line));
        let (old, part) = (self.index.line(line), self.reading.command_part(self.index, line));
        let limit = self.index.before(line, LAST_COLUMN + 1).len();
        let field = if part.len() <= limit { old[limit..].trim_end() } else { "" };
        // A word may be added after the blanks that end a command.
        let reach =
            changes.iter().map(|it| self.index.before(line, it.piece.columns.end).len()).max();
        let before_hyphen = part.strip_suffix('-').filter(|_| is_continued);
        let end = before_hyphen.map_or(part.len().max(reach.unwrap_or(0)), str::len);
        let mut rest = changed(&old[..end], 1, changes);
        if self.ends_in_last_column && self.gaps(&rest).last() == Some(&rest.len()) {
            let kept = rest.trim_end_matches(' ');
            rest.truncate(
                kept.len() + usize::from(kept.len() < rest.len() && !kept.ends_with(',')),
            );
        }
        let mut lines = Vec::new();
        while rest.chars().count() + usize::from(is_continued) > LAST_COLUMN {
            let full = rest.char_indices().nth(LAST_COLUMN - 1).map_or(rest.len(), |it| it.0);
            // After the slash and a blank, nothing would be gained.
            let end = self.gaps(&rest[..full]).into_iter().rfind(|&gap| gap > 2).unwrap_or(full);
            lines.push(self.continued(&rest[..end]));
            self.quote = rest[..end].chars().fold(self.quote, quote_after);
            rest = format!("/{}", &rest[end..]);
        }
        lines.push(if is_continued { self.continued(&rest) } else { rest });
        if !field.is_empty() {
            let numbered = format!("{:LAST_COLUMN$}{field}", lines[0]);
            if self.reading.written.width.of(&numbered, line - 1) != lines[0].trim_end() {
                return Err(format!(
                    "line {line} would run into what stands after column {LAST_COLUMN}"
                ));
            }
            lines[0] = numbered;
        }
        Ok(lines)
    }

    /// The offsets at which blanks may be added: after a comma or a blank, outside strings.
    fn gaps(&self, text: &str) -> Vec<usize> {
        let mut quote = self.quote;
        let is_gap = |&(_, character): &(usize, char)| {
            quote = quote_after(quote, character);
            quote.is_none() && matches!(character, ',' | ' ')
        };
        text.char_indices().filter(is_gap).map(|(at, _)| at + 1).collect()
    }

    /// A text with its hyphen, which stays in the last column if it was there and blanks allow it.
    fn continued(&self, text: &str) -> String {
        let gap = self.gaps(text).pop().filter(|_| self.ends_in_last_column);
        let blanks = gap.map_or(0, |_| (LAST_COLUMN - 1).saturating_sub(text.chars().count()));
        let (before, after) = text.split_at(gap.unwrap_or(0));
        format!("{before}{:blanks$}{after}-", "")
    }
}

pub(super) fn realigned(
    reading: &Reading,
    index: &Index,
    line: usize,
) -> Option<(&'static str, String)> {
    let text = index.line(line).trim_end();
    let field = displaced_field(index, line);
    let hyphen = field.map_or(text.chars().count(), |field| field - 1);
    let has_hyphen = text.starts_with('/') && index.before(line, hyphen + 1).ends_with('-');
    let has_room = index.before(line, hyphen).ends_with([' ', ',']);
    match field {
        Some(_) if has_hyphen && has_room => Some((
            "continuation hyphen and sequence field",
            with_tail_at(text, hyphen, LAST_COLUMN)?,
        )),
        Some(_) => realigned_field(index, line),
        None if has_hyphen
            && hyphen > LAST_COLUMN
            && reading.written.width.is_limited(line - 1) =>
        {
            Some(("continuation hyphen", with_tail_at(text, hyphen, LAST_COLUMN)?))
        }
        None => None,
    }
}
