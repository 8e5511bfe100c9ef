//! Semantic tokens, from the classes that a dialect's reader gives its words.

use ampersat_engine::internal::index::Sort;
use ampersat_engine::internal::index::editing::{Class, Token};

use crate::file::File;
use crate::protocol::{About, Json, Reply, json};
use crate::workspace::Workspace;

const TYPES: [&str; 13] = [
    "comment",
    "string",
    "number",
    "operator",
    "keyword",
    "function",
    "macro",
    "namespace",
    "variable",
    "parameter",
    "label",
    "property",
    "enumMember",
];
/// A token has a bit for each, in this order.
const MODIFIERS: [&str; 2] = ["declaration", "defaultLibrary"];

pub(super) fn capability() -> Json {
    let legend = json!({ "tokenTypes": TYPES, "tokenModifiers": MODIFIERS });
    json!({ "legend": legend, "full": true, "range": true })
}

fn type_of(class: Class) -> &'static str {
    match class {
        Class::Comment | Class::Note | Class::Margin => "comment",
        Class::String => "string",
        Class::Number => "number",
        Class::Operator | Class::Continuation => "operator",
        Class::Statement => "keyword",
        Class::Instruction | Class::Function => "function",
        Class::Name(Sort::Routine) => "macro",
        Class::Name(Sort::Member) => "namespace",
        Class::Name(Sort::Variable) | Class::SystemVariable => "variable",
        Class::Name(Sort::Parameter) => "parameter",
        Class::Name(Sort::Label) => "label",
        Class::Name(Sort::Symbol) | Class::Operand => "property",
        Class::Keyword => "enumMember",
    }
}

/// The tokens of a document, or of the lines of a range.
pub(super) fn tokens(workspace: &Workspace, about: &About) -> Reply {
    let file = workspace.about(about)?;
    let lines = about.range.map_or(1..usize::MAX, |range| {
        range.start.line.saturating_add(1)..range.end.line.saturating_add(2)
    });
    let (tokens, mut data, mut last) = (file.index().tokens(lines), Vec::new(), (0, 0));
    for tokens in tokens.chunk_by(|one, next| one.piece.line == next.piece.line) {
        let line = tokens[0].piece.line - 1;
        let shown =
            tokens.iter().zip(bounds(&file, tokens)).filter(|(_, [start, end])| start < end);
        for (&Token { class, is_declaration, .. }, [start, end]) in shown {
            let number = TYPES.iter().position(|&own| own == type_of(class)).unwrap_or_default();
            let is_built_in =
                matches!(class, Class::Instruction | Class::Function | Class::SystemVariable);
            let modifiers = usize::from(is_declaration) | usize::from(is_built_in) << 1;
            let from = if line == last.0 { last.1 } else { 0 };
            data.extend([
                line - last.0,
                start.saturating_sub(from),
                end - start,
                number,
                modifiers,
            ]);
            last = (line, start);
        }
    }
    Ok(json!({ "data": data }))
}

/// Where the tokens of one line start and end, in units of UTF-16.
fn bounds(file: &File, tokens: &[Token]) -> Vec<[usize; 2]> {
    let line = tokens[0].piece.line;
    let written = file.text.line(line - 1);
    // A long line has many tokens, so it is walked once unless its tabs were expanded.
    if !written.starts_with(file.index().line(line)) {
        let ranges = tokens.iter().map(|token| file.range(&token.piece));
        return ranges.map(|range| [range.start.character, range.end.character]).collect();
    }
    let (mut rest, mut column, mut units) = (written.chars(), 1, 0);
    let mut advance = |to: usize| {
        units += rest.by_ref().take(to - column).map(char::len_utf16).sum::<usize>();
        column = to;
        units
    };
    tokens
        .iter()
        .map(|token| [token.piece.columns.start, token.piece.columns.end].map(&mut advance))
        .collect()
}
