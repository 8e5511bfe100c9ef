//! A dialect's state from one run to the next.

use std::any::Any;
use std::fmt;
use std::rc::Rc;

use ampersat_charset::Lines;
use ampersat_core::{FileError, Input, Lookup, Machine, SourceId};

use crate::{
    Comment, DIALECTS, Diagnostic, Dialect, Host, Listed, Member, MemoryHost, Observer, Options,
    Value,
};

/// What keeps a session from starting or a source from running at all.
/// What goes wrong while it runs is in the [`Report`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option or a value was refused.
    #[error("{}: {}", .0.code, .0.message)]
    Refused(Box<Diagnostic>),
    /// The source is not text in any known form, or too large.
    #[error("cannot read {name}: {cause}")]
    #[non_exhaustive]
    Unreadable {
        /// The source's name.
        name: String,
        /// What is wrong, and which option helps.
        cause: String,
    },
}

/// What a run gave.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The generated statements or printed lines, unless the [host](Host::output) took them.
    pub output: Vec<String>,
    /// The records of HLASM's PUNCH and REPRO.
    pub punched: Vec<String>,
    /// The program's comments, such as `MNOTE *,'text'`, unless the host took the output.
    pub comments: Vec<Comment>,
    /// The macro and COPY members that were read, in that order. A session reads a macro once.
    pub members: Vec<Member>,
    /// The names of the external members that the run went on without, in the order of meeting.
    pub external: Vec<String>,
    /// The diagnostics in order.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether an error was reported that the program did not clear.
    pub failed: bool,
    /// Whether a part of the source was not run, even if the message about it is left out.
    pub partial: bool,
    /// If the session is [in doubt](crate::Kind), the place and the text of the cause.
    pub doubt: Option<String>,
}

/// Variables, macros and work files of one dialect, kept from one run to the next.
pub struct Session {
    dialect: Dialect,
    machine: Box<dyn Machine>,
    /// Warnings from before a run, which go into its report.
    pending: Vec<Diagnostic>,
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("dialect", &self.dialect).finish_non_exhaustive()
    }
}

/// Runs a file that has been [cut in place](ampersat_charset::read_in_place).
pub(crate) fn run_lines(
    session: &mut Session,
    name: &str,
    lines: Rc<Lines>,
) -> Result<Report, Error> {
    let source = session.machine.load_lines(name, lines).map_err(unreadable(name))?;
    session.machine.run(source, Input::File);
    Ok(session.report())
}

fn unreadable(name: &str) -> impl Fn(FileError) -> Error {
    move |cause| Error::Unreadable { name: name.to_owned(), cause: cause.to_string() }
}

/// What an editor asks of a session between its runs.
pub fn lookup(session: &mut Session) -> &mut dyn Lookup {
    &mut *session.machine
}

impl Session {
    /// A session with the default options that touches nothing outside memory.
    pub fn new(dialect: Dialect) -> Result<Session, Error> {
        Session::with(dialect, Options::default(), MemoryHost::new())
    }

    /// A session with these options, on this host.
    pub fn with(dialect: Dialect, options: Options, host: impl Host) -> Result<Session, Error> {
        let mut machine = ampersat_core::start(dialect, DIALECTS, options, Box::new(host))
            .map_err(Error::Refused)?;
        Ok(Session { dialect, pending: machine.outcome().diagnostics, machine })
    }

    /// The session's dialect.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Warnings about options and start values, which will also head the next report.
    pub fn pending(&self) -> &[Diagnostic] {
        &self.pending
    }

    fn load(&mut self, name: &str, source: Vec<u8>) -> Result<SourceId, Error> {
        self.machine.load(name, source).map_err(unreadable(name))
    }

    fn report(&mut self) -> Report {
        let outcome = self.machine.outcome();
        // They may fill the memory, so they are not copied.
        let mut diagnostics = outcome.diagnostics;
        diagnostics.splice(..0, std::mem::take(&mut self.pending));
        Report {
            output: outcome.output,
            punched: outcome.punched,
            comments: outcome.comments,
            members: outcome.members,
            external: outcome.external,
            diagnostics,
            failed: outcome.failed,
            partial: outcome.partial,
            doubt: outcome.doubt,
        }
    }

    /// Runs the content of a file, in any encoding and record format. Diagnostics call it `name`.
    pub fn run(&mut self, name: &str, source: impl Into<Vec<u8>>) -> Result<Report, Error> {
        let source = self.load(name, source.into())?;
        self.machine.run(source, Input::File);
        Ok(self.report())
    }

    /// Runs statements, one to a line and free of column rules.
    pub fn eval(&mut self, statements: &str) -> Report {
        let source = self.machine.load_statements("<input>", statements);
        self.machine.run(source, Input::Statements);
        self.report()
    }

    /// Lowers the content of a file in the order of its lines, and runs none of it. This uses the
    /// session up, for the declarations and definitions take effect as they are passed.
    pub fn list(
        mut self,
        name: &str,
        source: impl Into<Vec<u8>>,
    ) -> Result<(Vec<Listed>, Report), Error> {
        let source = self.load(name, source.into())?;
        Ok((self.machine.survey(source, Input::File), self.report()))
    }

    /// Lowers statements as [`eval`](Self::eval) takes them, and runs none.
    pub fn list_statements(mut self, statements: &str) -> Vec<Listed> {
        let source = self.machine.load_statements("<input>", statements);
        self.machine.survey(source, Input::Statements)
    }

    /// Assigns a variable. The dialect's rules convert the value, or refuse it with their message.
    ///
    /// An HLASM symbol that is not declared yet gets the value when it is.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.machine.assign(name, &value.into());
        let (errors, others): (Vec<_>, _) =
            self.report().diagnostics.into_iter().partition(Diagnostic::is_error);
        self.pending = others;
        errors.into_iter().next().map_or(Ok(()), |error| Err(Error::Refused(Box::new(error))))
    }

    /// The value of a variable, such as `&A`, `&A(2)` or `#L3`.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.machine.variable(name)
    }

    /// All variables with their values. An array is there by its assigned elements.
    pub fn variables(&self) -> Vec<(String, Value)> {
        self.machine.variables()
    }

    /// What would outlive the run on the mainframe, as a group, a name and a value.
    /// EDT has the groups `s_variables`, `job_variables` and `switches`.
    pub fn environment(&self) -> Vec<(&'static str, String, Value)> {
        self.machine.environment()
    }

    /// The host, if it is an `H`.
    pub fn host<H: Host>(&mut self) -> Option<&mut H> {
        (self.machine.host() as &mut dyn Any).downcast_mut()
    }

    /// Has an observer watch all later runs, in place of any before.
    pub fn observe(&mut self, observer: impl Observer) {
        self.machine.observe(Some(Box::new(observer)));
    }

    /// Removes the observer, and returns it if it is an `O`.
    pub fn take_observer<O: Observer>(&mut self) -> Option<O> {
        let observer: Box<dyn Any> = self.machine.observe(None)?;
        observer.downcast().ok().map(|observer| *observer)
    }
}
