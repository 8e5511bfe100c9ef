//! What the user chooses for a session.

use std::fmt;
use std::sync::Arc;

use ampersat_charset::{Charset, Encoding, Records};

use crate::{Comparison, Diagnostic, Limits, Role, Value};

type Function = Arc<dyn Fn(&[Value]) -> Result<Value, String> + Send + Sync>;

/// Why a session runs.
#[derive(Debug, Clone, Default)]
pub enum Purpose {
    /// For its result.
    #[default]
    Run,
    /// To compare it with a snapshot, which has diagnostics of these codes, severities and lines.
    /// The guard refuses only what the snapshot shows as refused.
    Test(Arc<[(String, u8, usize)]>),
    /// To find all that is wrong, so it goes on after what cannot be carried out here.
    /// A host that takes the output gets none.
    Check(Inspection),
    /// To learn from a check only what fails and what is missing. Nobody reads the hints.
    Trial(Inspection),
    /// To check it, and then to report the lints of a source that has this role.
    Lint(Inspection, Role),
    /// To compare its result with another's. The host must leave the output to the report.
    Compare(Arc<Comparison>),
}

impl Purpose {
    /// Whether it is a [check](Purpose::Check).
    pub fn is_check(&self) -> bool {
        matches!(self, Purpose::Check(_) | Purpose::Trial(_) | Purpose::Lint(..))
    }

    /// Whether a hint is worth a search.
    pub fn wants_hints(&self) -> bool {
        !matches!(self, Purpose::Trial(_))
    }

    /// What is done with definitions that nothing calls.
    pub fn inspection(&self) -> Inspection {
        match *self {
            Purpose::Check(inspection)
            | Purpose::Trial(inspection)
            | Purpose::Lint(inspection, _) => inspection,
            _ => Inspection::Off,
        }
    }
}

/// Whether a check goes on to warn of faults in the definitions of its source, without calling them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Inspection {
    /// It does not.
    Off,
    /// It does.
    Definitions,
    /// It does, and reads the source as a member, without what follows its definitions.
    Member,
}

/// The options of a session. Start from the default and assign what differs.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The mainframe's character set; by default the dialect's.
    pub codepage: Option<Charset>,
    /// How files are encoded here; by default detected.
    pub encoding: Option<Encoding>,
    /// How files are cut into records here; by default detected.
    pub records: Option<Records>,
    /// What a run may use.
    pub limits: Limits,
    /// Whether a run [in doubt](crate::Kind) changes its files all the same.
    pub no_guard: bool,
    /// The codes of the warnings and notes that fail a run; `warnings` stands for all warnings.
    pub deny: Vec<String>,
    /// The codes of the warnings and notes that are left out, even if they are denied.
    pub allow: Vec<String>,
    /// Why the session runs.
    #[doc(hidden)]
    pub purpose: Purpose,
    settings: Vec<(String, String)>,
    functions: Vec<(String, Function)>,
}

impl Options {
    /// Gives a value to one of the dialect's [options](crate::Dialect::options), which have the
    /// names of the command line's flags. An option that takes a list gains one more entry.
    /// A flag is turned off by `false`, `no`, `off` or `0`, and on by any other value.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<String>) -> Options {
        self.settings.push((name.to_owned(), value.into()));
        self
    }

    /// Turns on one of the dialect's options that takes no value.
    #[must_use]
    pub fn with_flag(self, name: &str) -> Options {
        self.with(name, "")
    }

    /// Registers an external function, which a source may call by this name in any case.
    #[must_use]
    pub fn with_function(
        mut self,
        name: &str,
        function: impl Fn(&[Value]) -> Result<Value, String> + Send + Sync + 'static,
    ) -> Options {
        self.functions.push((name.to_owned(), Arc::new(function)));
        self
    }

    /// All values of a dialect's option, in order.
    pub fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.settings.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The last value of a dialect's option; for a flag that is on, empty text.
    pub fn value<'a>(&'a self, name: &'a str) -> Option<&'a str> {
        self.values(name).last()
    }

    /// Calls an external function, if one of this name is registered.
    pub fn call(&self, name: &str, arguments: &[Value]) -> Option<Result<Value, String>> {
        let found = self.functions.iter().rfind(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, function)| function(arguments))
    }

    /// Whether [`allow`](Self::allow) leaves a diagnostic out. No error is left out.
    pub fn allows(&self, diagnostic: &Diagnostic) -> bool {
        !diagnostic.is_error() && self.allow.iter().any(|code| code == diagnostic.code)
    }

    /// Whether [`deny`](Self::deny) makes a warning or a note fail the run. One that may only follow
    /// from a member that is not here does not.
    pub fn denies(&self, diagnostic: &Diagnostic) -> bool {
        let is_meant = |code: &String| {
            code == diagnostic.code || code == "warnings" && diagnostic.severity >= 4
        };
        !diagnostic.is_error()
            && !diagnostic.is_consequence
            && !self.allows(diagnostic)
            && self.deny.iter().any(is_meant)
    }

    /// A copy without the dialect's options that are not `wanted`.
    pub(crate) fn only(&self, wanted: fn(&str) -> bool) -> Options {
        let mut options = self.clone();
        options.settings.retain(|(name, _)| wanted(name));
        options
    }

    /// Leaves each flag among `known` with empty text if its last value turns it on, and with no
    /// value otherwise. So no front end has to read a flag's value.
    pub(crate) fn with_flags_settled(mut self, known: &[DialectOption]) -> Options {
        let is_off = |value: &str| {
            ["false", "no", "off", "0"].contains(&&*value.trim().to_ascii_lowercase())
        };
        for flag in known.iter().filter(|option| option.kind == OptionKind::Flag) {
            let is_on = self.value(flag.name).is_some_and(|value| !is_off(value));
            self.settings.retain(|(name, _)| name != flag.name);
            self.settings.extend(is_on.then(|| (flag.name.to_owned(), String::new())));
        }
        self
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.settings.iter().map(|(name, _)| name.as_str())
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("codepage", &self.codepage)
            .field("encoding", &self.encoding)
            .field("records", &self.records)
            .field("limits", &self.limits)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

/// What a dialect's option takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionKind {
    /// Nothing.
    Flag,
    /// One text.
    Text,
    /// Any number of texts.
    List,
    /// Any number of library folders or files.
    Libraries,
    /// Any number of `NAME=FILE`, where the file is a data file.
    Links,
    /// Any number of names of members that exist only on the mainframe.
    Externals,
}

/// An option of one dialect. The command line and `ampersat.toml` offer it by its name.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct DialectOption {
    /// The long flag, without dashes.
    pub name: &'static str,
    /// What it takes.
    pub kind: OptionKind,
    /// What the value is called in the help.
    pub value_name: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// The short flag.
    pub short: Option<char>,
}

impl DialectOption {
    /// An option without a short flag.
    pub const fn new(
        name: &'static str,
        kind: OptionKind,
        value_name: &'static str,
        help: &'static str,
    ) -> DialectOption {
        DialectOption { name, kind, value_name, help, short: None }
    }

    /// Adds a short flag.
    #[must_use]
    pub const fn short(mut self, short: char) -> DialectOption {
        self.short = Some(short);
        self
    }
}
