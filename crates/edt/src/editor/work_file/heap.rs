//! The text of a work file's lines, in large blocks rather than one allocation each.

use std::hint::black_box;
use std::ops::Range;

use ampersat_charset::seek;
use ascii::{AsciiChar, AsciiString};

use super::run::Packs;

/// New text goes into blocks of this size.
const BLOCK_SIZE: usize = 1 << 16;

/// Where a line's text is.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Stored {
    block: u32,
    start: u32,
    length: u32,
}

impl Stored {
    #[inline]
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

impl Packs for Stored {
    #[inline]
    fn pack(self, first: Stored) -> Option<u32> {
        let offset = self.start.wrapping_sub(first.start);
        let fits = self.block == first.block && offset | self.length <= u16::MAX.into();
        fits.then_some(offset << 16 | self.length)
    }

    #[inline]
    fn unpack(packed: u32, first: Stored) -> Stored {
        Stored { start: first.start.wrapping_add(packed >> 16), length: packed & 0xFFFF, ..first }
    }
}

enum Text {
    Appended(String),
    /// Only ASCII can be written over anywhere and still be known to be text.
    Overwritten(AsciiString),
}

impl Default for Text {
    fn default() -> Text {
        Text::Appended(String::new())
    }
}

impl Text {
    fn capacity(&self) -> usize {
        match self {
            Text::Appended(text) => text.capacity(),
            Text::Overwritten(text) => text.capacity(),
        }
    }

    #[inline]
    fn as_ascii(&mut self) -> Option<&mut [AsciiChar]> {
        if let Text::Appended(text) = self {
            *self = AsciiString::from_ascii(std::mem::take(text))
                .map_or_else(|other| Text::Appended(other.into_source()), Text::Overwritten);
        }
        if let Text::Overwritten(text) = self { Some(text.as_mut_slice()) } else { None }
    }
}

#[derive(Default)]
struct Block {
    text: Text,
    /// The bytes that lines still refer to. A block without any is freed.
    live: usize,
    /// If it is a file's, so many bytes after each line belong to none: they were its end.
    spacing: Option<usize>,
}

/// A file's block, while its lines are being named.
pub(super) struct Adoption {
    block: u32,
    live: usize,
    last_end: i64,
    /// The least distance between two lines. It is negative if they are out of order.
    spacing: i64,
}

impl Adoption {
    #[inline]
    pub(super) fn refer(&mut self, Range { start, end }: Range<usize>) -> Stored {
        self.spacing = self.spacing.min(start as i64 - self.last_end);
        (self.live, self.last_end) = (self.live + end - start, end as i64);
        Stored { block: self.block, start: start as u32, length: (end - start) as u32 }
    }
}

#[derive(Default)]
pub(super) struct Heap {
    blocks: Vec<Block>,
    free: Vec<u32>,
    /// The block that takes new text.
    open: Option<u32>,
    /// The bytes of a file's block that the lines replaced last have left unused.
    gap: Option<(u32, Range<usize>)>,
    live: usize,
    allocated: usize,
}

impl Heap {
    pub(super) fn allocated(&self) -> usize {
        self.allocated
    }

    #[inline]
    pub(super) fn get(&self, stored: Stored) -> &str {
        // An empty line may point into a block that has been freed.
        if stored.length == 0 {
            return "";
        }
        match &self.blocks[stored.block as usize].text {
            Text::Appended(text) => &text[stored.range()],
            Text::Overwritten(text) => text[stored.range()].as_str(),
        }
    }

    /// Has the processor fetch a text. It fetches many side by side, if nothing waits for them.
    #[inline]
    pub(super) fn fetch(&self, stored: Stored) {
        let bytes = match self.blocks.get(stored.block as usize).map(|block| &block.text) {
            Some(Text::Appended(text)) => text.as_bytes(),
            Some(Text::Overwritten(text)) => text.as_bytes(),
            None => return,
        };
        let Range { start, end } = stored.range();
        black_box(bytes.get(start).zip(bytes.get(end)).map(|(first, after)| first ^ after));
    }

    fn adopt(&mut self, text: String) -> u32 {
        self.allocated += text.capacity();
        let index = self.free.pop().unwrap_or_else(|| {
            self.blocks.push(Block::default());
            self.blocks.len() as u32 - 1
        });
        self.blocks[index as usize] = Block { text: Text::Appended(text), live: 0, spacing: None };
        index
    }

    /// Takes over a whole file, whose lines are named next.
    pub(super) fn begin_adoption(&mut self, text: String) -> Adoption {
        // No line end is longer than two bytes.
        Adoption { block: self.adopt(text), live: 0, last_end: -2, spacing: 2 }
    }

    pub(super) fn end_adoption(&mut self, Adoption { block, live, spacing, .. }: Adoption) {
        let own = &mut self.blocks[block as usize];
        (own.live, own.spacing) = (live, spacing.try_into().ok());
        self.live += live;
        self.free_if_unused(block);
    }

    #[inline]
    fn refer(&mut self, block: u32, range: Range<usize>) -> Stored {
        self.blocks[block as usize].live += range.len();
        self.live += range.len();
        Stored { block, start: range.start as u32, length: range.len() as u32 }
    }

    #[inline]
    pub(super) fn add(&mut self, text: &str) -> Stored {
        loop {
            if let Some(block) = self.open
                && let Text::Appended(own) = &mut self.blocks[block as usize].text
                && own.capacity() - own.len() >= text.len()
            {
                own.push_str(text);
                let end = own.len();
                return self.refer(block, end - text.len()..end);
            }
            self.open_block(text.len());
        }
    }

    /// Puts a text where the old one or those before it were, if it fits. Fresh memory costs more
    /// than most changes to a large file do.
    #[inline]
    pub(super) fn replace(&mut self, old: Stored, text: &str) -> Stored {
        let new = self.put_in_gap(old, text).unwrap_or_else(|| self.add(text));
        self.release(old);
        new
    }

    #[inline]
    fn put_in_gap(&mut self, old: Stored, text: &str) -> Option<Stored> {
        let block = self.blocks.get_mut(old.block as usize).filter(|_| old.length > 0)?;
        let (spacing, Range { start, end }) = (block.spacing?, old.range());
        let start = match &self.gap {
            Some((index, gap)) if *index == old.block && gap.end == start => gap.start,
            _ => start,
        };
        let new = start..start + text.len();
        let fitting = Some(text).filter(|text| new.end <= end && seek::is_ascii(text));
        let unused = if fitting.is_some() { new.end + spacing } else { start };
        self.gap = Some((old.block, unused..end + spacing));
        let text = fitting?;
        let Some(characters) = block.text.as_ascii() else {
            block.spacing = None;
            return None;
        };
        // With the mask the conversion cannot fail, so it is made for many bytes at once.
        for (character, byte) in characters[new.clone()].iter_mut().zip(text.bytes()) {
            *character = AsciiChar::from_ascii(byte & 0x7F).unwrap_or_default();
        }
        Some(self.refer(old.block, new))
    }

    #[cold]
    fn open_block(&mut self, needed: usize) {
        // A small work file should not cost a whole block.
        let size = (self.live / 2).clamp(256, BLOCK_SIZE).max(needed);
        let block = self.adopt(String::with_capacity(size));
        if let Some(closed) = self.open.replace(block) {
            self.free_if_unused(closed);
        }
    }

    #[inline]
    pub(super) fn release(&mut self, stored: Stored) {
        if stored.length > 0 {
            self.live -= stored.length as usize;
            self.blocks[stored.block as usize].live -= stored.length as usize;
            self.free_if_unused(stored.block);
        }
    }

    #[inline]
    fn free_if_unused(&mut self, block: u32) {
        if self.blocks[block as usize].live == 0 && self.open != Some(block) {
            self.allocated -= std::mem::take(&mut self.blocks[block as usize].text).capacity();
            self.free.push(block);
            self.gap = None;
        }
    }

    /// Whether a few lines keep so many blocks alive that moving them is worth a pass over all.
    pub(super) fn is_fragmented(&self, lines: usize) -> bool {
        self.allocated > 2 * self.live + self.live / 8 + lines * 4 + 16 * BLOCK_SIZE
    }

    /// Moves a text out of a block that is mostly unused.
    pub(super) fn evacuate(&mut self, stored: &mut Stored, spare: &mut String) {
        let block = &self.blocks[stored.block as usize];
        if stored.length > 0
            && block.live * 2 < block.text.capacity()
            && self.open != Some(stored.block)
        {
            self.get(*stored).clone_into(spare);
            let old = std::mem::replace(stored, self.add(spare));
            self.release(old);
        }
    }
}
