//! Names as the keys of tables. Nearly all are short, and then need no allocation.

use std::hash::{Hash, Hasher};
use std::ops::Deref;

use ampersat_charset::seek::packed;
use ampersat_core::Footprint;
use indexmap::IndexMap;

/// A table that numbers its names in the order in which they came.
pub(crate) type Table<T> = IndexMap<Key, T, foldhash::fast::RandomState>;

const LONGEST_SHORT: usize = 15;

/// A name in upper case.
#[derive(Clone, Eq)]
pub(crate) struct Key {
    /// The bytes of a short name, filled with zeros, and last their number. They are written and
    /// read as two words, which the processor can hand from the one to the other.
    short: [[u8; 8]; 2],
    #[allow(clippy::box_collection, reason = "it is a third as large")]
    long: Option<Box<String>>,
}

/// The bytes of a word with a to z in upper case.
#[inline(always)]
fn in_upper_case(word: u64) -> [u8; 8] {
    const EACH: u64 = u64::MAX / 0xFF;
    let reaches = |letter: u8| (word & (0x7F * EACH)) + (0x80 - u64::from(letter)) * EACH;
    let lower = reaches(b'a') & !reaches(b'z' + 1) & !word & (0x80 * EACH);
    (word ^ lower >> 2).to_le_bytes()
}

impl Key {
    #[inline(always)]
    pub(crate) fn of(name: &str) -> Key {
        let length = (name.len() as u64) << 56;
        let short = match name.as_bytes().split_first_chunk() {
            None => [in_upper_case(packed(name.as_bytes())), length.to_le_bytes()],
            Some((&first, rest)) if name.len() <= LONGEST_SHORT => {
                [in_upper_case(u64::from_le_bytes(first)), in_upper_case(packed(rest) | length)]
            }
            Some(_) => return Key { short: [[0; 8]; 2], long: Some(long(name)) },
        };
        Key { short, long: None }
    }

    /// Its bytes, which unlike its text need no check.
    #[inline]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        let bytes = self.short.as_flattened();
        let short = || &bytes[..usize::from(bytes[LONGEST_SHORT])];
        self.long.as_deref().map_or_else(short, String::as_bytes)
    }

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        u64::from_le_bytes(self.short[index])
    }
}

#[cold]
#[allow(clippy::box_collection, reason = "as in the key")]
fn long(name: &str) -> Box<String> {
    Box::new(name.to_ascii_uppercase())
}

impl Deref for Key {
    type Target = str;

    fn deref(&self) -> &str {
        let short = || str::from_utf8(self.as_bytes()).unwrap_or_default();
        self.long.as_deref().map_or_else(short, String::as_str)
    }
}

impl PartialEq for Key {
    #[inline(always)]
    fn eq(&self, other: &Key) -> bool {
        self.word(0) == other.word(0) && self.long == other.long && self.word(1) == other.word(1)
    }
}

impl Hash for Key {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.long {
            None => state.write_u128(u128::from(self.word(0)) | u128::from(self.word(1)) << 64),
            Some(name) => name.hash(state),
        }
    }
}

impl Footprint for Key {
    fn footprint(&self) -> usize {
        self.long.footprint()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_is_its_name_in_upper_case_at_every_length() {
        let name = "aB$1_zD§e`gHi{kLmNoP";
        for (end, _) in name.char_indices() {
            assert_eq!(*Key::of(&name[..end]), name[..end].to_ascii_uppercase());
        }
        assert!(Key::of("la") == Key::of("LA") && Key::of("LA") != Key::of("LA\0"));
    }
}
