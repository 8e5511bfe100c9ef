//! Telling assembler source from other text that has some of its words.

use ampersat_archive::job;
use ampersat_charset::{Lines, seek, with_byte};

use super::after_end;
use super::assemblies::{self, Vocabulary};
use super::definitions::Bound;
use super::fields::Head;
use super::record::{is_comment, offset_after};

/// A source for the GNU assembler has a directive among so many lines at its start.
const OPENING: usize = 40;
const GNU_DIRECTIVES: [&str; 10] = [
    ".text", ".data", ".section", ".globl", ".global", ".file", ".type", ".align", ".macro",
    ".long",
];

/// Why a text is no assembler source, if it is none.
pub(crate) fn objection(lines: &Lines, vocabulary: Vocabulary<'_>) -> Option<&'static str> {
    if job::is_job(lines) && lines.iter().any(job::is_typical) {
        let reason = "it is JCL without an assembler source";
        return (!assemblies::holds_source(lines, vocabulary)).then_some(reason);
    }
    let code = || {
        let statements = lines.iter().filter(|line| !is_comment(line));
        statements.map(without_sequence).filter(|line| !line.is_empty())
    };
    let first = code().next()?;
    if first.starts_with(' ')
        && Bound::named(&first[Head::of(first).operation]) == Some(Bound::Macro)
    {
        return None;
    }
    let is_gnu = |line: &str| {
        line.split_whitespace().next().is_some_and(|word| GNU_DIRECTIVES.contains(&word))
            && !(vocabulary.is_typical)(line)
    };
    if code().take(OPENING).any(is_gnu) {
        return Some("it is for the GNU assembler");
    }
    if first.trim_start().starts_with("++") && !first.contains("++INCLUDE") {
        return Some("it is a deck of SMP or other control statements");
    }
    if first.starts_with("./") {
        return Some("it is a deck of updates");
    }
    let terminated = with_byte(lines, b';').filter(|line| ends_with_semicolon(line)).count();
    let typical = || code().filter(|line| (vocabulary.is_typical)(line)).take(terminated).count();
    if terminated > typical() && 10 * terminated > code().count() {
        return Some("its statements end with semicolons, as in PL/S, PL/I or C");
    }
    let is_source = after_end::is_code(lines, &vocabulary.is_operation);
    (!is_source).then_some("most of its lines are not assembler statements")
}

/// Whether a text starts as a COBOL program does, after its options and comments.
pub(crate) fn is_cobol(lines: &Lines) -> bool {
    let areas =
        lines.iter().filter(|line| !is_comment(line)).map(|line| &line[offset_after(line, 6)..]);
    let mut code = areas.filter(|area| area.starts_with(' ') && !area.trim().is_empty()).take(4);
    code.any(|area| {
        let mut words = area.split_whitespace().map(str::to_ascii_uppercase);
        matches!(words.next().as_deref(), Some("IDENTIFICATION" | "ID"))
            && words.next().as_deref() == Some("DIVISION.")
    })
}

fn without_sequence(line: &str) -> &str {
    seek::without_end_blanks(&line[..offset_after(line, 72)]).trim_end()
}

fn ends_with_semicolon(line: &str) -> bool {
    let code = || without_sequence(line).split("/*").next().unwrap_or_default();
    !is_comment(line) && code().trim_end().ends_with(';')
}
