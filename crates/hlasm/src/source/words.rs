//! The names in a field, found without parsing it, so that a faulty field has them too.

use std::ops::Range;

use super::alphabet::Alphabet;
use super::apostrophe::{self, Apostrophe, Setting, is_name_byte};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Word {
    /// With its ampersand.
    Variable,
    /// `&(` and the letters that follow it.
    Created,
    /// With its period.
    Label,
    /// A name outside strings. `is_start` says that a variable is joined to its end.
    Name { depth: usize, is_start: bool },
    /// Decimal digits outside strings.
    Number,
    /// A string with its apostrophes, or its part before, between or after variables.
    String,
}

/// The words of a field. A name that is joined to the end of a variable is none.
pub(crate) fn words(
    text: &str,
    is_expression: bool,
    alphabet: Alphabet,
) -> Vec<(Word, Range<usize>)> {
    let (bytes, mut found) = (text.as_bytes(), Vec::new());
    let (mut at, mut depth, mut in_string) = (0, 0, false);
    // For each open subscript or created name, the depth outside it and whether that is in a string.
    let mut subscripts: Vec<(usize, bool)> = Vec::new();
    // Where the last variable has ended.
    let mut joint = usize::MAX;
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at = text.ceil_char_boundary(at + 1);
        let mut is_text = in_string;
        match byte {
            b'&' if bytes.get(at) == Some(&b'&') => at += 1,
            b'&' => {
                let is_created = bytes.get(at) == Some(&b'(');
                at += usize::from(is_created);
                at += alphabet.symbol_length(&text[at..]);
                if at == start + 1 {
                    continue;
                }
                is_text = false;
                found.push((if is_created { Word::Created } else { Word::Variable }, start..at));
                if is_created || bytes.get(at) == Some(&b'(') {
                    subscripts.push((depth, std::mem::take(&mut in_string)));
                    (depth, at) = (depth + 1, at + usize::from(!is_created));
                } else {
                    joint = at;
                }
            }
            b'.' if joint == start => joint = at,
            b'\'' => {
                let is_term = is_expression || !subscripts.is_empty();
                let setting = if is_term { Setting::Expression } else { Setting::Operand };
                in_string = !in_string
                    && apostrophe::read(bytes, start, setting) == Apostrophe::OpensString;
                is_text |= in_string;
            }
            _ if in_string => {}
            b'(' => depth += 1,
            b')' => {
                depth = depth.saturating_sub(1);
                if let Some((_, was_in_string)) = subscripts.pop_if(|outside| outside.0 == depth) {
                    (in_string, joint) = (was_in_string, at);
                }
            }
            b'.' if depth == 0 && (start == 0 || matches!(bytes[start - 1], b')' | b',')) => {
                at += alphabet.symbol_length(&text[at..]);
                found.extend((at > start + 1).then_some((Word::Label, start..at)));
            }
            _ if is_name_byte(byte) => {
                at = start + bytes[start..].iter().take_while(|&&byte| is_name_byte(byte)).count();
                if joint != start && alphabet.is_symbol(&text[start..at]) {
                    let is_start = bytes.get(at) == Some(&b'&');
                    found.push((Word::Name { depth, is_start }, start..at));
                } else if bytes[start..at].iter().all(u8::is_ascii_digit) {
                    found.push((Word::Number, start..at));
                }
            }
            _ => {}
        }
        match found.last_mut() {
            _ if !is_text => {}
            Some((Word::String, last)) if last.end == start => last.end = at,
            _ => found.push((Word::String, start..at)),
        }
    }
    found
}
