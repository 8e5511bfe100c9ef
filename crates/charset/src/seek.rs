//! Finding a byte in a record, sixteen at a time.
//!
//! Records and fields are so short that a call of memchr costs more than its search, and a loop over
//! bytes mispredicts where each one ends.

use std::ops::Range;

use wide::u8x16;

const STRIDE: usize = 16;

/// Sixteen bytes. Each method gives a bit for each of them, the first one lowest.
#[derive(Clone, Copy)]
pub struct Chunk(u8x16);

impl Chunk {
    /// These bytes.
    #[inline(always)]
    pub fn of(bytes: &[u8; STRIDE]) -> Chunk {
        Chunk(u8x16::from_array(*bytes))
    }

    /// Those that are this byte.
    #[inline(always)]
    pub fn are(self, byte: u8) -> u32 {
        self.0.simd_eq(u8x16::splat(byte)).to_bitmask()
    }

    /// Those that are not.
    #[inline(always)]
    pub fn are_not(self, byte: u8) -> u32 {
        self.are(byte) ^ 0xFFFF
    }

    /// Those beyond ASCII.
    #[inline(always)]
    pub fn are_high(self) -> u32 {
        self.0.to_bitmask()
    }

    /// Those below the blank.
    #[inline(always)]
    pub fn are_controls(self) -> u32 {
        Chunk(self.0 & u8x16::splat(!0x1F)).are(0)
    }
}

/// Up to 8 bytes as a number, the first one lowest. Loads that overlap are much quicker than a copy
/// of any length.
#[inline(always)]
pub fn packed(bytes: &[u8]) -> u64 {
    if let Some((&first, &last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(half)));
        first | last << (8 * (bytes.len() - 4))
    } else if let Some(last) = bytes.len().checked_sub(1) {
        let placed = |index: usize| u64::from(bytes[index]) << (8 * index);
        placed(0) | placed(last / 2) | placed(last)
    } else {
        0
    }
}

/// The bits of the last bytes of a text, which are fewer than a chunk.
#[inline(always)]
fn in_last(count: usize, bytes: &[u8], wanted: impl Fn(Chunk) -> u32) -> u32 {
    if let Some(chunk) = bytes.last_chunk() {
        return wanted(Chunk::of(chunk)) >> (STRIDE - count);
    }
    let rest = &bytes[bytes.len() - count..];
    let (low, high) = match rest.split_first_chunk() {
        Some((&first, later)) => (u64::from_le_bytes(first), packed(later)),
        None => (packed(rest), 0),
    };
    wanted(Chunk::of(&(u128::from(low) | u128::from(high) << 64).to_le_bytes())) & !(!0 << count)
}

/// The offset of the first wanted byte from an offset on, or the length.
#[inline(always)]
pub fn first(bytes: &[u8], mut from: usize, wanted: impl Fn(Chunk) -> u32) -> usize {
    while let Some(chunk) = bytes[from..].first_chunk() {
        match wanted(Chunk::of(chunk)) {
            0 => from += STRIDE,
            found => return from + found.trailing_zeros() as usize,
        }
    }
    let count = bytes.len() - from;
    from + count.min(in_last(count, bytes, wanted).trailing_zeros() as usize)
}

/// Whether any byte is wanted. It does not stop at the first, so it is for texts that seldom have one.
#[inline(always)]
pub fn any(bytes: &[u8], wanted: impl Fn(Chunk) -> u32) -> bool {
    let (chunks, rest) = bytes.as_chunks();
    let found = chunks.iter().fold(0, |found, chunk| found | wanted(Chunk::of(chunk)));
    found | in_last(rest.len(), bytes, wanted) != 0
}

const BLOCK: usize = 4 * STRIDE;
/// A whole file is searched in stretches of so many bytes.
const STRETCH: usize = 32 * BLOCK;

/// Puts the offset of each byte that is one of two into `hits`. It returns their number, and
/// whether all bytes are ASCII. Nothing else is done in the loop, so it needs only registers.
#[inline(never)]
fn either(stretch: &[u8], [one, other]: [u8; 2], hits: &mut [u16; STRETCH]) -> (usize, bool) {
    let (blocks, rest) = stretch.as_chunks::<BLOCK>();
    let mut last = [b' '; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    let (one, other, mut all) = (u8x16::splat(one), u8x16::splat(other), u8x16::splat(0));
    let (mut count, mut start) = (0, 0);
    for blocks in [blocks, &[last]] {
        for block in blocks {
            let mut found = 0;
            for (index, chunk) in block.as_chunks().0.iter().enumerate() {
                let chunk = u8x16::from_array(*chunk);
                all |= chunk;
                let bits = (chunk.simd_eq(one) | chunk.simd_eq(other)).to_bitmask();
                found |= u64::from(bits) << (index * STRIDE);
            }
            while found != 0 {
                hits[count % STRETCH] = start + found.trailing_zeros() as u16;
                (count, found) = (count + 1, found & (found - 1));
            }
            start += BLOCK as u16;
        }
    }
    (count, Chunk(all).are_high() == 0)
}

/// Shows `visit` the offset of each byte of a file that is one of two, neither of them the blank.
/// It returns whether all bytes are ASCII.
#[inline(always)]
pub(crate) fn visit_either<E>(
    bytes: &[u8],
    wanted: [u8; 2],
    mut visit: impl FnMut(usize) -> Result<(), E>,
) -> Result<bool, E> {
    let (mut hits, mut are_all_ascii) = ([0; STRETCH], true);
    for (index, stretch) in bytes.chunks(STRETCH).enumerate() {
        let (count, is_ascii) = either(stretch, wanted, &mut hits);
        are_all_ascii &= is_ascii;
        hits[..count].iter().try_for_each(|&hit| visit(index * STRETCH + usize::from(hit)))?;
    }
    Ok(are_all_ascii)
}

/// Adds where a text of 1 to 16 bytes stands, without overlaps, until there are `most` hits.
#[inline]
pub fn all(bytes: &[u8], wanted: &[u8], most: usize, hits: &mut Vec<Range<usize>>) {
    let (reach, mut free) = (wanted.len() - 1, 0);
    let Some(later) = bytes.get(reach..) else { return };
    let mut consider = |from: usize, mut candidates: u32| {
        while candidates != 0 && hits.len() < most {
            let start = from + candidates.trailing_zeros() as usize;
            if start >= free && (1..reach).all(|at| bytes[start + at] == wanted[at]) {
                free = start + wanted.len();
                hits.push(start..free);
            }
            candidates &= candidates - 1;
        }
    };
    let starts = |chunk: Chunk| chunk.are(wanted[0]);
    let ends = |chunk: Chunk| chunk.are(wanted[reach]);
    let (last_bytes, rest) = later.as_chunks();
    for (index, (first, last)) in bytes.as_chunks().0.iter().zip(last_bytes).enumerate() {
        consider(index * STRIDE, starts(Chunk::of(first)) & ends(Chunk::of(last)));
    }
    let (count, earlier) = (rest.len(), &bytes[..later.len()]);
    consider(later.len() - count, in_last(count, earlier, starts) & in_last(count, later, ends));
}

/// Whether a text has a byte.
#[inline(always)]
pub fn has(text: &str, wanted: u8) -> bool {
    any(text.as_bytes(), |bytes| bytes.are(wanted))
}

/// As [`str::is_ascii`].
#[inline(always)]
pub fn is_ascii(text: &str) -> bool {
    let bytes = text.as_bytes();
    let Some(&last) = bytes.last_chunk() else {
        return in_last(bytes.len(), bytes, Chunk::are_high) == 0;
    };
    let chunks = bytes.as_chunks().0.iter().map(|&chunk| u8x16::from_array(chunk));
    Chunk(chunks.fold(u8x16::from_array(last), |all, chunk| all | chunk)).are_high() == 0
}

/// The offset of the first blank from an offset on, or the length.
#[inline]
pub fn blank(text: &str, from: usize) -> usize {
    first(text.as_bytes(), from, |bytes| bytes.are(b' '))
}

/// The offset of the first character that is no blank from an offset on, or the length.
#[inline]
pub fn non_blank(text: &str, from: usize) -> usize {
    first(text.as_bytes(), from, |bytes| bytes.are_not(b' '))
}

/// A text up to its last character that is no blank.
#[inline]
pub fn without_end_blanks(text: &str) -> &str {
    let mut bytes = text.as_bytes();
    while let Some((rest, chunk)) = bytes.split_last_chunk() {
        match Chunk::of(chunk).are_not(b' ') {
            0 => bytes = rest,
            found => return &text[..rest.len() + found.ilog2() as usize + 1],
        }
    }
    let found = in_last(bytes.len(), bytes, |bytes| bytes.are_not(b' '));
    &text[..found.checked_ilog2().map_or(0, |last| last as usize + 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_text_wherever_a_plain_search_does() {
        let line = "aaabaabbabababbbaaaabaabbabababbbabaabaaabbbbaaaaaaaaaaaaaaaaaab";
        for (end, start, length) in
            (0..=line.len()).flat_map(|end| (0..40).map(move |n| (end, n, 1 + n * 7 % 16)))
        {
            let (text, wanted, mut hits) = (&line[..end], &line[start..][..length], Vec::new());
            all(text.as_bytes(), wanted.as_bytes(), 9, &mut hits);
            let plain = text.match_indices(wanted).map(|(at, _)| at..at + length).take(9);
            assert_eq!(hits, plain.collect::<Vec<_>>());
        }
    }

    #[test]
    fn visits_the_bytes_that_a_plain_search_finds() {
        let text: Vec<u8> =
            (0..4400_u32).map(|n| b"ab\nc\rde\n\nfg"[(n * n / 7 % 11) as usize]).collect();
        for (end, is_ascii) in (1..150)
            .chain(2000..2150)
            .chain([4096, 4400])
            .flat_map(|end| [(end, true), (end, false)])
        {
            let (mut bytes, mut hits) = (text[..end].to_vec(), Vec::new());
            bytes[end * 7 / 8] |= u8::from(!is_ascii) << 7;
            let visited = visit_either(&bytes, *b"\r\n", |at| {
                hits.push(at);
                Ok::<_, ()>(())
            });
            let plain = (0..end).filter(|&at| b"\r\n".contains(&bytes[at]));
            assert_eq!((visited, hits), (Ok(is_ascii), plain.collect()));
        }
    }

    #[test]
    fn finds_what_a_plain_search_finds_at_every_length_and_offset() {
        for (before, after) in (0..40).flat_map(|before| (0..40).map(move |after| (before, after)))
        {
            for middle in ["", "X", "¬", "\0"] {
                let text = [&" ".repeat(before), middle, &" ".repeat(after)].concat();
                assert_eq!(without_end_blanks(&text), text.trim_end_matches(' '));
                assert_eq!(is_ascii(&text), text.is_ascii());
                assert_eq!(has(&text, b'X'), middle == "X");
                assert_eq!(any(text.as_bytes(), Chunk::are_controls), middle == "\0");
                for from in 0..=text.len() {
                    let plain = (from..text.len()).find(|&at| text.as_bytes()[at] != b' ');
                    assert_eq!(non_blank(&text, from), plain.unwrap_or(text.len()));
                }
            }
        }
    }
}
