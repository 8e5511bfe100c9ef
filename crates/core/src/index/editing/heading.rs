//! How something is called or written, and what it is for.

use std::ops::Range;

/// A comment is cut after so many lines, and a line after so many characters.
const MOST_LINES: usize = 24;
const WIDEST: usize = 120;

/// The prototype of a routine, or the syntax of a word of the dialect.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Heading {
    /// The prototype in one line, or a line for each form of the syntax.
    pub text: String,
    /// In the order of the text.
    pub parameters: Vec<Parameter>,
    /// The routine's leading comment or a sentence on the word, as plain text.
    pub comment: String,
}

/// How a call gives a parameter its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// By the place of the operand.
    Position,
    /// By `NAME=`.
    Keyword,
    /// In either of those ways.
    Either,
    /// In the name field.
    NameField,
}

/// A parameter in a heading.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parameter {
    /// As a mention has it.
    pub name: String,
    /// The bytes that it has of the heading's text, with its default.
    pub place: Range<usize>,
    /// How it is given.
    pub passing: Passing,
    /// Its value if it is not given.
    pub default: Option<String>,
}

impl Heading {
    /// Appends a parameter, which is shown as `written`.
    pub fn push(&mut self, written: &str, name: String, passing: Passing, default: Option<&str>) {
        let place = self.text.len()..self.text.len() + written.len();
        self.text += written;
        self.parameters.push(Parameter { name, place, passing, default: default.map(Into::into) });
    }

    /// The number of the parameter that an operand gives: the one of its keyword, or else the one
    /// at its position. A parameter that may be given either way may be abbreviated, and one
    /// before `,...` takes all further positions.
    pub fn parameter_for(&self, position: usize, keyword: Option<&str>) -> Option<usize> {
        let numbered = || self.parameters.iter().enumerate();
        let found = match keyword {
            Some(keyword) => numbered().find(|(_, one)| one.name == keyword).or_else(|| {
                let is_meant = |name: &str| {
                    let mut parts = name.split('-');
                    keyword.split('-').all(|cut| parts.next().is_some_and(|it| it.starts_with(cut)))
                };
                numbered().find(|(_, one)| one.passing == Passing::Either && is_meant(&one.name))
            }),
            None => numbered()
                .filter(|(_, one)| matches!(one.passing, Passing::Position | Passing::Either))
                .enumerate()
                .find(|&(own, (_, one))| {
                    own == position || self.text[one.place.end..].starts_with(",...")
                })
                .map(|(_, found)| found),
        };
        found.map(|(number, _)| number)
    }
}

/// The text of some runs of comment lines, which have lost their comment signs. Boxes, rules and
/// notices of copyright are left out.
pub fn leading_comment<'a>(runs: impl IntoIterator<Item = Vec<&'a str>>) -> String {
    let mut lines = Vec::new();
    for run in runs {
        let run = Vec::from_iter(run.into_iter().map(unboxed));
        let after_notice = run.iter().rposition(|line| is_notice(line)).map_or(0, |last| last + 1);
        let run = &run[after_notice..];
        let indent = |line: &&str| line.len() - line.trim_start_matches(' ').len();
        let margin = run.iter().filter(|line| !line.is_empty()).map(indent).min().unwrap_or(0);
        lines.extend(run.iter().map(|line| line.get(margin..).unwrap_or_default()).chain([""]));
    }
    lines.dedup_by(|next, last| next.is_empty() && last.is_empty());
    let mut lines = lines.into_iter().skip_while(|line| line.is_empty());
    let mut text = String::new();
    for line in lines.by_ref().take(MOST_LINES) {
        text.extend(line.chars().take(WIDEST).chain(['\n']));
    }
    text.truncate(text.trim_end().len());
    if lines.any(|line| !line.is_empty()) { text + "\n..." } else { text }
}

fn unboxed(line: &str) -> &str {
    if !line.contains(char::is_alphanumeric) {
        return "";
    }
    let line = line.trim_start_matches('*').trim_end();
    // An asterisk that is joined to a word belongs to it.
    line.trim_end_matches('*').strip_suffix(' ').unwrap_or(line).trim_end()
}

fn is_notice(line: &str) -> bool {
    let line = line.to_ascii_lowercase();
    ["copyright", "license", "licence", "all rights"].iter().any(|word| line.contains(word))
}
