//! Changing words of a text, as renaming and completing do.

use std::ops::Range;

use super::Editing;
use crate::index::{Home, Index, Mention, Piece, Sort, Spelling};

/// What stands before the names of some sorts.
const SIGILS: [char; 2] = ['&', '.'];

/// A new text for a piece of a line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Change {
    pub piece: Piece,
    pub text: String,
}

/// Whole lines that take the place of others.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LineEdit {
    /// The old lines, counted from 1.
    pub lines: Range<usize>,
    /// The new ones, without line ends.
    pub text: Vec<String>,
}

/// A part of a line that starts in `first_column`, after those of some changes that start in it.
/// The changes are all of that line, and in order.
pub fn changed(text: &str, first_column: usize, changes: &[Change]) -> String {
    let (mut out, mut rest, mut column) = (String::new(), text.chars(), first_column);
    let columns = first_column..=first_column + text.chars().count();
    for Change { piece, text } in
        changes.iter().filter(|it| columns.contains(&it.piece.columns.start))
    {
        out.extend(rest.by_ref().take(piece.columns.start.saturating_sub(column)));
        rest.by_ref().take(piece.columns.len()).for_each(drop);
        out += text;
        column = piece.columns.end;
    }
    out + rest.as_str()
}

/// The edits for lines that cannot be continued. If they are cards whose text ends at a
/// `last_column`, that and what follows it stay in place.
pub fn line_by_line(
    index: &Index,
    changes: &[Change],
    last_column: Option<usize>,
) -> Result<Vec<LineEdit>, String> {
    let edit = |changes: &[Change]| {
        let line = changes[0].piece.line;
        let old = index.line(line);
        let new = match last_column {
            None => changed(old, 1, changes),
            Some(last) => {
                let (text, rest) = old.split_at(index.before(line, last + 1).len());
                let text = changed(text, 1, changes);
                let text = text.trim_end_matches(' ');
                if text.chars().count() > last {
                    return Err(format!("line {line} would go beyond column {last}"));
                }
                format!("{text:last$}{rest}")
            }
        };
        Ok(LineEdit { lines: line..line + 1, text: vec![new] })
    };
    changes.chunk_by(|one, next| one.piece.line == next.piece.line).map(edit).collect()
}

impl Index {
    /// The part whose dialect has the say on a name. A step may name a variable of its job.
    fn owner_of(&self, mention: &Mention) -> Result<&dyn Editing, String> {
        let block =
            if let Home::Block(home) = mention.home { home } else { self.block_of(mention) };
        self.part_of(block).ok_or_else(|| "names of this dialect cannot be changed".to_owned())
    }

    /// Whether a name can be changed at all, or why not.
    pub fn renamable(&self, mention: &Mention) -> Result<(), String> {
        let name = &mention.name;
        match mention.spelling {
            Spelling::Made => Err("this name is made by substitution".to_owned()),
            _ if mention.sort == Sort::Member => Err(format!("{name} is the name of a file")),
            _ => self.owner_of(mention)?.renamable(self, mention),
        }
    }

    /// A new name for a mention as it is compared, or why it is none. It may be typed with or
    /// without its `&` or `.`.
    pub fn new_name(&self, mention: &Mention, typed: &str) -> Result<String, String> {
        self.renamable(mention)?;
        self.owner_of(mention)?.new_name(mention, bare(mention, typed))
    }

    /// The edits that give some mentions of this text a new name, or why there are none.
    pub fn rename(&self, mentions: &[&Mention], typed: &str) -> Result<Vec<LineEdit>, String> {
        let (mut changes, mut checked) = (Vec::new(), foldhash::HashSet::default());
        let mut characters = (0, Vec::new());
        for mention in mentions {
            // A check may look at the whole text.
            let owner = std::ptr::from_ref(self.owner_of(mention)?).cast::<()>();
            if checked.insert((
                owner,
                mention.sort,
                &mention.name,
                mention.spelling == Spelling::Made,
            )) {
                self.new_name(mention, typed)?;
            }
            let Piece { line, columns } = &mention.start;
            if characters.0 != *line {
                characters = (*line, self.line(*line).chars().collect());
            }
            // A keyword of a call has no `&`, for one.
            let sigil = characters.1.get(columns.start - 1).filter(|it| SIGILS.contains(it));
            let mut text = String::from_iter(sigil) + bare(mention, typed);
            for piece in mention.pieces().cloned() {
                changes.push(Change { piece, text: std::mem::take(&mut text) });
            }
        }
        self.rewrite(changes)
    }

    /// The edits that make some changes and keep to the dialect's columns, or why there are none.
    pub fn rewrite(&self, mut changes: Vec<Change>) -> Result<Vec<LineEdit>, String> {
        changes.sort_by_key(|change| (change.piece.line, change.piece.columns.start));
        changes.dedup_by(|next, last| {
            next.piece.line == last.piece.line && next.piece.columns.start < last.piece.columns.end
        });
        match self.parts.first() {
            Some(whole) => whole.editing.rewrite(self, &changes),
            None => line_by_line(self, &changes, None),
        }
    }
}

/// A typed name without the sigil that names of the mention's sort may have.
fn bare<'a>(mention: &Mention, typed: &'a str) -> &'a str {
    let sigil = match mention.sort {
        Sort::Variable | Sort::Parameter => "&",
        Sort::Label => ".",
        _ => "",
    };
    typed.trim().strip_prefix(sigil).unwrap_or(typed.trim())
}
