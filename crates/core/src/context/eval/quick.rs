//! The commonest instructions on text, where nothing can go wrong with them.
//!
//! These write straight into their result and need no place for a message. Each says whether it
//! has run; if not, nothing has changed and [the general code](super::text) runs.

use std::ops::Range;

use super::text::order;
use crate::conversions::convert;
use crate::conversions::term::digits;
use crate::lowered::{Register, Text, TextOp};
use crate::{Context, IntFormat, IntSyntax, TextValue, cost};

/// Of a 32-bit integer.
const MOST_DIGITS: usize = 10;

impl Context {
    #[inline(always)]
    pub(super) fn compute_quickly(
        &mut self,
        result: Register,
        op: &TextOp,
        parts: &[Text],
    ) -> bool {
        // The general code pays for what was done here, at a place that it can name.
        if self.meter.is_audit_due() {
            return false;
        }
        let (texts, numbers) = (&mut self.store.texts[..], &self.store.numbers);
        let (result, longest) = (result as usize, self.rules.longest_text);
        let read = match *op {
            TextOp::Copy(text) => {
                let Ok([out, text]) = texts.get_disjoint_mut([result, text.0 as usize]) else {
                    return false;
                };
                out.assign(text);
                cost::copying(text.as_str().len())
            }
            TextOp::Slice(text, start, length) => {
                let (start, length) = (numbers[start.0 as usize], numbers[length.0 as usize]);
                let (start @ 1.., length @ 0..) = (start, length) else { return false };
                let part = start as usize - 1..start as usize - 1 + length as usize;
                let fitting = Some(part).filter(|part| part.len() <= longest);
                let Some(read) = fitting.and_then(|part| take_part(texts, result, text, part))
                else {
                    return false;
                };
                read
            }
            TextOp::Columns(text, first, last) => {
                let (first, last) = (numbers[first.0 as usize], numbers[last.0 as usize]);
                let fits = 1 <= first && first <= last && last as usize <= longest;
                let part = fits.then(|| first as usize - 1..last as usize);
                let Some(read) = part.and_then(|part| take_part(texts, result, text, part)) else {
                    return false;
                };
                read
            }
            TextOp::Join(start, count) => {
                if !join(texts, result, &parts[start as usize..][..count as usize], longest) {
                    return false;
                }
                cost::evaluating(count as usize)
            }
            TextOp::Upper(text) | TextOp::Lower(text)
                if texts[text.0 as usize].len() <= longest =>
            {
                if let Ok([out, text]) = texts.get_disjoint_mut([result, text.0 as usize]) {
                    out.assign(text);
                }
                texts[result].change_case(matches!(op, TextOp::Upper(_)));
                cost::copying(texts[result].as_str().len())
            }
            TextOp::Format(IntFormat::Magnitude, int) if longest >= MOST_DIGITS => {
                texts[result].reset(self.codepage);
                convert::push_magnitude(numbers[int.0 as usize], &mut texts[result]);
                0
            }
            _ => return false,
        };
        self.meter.count_work(cost::TOUCH + read + cost::copying(texts[result].len()));
        true
    }

    #[inline(always)]
    pub(super) fn order_quickly(&mut self, result: Register, left: Text, right: Text) -> bool {
        if self.meter.is_audit_due() {
            return false;
        }
        let (left, right) = (self.text_of(left), self.text_of(right));
        let (read, order) = (left.len().min(right.len()), order(left, right, &self.rules));
        self.store.numbers[result as usize] = order as i32;
        self.meter.count_work(cost::PASS + cost::copying(2 * read));
        true
    }

    /// A few digits, which may stand at the right of a field if the syntax allows blanks.
    #[inline(always)]
    pub(super) fn parse_quickly(
        &mut self,
        syntax: IntSyntax,
        result: Register,
        text: Text,
    ) -> bool {
        let text = self.text_of(text).as_str();
        let number = match syntax {
            IntSyntax::Term => text,
            IntSyntax::SpacedDecimal
                if !self.meter.is_audit_due()
                    && let Some(start) = text.bytes().position(|byte| byte != b' ') =>
            {
                &text[start..]
            }
            _ => return false,
        };
        let Some(value) = digits(number, 10, MOST_DIGITS - 1) else { return false };
        self.meter.count_work(cost::PASS + cost::converting(text.len()));
        self.store.numbers[result as usize] = value as i32;
        true
    }
}

/// Copies some characters of another text, if it has them all, and returns the work of reading it.
#[inline(always)]
fn take_part(
    texts: &mut [TextValue],
    result: usize,
    text: Text,
    part: Range<usize>,
) -> Option<usize> {
    let [out, text] = texts.get_disjoint_mut([result, text.0 as usize]).ok()?;
    if part.end > text.len() {
        return None;
    }
    out.reset(text.charset());
    out.append_part(text, part);
    Some(cost::copying(text.as_str().len()))
}

/// Joins texts of one character set. Only the first may be the result, which then grows in place.
#[inline(always)]
fn join(texts: &mut [TextValue], result: usize, parts: &[Text], longest: usize) -> bool {
    if let &[first, second] = parts
        && first.0 as usize == result
        && let Ok([out, text]) = texts.get_disjoint_mut([result, second.0 as usize])
        && out.charset() == text.charset()
        && out.len() + text.len() <= longest
    {
        out.append(text);
        return true;
    }
    let Some((first, later)) = parts.split_first() else { return false };
    let first = first.0 as usize;
    let (charset, mut length) = (texts[first].charset(), texts[first].len());
    for part in later {
        let text = &texts[part.0 as usize];
        length += text.len();
        if part.0 as usize == result || text.charset() != charset {
            return false;
        }
    }
    let (below, rest) = texts.split_at_mut(result);
    let Some((out, above)) = rest.split_first_mut().filter(|_| length <= longest) else {
        return false;
    };
    let other = |index: usize| below.get(index).unwrap_or_else(|| &above[index - result - 1]);
    if first != result {
        out.assign(other(first));
    }
    later.iter().for_each(|part| out.append(other(part.0 as usize)));
    true
}

#[cfg(test)]
#[path = "../../../tests/unit/quick.rs"]
mod tests;
