//! `@SORT`.

use ampersat_charset::Charset;
use ampersat_core::{Context, cost};

use crate::columns::{Columns, width};
use crate::editor::Editor;
use crate::editor::operands::{Cols, Range, onward_or_all};
use crate::lower::action::{Action, DONE, Performed};
use crate::lower::{Lowered, Lowering};
use crate::problem::Problem;
use crate::syntax::Rule;
use crate::syntax::parts::Parts;

#[derive(Debug)]
struct Sort {
    range: Range,
    cols: Option<Cols>,
    from_end: bool,
    descending: bool,
}

/// A field with its line's index. The start of the field is kept as a number, which decides most
/// comparisons without a look at the text.
struct Key<'a> {
    head: u64,
    field: &'a str,
    index: u32,
}

fn head(field: &str, charset: Charset) -> u64 {
    let mut bytes = [0; 8];
    if charset.is_single_byte() {
        bytes
            .iter_mut()
            .zip(field.chars())
            .for_each(|(byte, character)| *byte = charset.byte(character).unwrap_or(u8::MAX));
    } else {
        // UTF-8 is in the order of the codes.
        bytes.iter_mut().zip(field.bytes()).for_each(|(byte, own)| *byte = own);
    }
    u64::from_be_bytes(bytes)
}

impl Sort {
    fn field<'a>(&self, text: &'a str, columns: Columns) -> &'a str {
        if !self.from_end {
            return &text[columns.within(text)];
        }
        let mirrored = |column| (width(text) + 1).saturating_sub(column).max(1);
        &text[Columns { first: mirrored(columns.last), last: mirrored(columns.first) }.within(text)]
    }
}

impl Action for Sort {
    type Touches<'a> = &'a mut Editor;

    fn perform(&self, editor: &mut Editor, cx: &mut Context) -> Performed {
        let (numbers, columns) = (editor.numbers(self.range, cx)?, onward_or_all(self.cols, cx)?);
        let file = editor.file_mut();
        let charset =
            file.charset().filter(|_| !file.lines().is_empty()).ok_or(Problem::EmptyWorkFile)?;
        let mut keys = Vec::with_capacity(file.lines().count(&numbers));
        file.lines().range(numbers.clone()).for_each(|line| {
            let field = self.field(line.text, columns);
            keys.push(Key { head: head(field, charset), field, index: keys.len() as u32 });
        });
        let mut compared = 0;
        keys.sort_unstable_by(|a, b| {
            let order = a.head.cmp(&b.head).then_with(|| {
                compared += 32 + a.field.len().min(b.field.len());
                charset.compare(a.field, b.field)
            });
            if self.descending { order.reverse() } else { order }.then(a.index.cmp(&b.index))
        });
        let order: Vec<u32> = keys.iter().map(|key| key.index).collect();
        drop(keys);
        let work = cost::SEARCH * (2 + order.len()) + cost::scanning(compared);
        file.lines_mut().permute(numbers, order.into_iter().map(|index| index as usize));
        cx.spend(work)?;
        DONE
    }
}

impl Lowering<'_, '_> {
    pub(super) fn sort(&mut self, mut parts: Parts<'_>) -> Lowered {
        let (range, from_end) = (self.optional_range(&mut parts)?, parts.has(Rule::from_end));
        let cols = self.optional_cols(&mut parts)?;
        self.finish(Sort { range, cols, from_end, descending: parts.has(Rule::descending) })
    }
}
