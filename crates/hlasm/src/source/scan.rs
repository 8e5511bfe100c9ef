//! Finding where operands end and where commas part them, without parsing them.

use super::apostrophe::{self, Apostrophe, Setting, is_name_byte};

/// What kind of text is scanned. It decides which apostrophes open a string.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// Conditional assembly expressions, where a blank inside parentheses ends nothing.
    Expression,
    /// A model statement or macro call, where only subscripts are expressions.
    Model,
    /// Text after substitution, where an ampersand means nothing.
    Value,
}

/// Something outside strings and, but for the last, outside subscripts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Blank,
    Comma,
    /// A right parenthesis.
    Close,
    /// A blank after a comma inside a subscript, where the alternative format may start remarks.
    BlankInSubscript,
}

/// The bytes at which a scan stops.
const IS_SPECIAL: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte as usize] = matches!(byte, b' ' | b'&' | b'\'' | b'(' | b')' | b',');
        byte += 1;
    }
    table
};

/// A string or a subscript that the scan is inside of.
#[derive(Clone, Copy)]
enum Inside {
    String,
    /// The depth of parentheses outside it.
    Subscript(usize),
    /// The name of a created symbol, with the same depth.
    Created(usize),
}

/// Walks operands and stops at each [`Mark`].
pub(crate) struct Scanner<'a> {
    bytes: &'a [u8],
    syntax: Syntax,
    pub(crate) at: usize,
    /// What stands before this is no part of the operands.
    start: usize,
    /// The parentheses that are open, and the most that ever were.
    pub(crate) depth: usize,
    pub(crate) deepest: usize,
    pub(crate) extra_close: Option<usize>,
    /// Where the last string was opened.
    pub(crate) string_start: usize,
    inside: Option<Inside>,
    outer: Vec<Inside>,
    /// How many of these are strings.
    strings: usize,
    /// The setting of apostrophes outside subscripts.
    setting: Setting,
}

impl Syntax {
    fn setting(self) -> Setting {
        if self == Syntax::Expression { Setting::Expression } else { Setting::Operand }
    }
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(text: &'a str, at: usize, syntax: Syntax) -> Scanner<'a> {
        Scanner {
            bytes: text.as_bytes(),
            syntax,
            at,
            start: at,
            depth: 0,
            deepest: 0,
            extra_close: None,
            string_start: 0,
            inside: None,
            outer: Vec::new(),
            strings: 0,
            setting: syntax.setting(),
        }
    }

    /// Goes on after remarks, which bear on nothing.
    pub(crate) fn resume(&mut self, at: usize) {
        (self.at, self.start) = (at, at);
    }

    /// Passes all marks, for what the scan then knows.
    pub(crate) fn finished(mut self) -> Scanner<'a> {
        self.by_ref().for_each(drop);
        self
    }

    pub(crate) fn in_string(&self) -> bool {
        matches!(self.inside, Some(Inside::String))
    }

    fn enter(&mut self, inner: Inside) {
        self.outer.extend(self.inside.replace(inner));
    }

    fn open(&mut self) {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
    }

    /// Passes a variable's name, and enters its subscript if it has one.
    fn pass_variable(&mut self) {
        match self.bytes.get(self.at) {
            Some(b'&') => self.at += 1,
            Some(b'(') => self.enter_parenthesis(Inside::Created),
            _ => {
                let name = self.bytes[self.at..].iter().take_while(|&&byte| is_name_byte(byte));
                self.at += name.count();
                self.enter_parenthesis(Inside::Subscript);
            }
        }
    }

    fn enter_parenthesis(&mut self, inner: fn(usize) -> Inside) {
        if self.bytes.get(self.at) == Some(&b'(') {
            self.at += 1;
            self.enter(inner(self.depth));
            self.open();
        }
    }

    fn pass_apostrophe(&mut self, at: usize) {
        if self.in_string() {
            self.inside = self.outer.pop();
            self.strings -= 1;
            return;
        }
        let setting = if self.inside.is_some() { Setting::Expression } else { self.setting };
        match apostrophe::read(&self.bytes[self.start..], at - self.start, setting) {
            Apostrophe::Attribute | Apostrophe::EndsConstant => {}
            Apostrophe::AttributeOrConstant => self.setting = Setting::PossibleConstant,
            Apostrophe::OpensString => {
                self.string_start = at;
                self.strings += 1;
                self.enter(Inside::String);
            }
        }
    }
}

impl Iterator for Scanner<'_> {
    /// A mark and its offset.
    type Item = (Mark, usize);

    fn next(&mut self) -> Option<(Mark, usize)> {
        loop {
            let at = self.at
                + self.bytes[self.at..]
                    .iter()
                    .take_while(|&&byte| !IS_SPECIAL[usize::from(byte)])
                    .count();
            self.at = (at + 1).min(self.bytes.len());
            let mark = match *self.bytes.get(at)? {
                b'\'' => {
                    self.pass_apostrophe(at);
                    continue;
                }
                b'&' if self.syntax != Syntax::Value => {
                    self.pass_variable();
                    continue;
                }
                _ if self.in_string() => continue,
                b'(' => {
                    self.open();
                    continue;
                }
                b')' if self.depth == 0 => {
                    self.extra_close.get_or_insert(at);
                    Mark::Close
                }
                b')' => {
                    self.depth -= 1;
                    match self.inside {
                        Some(Inside::Subscript(depth)) if depth == self.depth => {
                            self.inside = self.outer.pop();
                            continue;
                        }
                        Some(Inside::Created(depth)) if depth == self.depth => {
                            self.inside = self.outer.pop();
                            self.enter_parenthesis(Inside::Subscript);
                            continue;
                        }
                        _ => Mark::Close,
                    }
                }
                b' ' if self.inside.is_some()
                    && self.strings == 0
                    && self.bytes[at - 1] == b',' =>
                {
                    return Some((Mark::BlankInSubscript, at));
                }
                b',' => Mark::Comma,
                b' ' => Mark::Blank,
                _ => continue,
            };
            if self.inside.is_none() {
                self.setting = self.syntax.setting();
                return Some((mark, at));
            }
        }
    }
}

/// Whether each parenthesis of an operand has its partner.
pub(crate) fn is_balanced(operand: &str, syntax: Syntax) -> bool {
    let scanner = Scanner::new(operand, 0, syntax).finished();
    scanner.depth == 0 && scanner.extra_close.is_none()
}

/// The operands of a list, parted at the commas outside strings and parentheses.
pub(crate) fn split(text: &str, syntax: Syntax) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut scanner = Scanner::new(text, 0, syntax);
    let mut start = Some(0);
    std::iter::from_fn(move || {
        let from = start.take()?;
        while let Some((mark, at)) = scanner.next() {
            if mark == Mark::Comma && scanner.depth == 0 {
                start = Some(at + 1);
                return Some(from..at);
            }
        }
        Some(from..text.len())
    })
}
