//! What a BS2000 task has, whatever program runs. It knows no statement and no command.
//!
//! The [`Catalog`] maps BS2000's names to plain files, and is the one place that decides whether
//! a write is safe.

mod cards;
mod catalog;
pub mod codes;
mod job_variables;
mod literals;
pub mod options;
mod pattern;
mod program;
mod s_variables;
mod sources;
mod stored;
mod switches;
mod system_files;

use ampersat_core::{Context, Message, Options, Rejection, SourceId, Value, footprint};

pub use cards::{Margin, card_width, is_sequence_number, split_card, without_card_fields};
pub use catalog::{
    Catalog, Cause, Coding, Content, Element, Failure, File, Intent, Name, Provenance, Taken,
};
pub use job_variables::{JobVariables, LONGEST_JOB_VARIABLE};
pub use literals::{after_escape, digit_bytes, unquote};
pub use pattern::{fits, wildcard};
pub use program::{Program, Record};
pub use s_variables::{SVariables, Wanted};
pub use sources::{Sources, read_records};
pub use stored::{Base, Key, LONGEST_STRING, Shape, Stored};
pub use switches::Switches;
pub use system_files::{DataFile, Destination, Output, Sysdta, SystemFiles};

/// The parts of a task, put together.
#[allow(missing_docs, reason = "the types say it")]
pub struct Task {
    pub catalog: Catalog,
    pub s_variables: SVariables,
    pub job_variables: JobVariables,
    pub switches: Switches,
    pub files: SystemFiles,
    pub program: Program,
}

footprint!(Task { catalog, s_variables, job_variables, switches, files, program });

impl Task {
    /// The procedure in the file of a name or path.
    pub fn procedure(&mut self, name: &str, cx: &mut Context) -> Option<SourceId> {
        let read = |name| self.files.sources.read(name, &mut self.catalog, cx).ok();
        [Name::File(name), Name::Posix(name)].into_iter().find_map(read)
    }

    /// A task as the options describe it.
    pub fn new(options: &Options) -> Result<Task, Message> {
        Ok(Task {
            catalog: Catalog::new(options)?,
            s_variables: SVariables::new(options)?,
            job_variables: JobVariables::new(options)?,
            switches: Switches::new(options)?,
            files: SystemFiles::default(),
            program: Program::default(),
        })
    }

    /// Writes a line to SYSOUT or SYSLST.
    pub fn write_line(
        &mut self,
        output: Output,
        line: &str,
        cx: &mut Context,
    ) -> Result<(), Rejection> {
        self.files.write_line(output, line, &mut self.catalog, cx)
    }

    /// The program is about to run. What it prints is kept for the system file that it prints to.
    pub fn divert_output(&mut self, cx: &mut Context) {
        let lists = self.program.is_in_batch && !self.switches.is_on(false, Switches::OUTPUT);
        self.files.divert(if lists { Output::Syslst } else { Output::Sysout }, cx);
    }

    /// Writes what the program has printed since [`divert_output`](Self::divert_output).
    pub fn collect_output(&mut self, cx: &mut Context) {
        self.files.end_diverting(&mut self.catalog, cx);
    }

    /// Writes all output to its files, as the end of a run must. The assignments end too, unless
    /// more is to be typed.
    pub fn finish_output(&mut self, is_typed: bool, cx: &mut Context) -> Result<(), Failure> {
        self.collect_output(cx);
        if !is_typed {
            self.files.release();
        }
        self.catalog.write_outputs(cx)
    }

    /// What outlives a run: a group, a name and a value.
    pub fn environment(&self) -> Vec<(&'static str, String, Value)> {
        let groups = [
            ("s_variables", self.s_variables.values()),
            ("job_variables", self.job_variables.values()),
            ("switches", self.switches.values()),
        ];
        let named = |(group, values): (_, Vec<_>)| {
            values.into_iter().map(move |(name, value)| (group, name, value))
        };
        groups.into_iter().flat_map(named).collect()
    }
}
