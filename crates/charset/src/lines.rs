//! A file's records, decoded.

use std::ops::Range;

/// Records in one buffer. The bounds are kept apart from the text, because a fixed-length record
/// may hold the characters that end a line elsewhere.
#[derive(Debug, Clone, Default)]
pub struct Lines {
    text: String,
    bounds: Vec<(u32, u32)>,
    is_beyond_ascii: bool,
}

impl Lines {
    pub(crate) fn from_parts(
        text: String,
        bounds: Vec<(u32, u32)>,
        is_beyond_ascii: bool,
    ) -> Lines {
        Lines { text, bounds, is_beyond_ascii }
    }

    /// Appends a record.
    pub fn push(&mut self, line: &str) {
        let start = self.text.len() as u32;
        self.text.push_str(line);
        self.is_beyond_ascii |= !line.is_ascii();
        self.bounds.push((start, self.text.len() as u32));
    }

    /// The number of records.
    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    /// Whether there is no record.
    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty()
    }

    /// Whether the whole buffer is ASCII, which is known without a search.
    pub fn is_ascii(&self) -> bool {
        !self.is_beyond_ascii
    }

    /// The record at this index, counted from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&str> {
        self.bounds.get(index).map(|&(start, end)| &self.text[start as usize..end as usize])
    }

    /// The records in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.bounds.iter().map(|&(start, end)| &self.text[start as usize..end as usize])
    }

    /// The length in bytes of the longest record.
    pub fn longest(&self) -> usize {
        self.bounds.iter().fold(0, |longest, &(start, end)| longest.max(end - start)) as usize
    }

    /// The whole buffer, and where in it each record lies.
    pub fn into_parts(self) -> (String, impl ExactSizeIterator<Item = Range<usize>>) {
        (self.text, self.bounds.into_iter().map(|(start, end)| start as usize..end as usize))
    }

    /// The whole buffer, for a search of all records at once.
    pub fn buffer(&self) -> &str {
        &self.text
    }

    /// The bytes of memory in use.
    pub fn footprint(&self) -> usize {
        self.text.len() + self.bounds.len() * size_of::<(u32, u32)>()
    }
}

/// The records that have a byte, found by one search of the whole buffer.
pub fn with_byte(lines: &Lines, wanted: u8) -> impl Iterator<Item = &str> {
    let (mut later, mut from) = (&lines.bounds[..], 0);
    std::iter::from_fn(move || {
        loop {
            let at = from + memchr::memchr(wanted, &lines.text.as_bytes()[from..])?;
            later = &later[later.iter().position(|&(_, end)| at < end as usize)?..];
            let record = later[0].0 as usize..later[0].1 as usize;
            from = if record.contains(&at) { record.end } else { record.start };
            if record.contains(&at) {
                return Some(&lines.text[record]);
            }
        }
    })
}

impl<S: AsRef<str>> FromIterator<S> for Lines {
    fn from_iter<I: IntoIterator<Item = S>>(records: I) -> Lines {
        let mut lines = Lines::default();
        records.into_iter().for_each(|record| lines.push(record.as_ref()));
        lines
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_records_with_a_byte_are_those_that_a_plain_search_finds() {
        for pattern in 0..4_usize.pow(7) {
            let text = (0..7).map(|at| b"ab\n\n"[pattern >> (2 * at) & 3]).collect();
            let storage = crate::Storage {
                codepage: crate::Charset::IBM_1047,
                encoding: None,
                records: None,
            };
            let (lines, _) = crate::read(text, &storage).unwrap();
            for wanted in ['a', '\n'] {
                let plain = lines.iter().filter(|line| line.contains(wanted));
                assert!(super::with_byte(&lines, wanted as u8).eq(plain), "{lines:?}");
            }
        }
    }
}
