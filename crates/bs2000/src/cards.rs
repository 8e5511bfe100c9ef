//! Procedures that come on numbered cards.

use ampersat_charset::Lines;
use ampersat_core::{Context, Message, SourceId, Span, codes};

const CARD: usize = 80;
const SEQUENCE_FIELD: usize = 72;

/// Whether what follows column 72 of a line numbers it.
pub fn is_sequence_number(field: &str) -> bool {
    field.len() == CARD - SEQUENCE_FIELD
        && field.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && field.ends_with(|c: char| c.is_ascii_digit())
}

/// If all lines are cards, how many columns of each are text: 72 if they are numbered, or else 80.
pub fn card_width(lines: &Lines) -> Option<usize> {
    if lines.is_empty() || !lines.iter().all(|line| line.chars().count() == CARD) {
        return None;
    }
    let fields = || lines.iter().map(|line| split_card(line, SEQUENCE_FIELD).1);
    let is_numbered = fields().all(is_sequence_number) && fields().is_sorted_by(|a, b| a < b);
    Some(if is_numbered { SEQUENCE_FIELD } else { CARD })
}

/// The text of a card without the blanks after it, and what follows so many columns.
pub fn split_card(line: &str, width: usize) -> (&str, &str) {
    let (text, field) = line.split_at(line.chars().take(width).map(char::len_utf8).sum());
    (text.trim_end_matches(' '), field)
}

/// The source without the padding and the sequence numbers that all its lines have, if they do.
pub fn without_card_fields(source: SourceId, cx: &mut Context) -> SourceId {
    let lines = cx.lines(source).clone();
    let Some(width) = card_width(&lines) else { return source };
    let trimmed: Lines = lines.iter().map(|line| split_card(line, width).0).collect();
    let name = cx.source_name(source).to_owned();
    let source = cx.add_source(&name, trimmed);
    if width < CARD {
        let text = "columns 73 to 80 hold sequence numbers, and are skipped";
        cx.report(Message::new(codes::AMP0008, text).at(Span::line(source, 0)));
    }
    source
}

/// What stands before the slash of a command and must not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Margin {
    /// Blanks or tabs.
    Blanks,
    /// The eight digits with which each record of an ISAM file starts.
    Key,
}

impl Margin {
    /// The margin of a line, if it has one, and the rest.
    pub fn split(line: &str) -> (Option<Margin>, &str) {
        let is_key = |(key, _): &(&str, _)| key.bytes().all(|byte| byte.is_ascii_digit());
        match (line.split_at_checked(8).filter(is_key), line.trim_start()) {
            (Some((_, rest)), _) => (Some(Margin::Key), rest),
            (None, rest) => ((rest.len() < line.len()).then_some(Margin::Blanks), rest),
        }
    }
}
