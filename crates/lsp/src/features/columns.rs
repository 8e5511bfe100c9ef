//! The quick fix for a continuation mark or a sequence field that typing has moved.

use crate::protocol::{About, Json, Range, Reply, json};
use crate::text::common_start;
use crate::workspace::Workspace;

/// One action for all such lines of a range. The error that a moved mark causes shows in the next
/// line, so the line before the range counts too.
pub(super) fn action(workspace: &Workspace, about: &About) -> Reply<Option<Json>> {
    let (file, Range { start, end }) = (workspace.about(about)?, about.range.unwrap_or_default());
    let index = file.index();
    let lines = start.line.max(1)..=end.line.saturating_add(1).min(index.lines.len());
    let fixes = Vec::from_iter(lines.filter_map(|line| Some((line, index.realigned(line)?))));
    let title = match &fixes[..] {
        [] => return Ok(None),
        [(line, (what, _))] => format!("Put the {what} of line {line} back in place"),
        _ => format!("Put the last columns of {} lines back in place", fixes.len()),
    };
    let edits = fixes.iter().map(|&(line, (_, ref new))| {
        // What is before the change stays, and with it the cursor.
        let (old, mut range) = (file.text.line(line - 1), file.range_of_lines(&(line..line + 1)));
        let same = &old[..common_start(old, new)];
        range.start.character = same.encode_utf16().count();
        json!({ "range": range, "newText": new[same.len()..] })
    });
    let edit = json!({ "changes": { &file.uri: Json::from_iter(edits) } });
    Ok(Some(json!({ "title": title, "kind": "quickfix", "isPreferred": true, "edit": edit })))
}
