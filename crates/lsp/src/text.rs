//! A text as the editor has it, and the two ways to count within a line.

use std::ops;

use crate::protocol::{Position, Range};

/// Its lines end as the protocol says: with LF, CR LF or CR.
#[derive(Clone)]
pub(crate) struct Text {
    content: String,
    starts: Vec<usize>,
}

impl Text {
    pub(crate) fn new(content: String) -> Text {
        let bytes = content.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
        let ends = ends.filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        Text { content, starts }
    }

    /// One more than the number of its line ends.
    pub(crate) fn line_count(&self) -> usize {
        self.starts.len()
    }

    /// A line, counted from 0, without its end. Beyond the text, it is empty.
    pub(crate) fn line(&self, number: usize) -> &str {
        let start = |line| self.starts.get(line).copied().unwrap_or(self.content.len());
        self.content[start(number)..start(number + 1)].trim_end_matches(['\r', '\n'])
    }

    /// What its first line ends with.
    pub(crate) fn line_end(&self) -> &'static str {
        if self.content[self.line(0).len()..].starts_with("\r\n") { "\r\n" } else { "\n" }
    }

    /// The position at the end of a line, or of the last if there is no such line.
    pub(crate) fn end_of(&self, line: usize) -> Position {
        let line = line.min(self.starts.len() - 1);
        Position { line, character: self.line(line).encode_utf16().count() }
    }

    pub(crate) fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(start) = self.starts.get(line) else { return self.content.len() };
        let text = self.line(line);
        start
            + text
                .chars()
                .take(characters_before(text, character))
                .map(char::len_utf8)
                .sum::<usize>()
    }

    pub(crate) fn content(&self) -> &str {
        &self.content
    }

    /// The line that has a byte, counted from 0.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        Position { line, character: self.content[self.starts[line]..offset].encode_utf16().count() }
    }

    pub(crate) fn slice(&self, Range { start, end }: Range) -> &str {
        self.content.get(self.offset(start)..self.offset(end)).unwrap_or_default()
    }

    pub(crate) fn replace(&mut self, range: Range, new: &str) {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        self.content.replace_range(start.min(end)..start.max(end), new);
        *self = Text::new(std::mem::take(&mut self.content));
    }

    /// A copy in which some lines, counted from 1 and in order, are replaced.
    pub(crate) fn with_lines<'a>(
        &self,
        edits: impl Iterator<Item = (ops::Range<usize>, &'a [String])>,
    ) -> Text {
        let start = |line: usize| self.starts.get(line - 1).copied().unwrap_or(self.content.len());
        let (mut content, mut done) = (String::new(), 0);
        for (lines, new) in edits {
            content += &self.content[done..start(lines.start).max(done)];
            content.extend(new.iter().flat_map(|line| [line, self.line_end()]));
            done = start(lines.end).max(done);
        }
        Text::new(content + &self.content[done..])
    }

    /// The bytes for a run, which has the same lines.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        let mut bytes = self.content.clone().into_bytes();
        self.starts[1..].iter().for_each(|start| bytes[start - 1] = b'\n');
        bytes
    }
}

/// How many bytes two texts have in common at their start. It parts no line end.
pub(crate) fn common_start(one: &str, other: &str) -> usize {
    let length = common(one.chars(), other.chars());
    length - usize::from(one[..length].ends_with('\r'))
}

/// How many bytes two texts have in common at their end.
pub(crate) fn common_end(one: &str, other: &str) -> usize {
    common(one.chars().rev(), other.chars().rev())
}

fn common(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).map(|(one, _)| one.len_utf8()).sum()
}

/// How many characters of a line stand before so many units of UTF-16.
pub(crate) fn characters_before(line: &str, units: usize) -> usize {
    let ends = line.chars().scan(0, |sum, character| {
        *sum += character.len_utf16();
        Some(*sum)
    });
    ends.take_while(|&end| end <= units).count()
}

/// Carries a count of characters over from one form of a line to another that differs in its
/// blanks, as a line with tabs and its expansion do.
pub(crate) fn carried_over(from: &str, count: usize, to: &str) -> usize {
    if !from.contains('\t') && !to.contains('\t') {
        return count;
    }
    let marks = |line: &str| {
        let all = line.chars().zip(0..).filter(|(character, _)| !matches!(character, ' ' | '\t'));
        Vec::from_iter(all.map(|(_, at): (_, usize)| at))
    };
    let (own, other) = (marks(from), marks(to));
    let passed = own.partition_point(|&at| at < count);
    let after = |marks: &[usize]| {
        passed.checked_sub(1).and_then(|last| marks.get(last)).map_or(0, |at| at + 1)
    };
    let next = other.get(passed).copied();
    match own.get(passed) == Some(&count) {
        true => next.unwrap_or(count),
        false => (after(&other) + count - after(&own))
            .min(next.map_or(usize::MAX, |at| at.saturating_sub(1)).max(after(&other))),
    }
}
