//! What comes before the first statement: ICTL, `*PROCESS`, and the member that PROFILE names.

use ampersat_archive::job::up_to_blank;
use ampersat_core::{Context, Position, Rejection};

use super::effect::{Action, Effect};
use super::{Build, Lowerer};
use crate::settings::{Origin, Prologue, Settings};
use crate::source::fields::Head;
use crate::source::located::Located;
use crate::source::record::{Place, is_comment};

pub(crate) const PROCESS: &str = "*PROCESS ";

/// The options of a `*PROCESS` statement, which end at a blank outside apostrophes.
#[inline(never)]
pub(crate) fn process_options(text: &str) -> Option<&str> {
    let (start, rest) = text.split_at_checked(PROCESS.len())?;
    start
        .eq_ignore_ascii_case(PROCESS)
        .then(|| up_to_blank(rest.trim_start_matches(' '), &mut false))
}

/// Prints a comment. A `*PROCESS` that came too late to count gets a blank if it would count in the
/// output, because no statement stands before it there.
#[inline(always)]
pub(crate) fn print_comment(
    text: &str,
    settings: &Settings,
    cx: &mut Context,
) -> Result<(), Rejection> {
    match settings.prologue() == Prologue::OnlyInOutput && process_options(text).is_some() {
        true => cx.print(&format!("* {}", &text[1..])),
        false => cx.print(text),
    }
}

/// Whether a record may end the prologue or add to it, unlike most comments.
pub(crate) fn bears_on_prologue(text: &str, settings: &Settings) -> bool {
    !is_comment(text) || settings.has_profile() || process_options(text).is_some()
}

impl Lowerer<'_> {
    /// Returns whether a COPY of the profile was lowered instead of the statement, which is then
    /// met again.
    pub(super) fn lower_prologue(
        &mut self,
        text: &Located<'_>,
        is_statement: bool,
        (place, position): (Place, Position),
        b: &mut Build<'_>,
    ) -> bool {
        if let Some(options) = process_options(text) {
            for problem in self.settings.apply(options, Origin::Process, b) {
                b.diagnose(problem);
            }
            self.operations.select(self.settings.optable(), b);
            return false;
        }
        let Head { operation, .. } = self.operations.head(text, place);
        if is_statement && text[operation].eq_ignore_ascii_case("ICTL") {
            return false;
        }
        let profile = if b.is_surveying() { None } else { self.settings.take_profile() };
        let Some(profile) = profile else {
            if is_statement {
                self.settings.set_prologue(Prologue::OnlyInOutput);
            }
            return false;
        };
        b.comment();
        // The output holds the member, so whatever assembles that must not copy it again.
        let notice = b.text("*PROCESS OVERRIDE(NOPROFILE)");
        b.effect(Effect(Action::Print(notice)));
        let member = b.text(&profile);
        b.effect(Effect(Action::Copy { member, at: position }));
        b.run_once();
        true
    }
}
