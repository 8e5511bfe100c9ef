//! The lines that an editor can fold away.

use ampersat_engine::internal::index::editing::Fold;

use crate::protocol::{About, Json, Reply, json};
use crate::workspace::Workspace;

pub(super) fn ranges(workspace: &Workspace, about: &About) -> Reply {
    let range = |Fold { lines, is_comment }| {
        let mut range = json!({ "startLine": lines.start - 1, "endLine": lines.end - 2 });
        if is_comment {
            range["kind"] = "comment".into();
        }
        range
    };
    Ok(Json::from_iter(workspace.about(about)?.index().folds().into_iter().map(range)))
}
