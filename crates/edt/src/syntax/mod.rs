//! What decides how a line is read. It knows nothing of what a statement does.

pub(crate) mod names;
pub(crate) mod parts;
pub(crate) mod recognition;
mod rules;

use ampersat_core::footprint;
pub(crate) use ampersat_grammars::edt::Rule;

/// Stands for a symbol that is not defined; no line holds it.
const UNDEFINED: char = '\n';
const SYMBOLS: usize = 4;

/// Everything besides its text that the meaning of a line depends on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Syntax {
    pub(crate) statement: char,
    pub(crate) apostrophe: char,
    pub(crate) quotation: char,
    pub(crate) range: Option<char>,
    pub(crate) counter: Option<char>,
    pub(crate) escape: Option<char>,
    pub(crate) is_testing: bool,
    pub(crate) is_logging: bool,
}

footprint!(copy: Syntax);

impl Default for Syntax {
    fn default() -> Syntax {
        Syntax {
            statement: '@',
            apostrophe: '\'',
            quotation: '"',
            range: Some('&'),
            counter: None,
            escape: None,
            is_testing: false,
            is_logging: false,
        }
    }
}

/// What an input line is, and the offset at which that starts.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Statement(usize),
    Data(usize),
    /// Data that starts with the statement symbol, and so is a statement for later.
    Stored(usize),
}

pub(crate) fn is_blank(character: char) -> bool {
    character == ' ' || character == '\t'
}

impl Syntax {
    pub(crate) fn classify(&self, line: &str) -> Kind {
        let Some(rest) = line.trim_start_matches(is_blank).strip_prefix(self.statement) else {
            return Kind::Data(0);
        };
        let rest = rest.trim_start_matches(is_blank);
        let start = line.len() - rest.len();
        if rest.starts_with(self.statement) { Kind::Stored(start) } else { Kind::Statement(start) }
    }

    /// Operands with the present symbols before them, as the grammar wants them.
    pub(crate) fn prepare(&self, operands: &str) -> String {
        let symbols: [_; SYMBOLS] =
            [Some(self.apostrophe), Some(self.quotation), self.range, self.counter];
        let mut input = String::with_capacity(SYMBOLS + operands.len());
        input.extend(symbols.map(|symbol| symbol.unwrap_or(UNDEFINED)));
        input + operands
    }

    /// Replaces each escape character, U and four hexadecimal digits by that character.
    pub(crate) fn unescape(&self, text: &str) -> String {
        let Some(escape) = self.escape else { return text.to_owned() };
        let mut pieces = text.split(escape);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |mut out, piece| {
            let digits = piece.strip_prefix(['U', 'u']).and_then(|rest| rest.get(..4));
            let digits =
                digits.filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
            let character =
                digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
            out.push(character.unwrap_or(escape));
            out + &piece[if character.is_some() { 5 } else { 0 }..]
        })
    }
}
