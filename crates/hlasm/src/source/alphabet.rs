//! The characters of names.

use std::borrow::Cow;
use std::iter::repeat_n;

use ampersat_charset::Charset;

use super::key::Key;

/// The bytes of `$`, `#` and `@` in the US pages. They are letters whatever a page shows for them.
const NATIONAL: [(u8, char); 3] = [(0x5B, '$'), (0x7B, '#'), (0x7C, '@')];
pub(crate) const LONGEST_NAME: usize = 63;

#[inline]
pub(crate) const fn is_ascii_symbol_character(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 128 {
            table[byte as usize] =
                matches!(byte, b'$' | b'#' | b'@' | b'_') || u8::is_ascii_alphanumeric(&byte);
            byte += 1;
        }
        table
    };
    TABLE[byte as usize]
}

/// Which characters are letters in the code page.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Alphabet {
    /// What the page shows for each of [`NATIONAL`], unless all are as in the US pages.
    national: Option<[char; 3]>,
}

/// The text with each national letter as its US character, `times(letter)` times over.
fn in_us_spelling(text: &str, letters: [char; 3], times: fn(char) -> usize) -> String {
    let spell = |c: char| match letters.iter().position(|&letter| letter == c) {
        Some(index) => repeat_n(NATIONAL[index].1, times(c)),
        None => repeat_n(c, 1),
    };
    text.chars().flat_map(spell).collect()
}

impl Alphabet {
    pub(crate) fn of(page: Charset) -> Alphabet {
        let shown = |(byte, us)| page.character(byte).filter(|c| !c.is_ascii()).unwrap_or(us);
        let letters = NATIONAL.map(shown);
        Alphabet { national: Some(letters).filter(|all| !all.iter().all(char::is_ascii)) }
    }

    /// The length in bytes of the symbol that `text` starts with, or 0.
    #[inline]
    pub(crate) fn symbol_length(self, text: &str) -> usize {
        if text.as_bytes().first().is_some_and(u8::is_ascii_digit) {
            return 0;
        }
        let Some(letters) = self.national else {
            return text.bytes().take_while(|&byte| is_ascii_symbol_character(byte)).count();
        };
        let is_part =
            |c: char| letters.contains(&c) || c.is_ascii() && is_ascii_symbol_character(c as u8);
        text.len() - text.trim_start_matches(is_part).len()
    }

    #[inline]
    pub(crate) fn is_symbol(self, text: &str) -> bool {
        !text.is_empty() && self.symbol_length(text) == text.len() && !is_too_long(text, 0)
    }

    /// The text for the grammar, which knows only ASCII letters. Every offset stays valid.
    #[inline]
    pub(crate) fn shadow(self, text: &str) -> Cow<'_, str> {
        match self.national {
            Some(letters) if !text.is_ascii() => {
                in_us_spelling(text, letters, char::len_utf8).into()
            }
            _ => text.into(),
        }
    }

    /// An operation or member name as it is looked up: libraries keep their US spelling.
    #[inline]
    pub(crate) fn operation_key(self, name: &str) -> Key {
        match self.national {
            Some(letters) if !name.is_ascii() => Key::of(&in_us_spelling(name, letters, |_| 1)),
            _ => Key::of(name),
        }
    }

    /// If `text` has a character that is a letter only in another page, a hint that says so.
    pub(crate) fn foreign_letter_hint(self, text: &str) -> Option<String> {
        let known = [
            ('£', '$', "IBM-1146"),
            ('§', '@', "IBM-1141"),
            ('Æ', '#', "IBM-1142"),
            ('Ø', '@', "IBM-1142"),
            ('Ä', '#', "IBM-1143"),
            ('Ö', '@', "IBM-1143"),
            ('Å', '$', "IBM-1142 or IBM-1143"),
            ('Ñ', '#', "IBM-1145"),
            ('à', '@', "IBM-1147"),
            ('Ð', '@', "IBM-1149"),
        ];
        let foreign = |letter| {
            text.contains(letter) && self.national.is_none_or(|own| !own.contains(&letter))
        };
        let (letter, us, page) = known.into_iter().find(|&(letter, ..)| foreign(letter))?;
        Some(format!("if `{letter}` stands for `{us}` in this source, give --codepage {page}"))
    }
}

/// Whether a name is too long once `prefix` more characters stand before it.
pub(crate) fn is_too_long(name: &str, prefix: usize) -> bool {
    name.len() + prefix > LONGEST_NAME && name.chars().count() + prefix > LONGEST_NAME
}

#[inline]
pub(crate) fn upper(name: &str) -> Cow<'_, str> {
    match name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        true => name.to_ascii_uppercase().into(),
        false => name.into(),
    }
}
