//! What `check` says of a document, at places in that document.

use std::collections::HashSet;
use std::rc::Rc;

use ampersat_engine::frontend::codes;
use ampersat_engine::internal::index::{Access, Mention, Piece, Sort};
use ampersat_engine::{Diagnostic, Member, printable};
use ampersat_project::draft::Verdict;
use ampersat_project::{is_folded, real_path};

use crate::file::File;
use crate::protocol::{Json, Range, Refusal, Reply, json};
use crate::workspace::{Due, Workspace};

/// An editor gets no more of a document.
const MOST: usize = 1000;
/// The lints of a document with no more lines take too little time to be put off.
const SMALL: usize = 300;

const ERROR: u8 = 1;
const WARNING: u8 = 2;
const NOTE: u8 = 3;
const HINT: u8 = 4;
/// The tag of code that an editor may fade out.
const UNNECESSARY: u8 = 1;

fn is_lint(diagnostic: &Diagnostic) -> bool {
    [codes::AMP0020, codes::AMP0021, codes::AMP0022, codes::AMP0023]
        .iter()
        .any(|code| code.name() == diagnostic.code)
}

/// A message of the server's own, about a whole document.
fn remark(file: &File, severity: u8, message: &str) -> Json {
    let range = file.range_of_line(1);
    json!({ "range": range, "severity": severity, "source": "ampersat", "message": printable(message) })
}

/// Puts the diagnostics of a program's run into one of its files.
pub(super) struct Placing<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) file: &'a Rc<File>,
    pub(super) program: &'a Rc<File>,
    pub(super) verdict: &'a Verdict,
}

impl Placing<'_> {
    fn is_here(&self, source: &str) -> bool {
        match self.program.uri == self.file.uri {
            true => source == self.file.draft.name,
            false => Some(real_path(&self.program.draft.path_of(source))) == self.file.real_path,
        }
    }

    fn exact_range(file: &File, diagnostic: &Diagnostic) -> Range {
        // A missing macro is reported with its operands.
        let length =
            diagnostic.missing.as_ref().map(|it| it.name.chars().count()).filter(|&length| {
                let at = diagnostic.source_line.chars().skip(diagnostic.column.saturating_sub(1));
                diagnostic.missing.as_ref().is_some_and(|it| {
                    it.name.eq_ignore_ascii_case(&String::from_iter(at.take(length)))
                })
            });
        let end = length.map_or(diagnostic.end_column, |length| diagnostic.column + length);
        let piece = Piece { line: diagnostic.line, columns: diagnostic.column..end };
        let range = file.range_in(&piece, &diagnostic.source_line);
        if range.start < range.end { range } else { file.range_of_line(diagnostic.line) }
    }

    /// The name that a line calls, or else the whole line.
    fn range_of_call(file: &File, line: usize) -> Range {
        let is_call = |one: &Mention| one.access == Access::Called;
        let in_context =
            || Some(file.range(&file.index().mentions_in(line).find(|it| is_call(it))?.start));
        file.glance(line, is_call).or_else(in_context).unwrap_or_else(|| file.range_of_line(line))
    }

    /// The statement that has led to a member without calling it. A member that the file does not
    /// name was read for the last one before it that the file does name.
    fn range_of_inclusion(&self, source: &str) -> Option<Range> {
        let (members, text) = (&self.verdict.members, &self.file.text);
        let read = members.iter().position(|member| *member.file == *source)?;
        let capitals = text.content().to_ascii_uppercase();
        members[..=read].iter().rev().find_map(|Member { name, .. }| {
            let names = |one: &Mention| {
                matches!(one.sort, Sort::Member | Sort::Routine) && *one.name == **name
            };
            let places = memchr::memmem::find_iter(capitals.as_bytes(), name);
            places.map(|at| text.line_of(at) + 1).find_map(|line| self.file.glance(line, names))
        })
    }

    /// Where it stands, and whether that is its own place. The fault in a macro stands at the call,
    /// while a procedure's stands in the procedure if that is in the file.
    pub(super) fn range(&self, diagnostic: &Diagnostic) -> Option<(Range, bool)> {
        let call = diagnostic.calls.iter().rfind(|call| self.is_here(&call.file));
        if diagnostic.line > 0
            && self.is_here(&diagnostic.file)
            && (call.is_none() || !self.file.has_libraries())
        {
            return Some((Self::exact_range(self.file, diagnostic), true));
        }
        let outermost = diagnostic.calls.last().map_or(&diagnostic.file, |call| &call.file);
        let range = match call {
            Some(call) => Self::range_of_call(self.file, call.line),
            None if self.program.uri != self.file.uri => return None,
            None => {
                self.range_of_inclusion(outermost).unwrap_or_else(|| self.file.range_of_line(1))
            }
        };
        Some((range, false))
    }

    /// Its own place, and the chain of calls from there outwards.
    fn related(&self, diagnostic: &Diagnostic, (range, is_in_place): (Range, bool)) -> Vec<Json> {
        let source = |name| self.workspace.source(self.program, name);
        let own = (!is_in_place && diagnostic.line > 0).then(|| source(&diagnostic.file)).flatten();
        let own = own.map(|file| {
            (file.location(Self::exact_range(&file, diagnostic)), "the cause is here".into())
        });
        let calls = diagnostic.calls.iter().filter_map(|call| {
            let file = source(&call.file)?;
            Some((
                file.location(Self::range_of_call(&file, call.line)),
                format!("{} is called here", call.name),
            ))
        });
        let places =
            own.into_iter().chain(calls.filter(|(it, _)| *it != self.file.location(range)));
        places
            .map(|(location, text)| json!({ "location": location, "message": printable(&text) }))
            .collect()
    }

    fn shown(&self, diagnostic: &Diagnostic) -> Option<Json> {
        let (range, is_in_place) = self.range(diagnostic)?;
        let draft = &self.program.draft;
        let mut severity = match diagnostic.severity {
            _ if diagnostic.is_error() || draft.options().denies(diagnostic) => ERROR,
            _ if is_lint(diagnostic) => HINT,
            4.. => WARNING,
            _ => NOTE,
        };
        let mut lines = vec![diagnostic.message.clone()];
        lines.extend(diagnostic.comments.iter().cloned());
        if draft.is_own_limit(diagnostic) {
            severity = WARNING;
            lines.push("the editor has this limit, so the rest is not checked; `ampersat check` goes further".into());
        } else {
            lines.extend(diagnostic.hints.iter().cloned());
        }
        if severity == ERROR
            && draft.dialect.detection().rests_on_includer(diagnostic.code)
            && draft.is_copy_member()
        {
            severity = WARNING;
            lines.push(
                "this member is checked on its own; open a program that copies it to be sure"
                    .into(),
            );
        }
        let message = Vec::from_iter(lines.iter().map(|line| printable(line))).join("\n");
        let mut shown = json!({ "range": range, "severity": severity, "code": diagnostic.code, "source": "ampersat", "message": message });
        let related = self.related(diagnostic, (range, is_in_place));
        if !related.is_empty() {
            shown["relatedInformation"] = related.into();
        }
        if severity == HINT && diagnostic.code != codes::AMP0020.name() {
            shown["tags"] = json!([UNNECESSARY]);
        }
        Some(shown)
    }

    /// A loop may give the same one many times, and it is shown once.
    fn all(&self, is_wanted: impl Fn(&Diagnostic) -> bool) -> Vec<Json> {
        let mut seen = HashSet::new();
        let is_new = |one: &&'_ Diagnostic| {
            let calls = Vec::from_iter(one.calls.iter().map(|call| (call.file.clone(), call.line)));
            seen.insert((one.file.clone(), one.line, one.column, one.message.clone(), calls))
        };
        let wanted =
            self.verdict.diagnostics.iter().filter(|one| !is_folded(one) && is_wanted(one));
        let mut wanted = wanted.filter(is_new);
        let mut shown =
            Vec::from_iter(wanted.by_ref().filter_map(|one| self.shown(one)).take(MOST));
        let rest = wanted.count();
        if rest > 0 {
            let text = format!("{rest} more messages are left out; `ampersat check` has them all");
            shown.push(remark(self.file, WARNING, &text));
        }
        shown
    }
}

/// The programs whose runs give a file its diagnostics. A COPY member is checked where it is copied.
pub(super) fn checking(workspace: &Workspace, file: &Rc<File>) -> Reply<Vec<Rc<File>>> {
    if file.may_be_copied() { workspace.programs(file) } else { Ok(vec![file.clone()]) }
}

fn without_lints(workspace: &Workspace, file: &Rc<File>) -> Reply<Vec<Json>> {
    if let Some(flaw) = &file.flaw {
        return Err(Refusal::Because(flaw.clone()));
    }
    let mut all = Vec::new();
    for program in &checking(workspace, file)? {
        let verdict = workspace.verdict(program)?;
        let search = workspace.searches.get(&workspace.home_of(program.path()));
        let is_searching = program.draft.configuration().is_none() && matches!(search, Some(None));
        let placing = Placing { workspace, file, program, verdict: &verdict };
        let mut own = placing.all(|one| !(is_lint(one) || is_searching && one.missing.is_some()));
        if is_searching && verdict.missing().next().is_some() {
            own.push(remark(
                file,
                NOTE,
                "the libraries are still being sought, so calls are not checked yet",
            ));
        }
        own.retain(|new| !all.contains(new));
        all.append(&mut own);
    }
    Ok(all)
}

fn lints(workspace: &Workspace, file: &Rc<File>) -> Reply<Vec<Json>> {
    let verdict = match file.draft.wants_lints() {
        true => workspace.verdict(file)?,
        false => Rc::new(workspace.check(file, true)?),
    };
    Ok(Placing { workspace, file, program: file, verdict: &verdict }.all(is_lint))
}

/// Does the next thing that is due for a document, and returns what is to be published.
pub(crate) fn bring_up_to_date(workspace: &mut Workspace, uri: &str) -> Option<Json> {
    let (file, due) = (workspace.file(uri), workspace.documents.get(uri)?.due);
    let (mut all, mut new_lints) = (Vec::new(), Some(Vec::new()));
    if let Some((file, why)) = file.as_ref().and_then(|it| Some((it, it.draft.objection()?))) {
        all.push(remark(file, HINT, &format!("this is not checked: {why}")));
    } else if let Some(file) = &file {
        let has_time =
            due == Due::Lints || file.text.line_count() <= SMALL || file.draft.wants_lints();
        let found = without_lints(workspace, file).and_then(|all| {
            // A run that has used up a limit would take as long again.
            let is_endless =
                workspace.verdict(file)?.diagnostics.iter().any(|one| file.draft.is_own_limit(one));
            Ok((
                all,
                (has_time && (!is_endless || due == Due::Lints))
                    .then(|| lints(workspace, file))
                    .transpose()?,
            ))
        });
        match found {
            Ok(found) => (all, new_lints) = found,
            Err(Refusal::Because(why)) => all = vec![remark(file, ERROR, &why)],
            Err(_) => return None,
        }
    }
    let document = workspace.documents.get_mut(uri)?;
    document.due = if new_lints.is_some() { Due::Nothing } else { Due::Lints };
    let old_lints = document.lints.clone();
    new_lints.into_iter().for_each(|new| document.lints = new);
    all.extend_from_slice(&document.lints);
    let published = json!({ "uri": uri, "version": document.version, "diagnostics": all });
    // An editor takes the news of a check as the sign to renew an expansion.
    (due != Due::Lints || document.lints != old_lints).then_some(published)
}
