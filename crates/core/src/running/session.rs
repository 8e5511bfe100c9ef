//! A front end with its driver: as the library's session, and as another dialect's guest.

use std::any::Any;
use std::rc::Rc;

use ampersat_charset::Lines;
use indexmap::IndexMap;

use crate::context::Conventions;
use crate::context::files::add_lines;
use crate::context::guests::{Guest, GuestDialect, GuestSession, JobSteps, LineRules};
use crate::lowered::Listed;
use crate::running::driver::{self, Driver};
use crate::running::indexing::report_lints;
use crate::{
    Context, Diagnostic, FileError, FrontEnd, Host, Input, Message, Observer, Options, Outcome,
    Position, Purpose, Routine, SourceId, Span, Value, codes, inner,
};

/// What an editor asks of a session between its runs.
pub trait Lookup {
    /// The name of the source that a call or an inclusion would read, and the member's first line
    /// in it, counted from 1.
    fn member(&mut self, name: &str, is_called: bool) -> Option<(String, usize)>;
    /// The names of the members in the libraries.
    fn member_names(&mut self) -> Vec<String>;
    /// What the last run has found out about a symbol, each with a heading.
    fn attributes(&mut self, symbol: &str) -> Vec<(&'static str, String)>;
}

/// A session of any dialect. The public library wraps this.
pub trait Machine: Lookup {
    /// Adds a file's bytes as a source.
    fn load(&mut self, name: &str, bytes: Vec<u8>) -> Result<SourceId, FileError>;
    /// Adds as a source the records of a UTF-8 file with line ends, which were cut where they lie.
    fn load_lines(&mut self, name: &str, lines: Rc<Lines>) -> Result<SourceId, FileError>;
    /// Adds typed statements as a source.
    fn load_statements(&mut self, name: &str, text: &str) -> SourceId;
    /// Runs a source.
    fn run(&mut self, source: SourceId, input: Input);
    /// Lowers a source without running it.
    fn survey(&mut self, source: SourceId, input: Input) -> Vec<Listed>;
    /// Assigns a variable, converting by the dialect's rules.
    fn assign(&mut self, name: &str, value: &Value);
    /// Takes what has arisen since the last call.
    fn outcome(&mut self) -> Outcome;
    /// The variables that a user sees.
    fn variables(&self) -> Vec<(String, Value)>;
    /// One of them.
    fn variable(&self, name: &str) -> Option<Value>;
    /// What outlives a run: a group, a name and a value.
    fn environment(&self) -> Vec<(&'static str, String, Value)>;
    /// The host.
    fn host(&mut self) -> &mut dyn Host;
    /// Replaces the observer, and returns the one before.
    fn observe(&mut self, observer: Option<Box<dyn Observer>>) -> Option<Box<dyn Observer>>;
}

pub(super) struct Session<F: FrontEnd> {
    driver: Driver<F>,
    /// The values that were assigned from outside.
    presets: IndexMap<String, Value>,
    /// Whether a source was opened and is still to be closed.
    is_open: bool,
}

impl<F: FrontEnd> Session<F> {
    const LINE_RULES: LineRules = LineRules {
        is_comment: |line| F::DETECTION.is_comment(line),
        is_continued: |line| F::DETECTION.is_continued(line),
    };

    fn conventions() -> Conventions {
        Conventions {
            codepage: F::CODEPAGE,
            rules: F::rules(),
            tab_width: F::TAB_WIDTH,
            lay_out: F::lay_out,
        }
    }

    fn takes_option(name: &str) -> bool {
        F::OPTIONS.iter().any(|option| option.name == name)
    }

    fn new(mut cx: Context) -> Result<Session<F>, Box<(Context, Message)>> {
        let code = driver::inherit::<F>(&mut cx).unwrap_or_default();
        match F::new(&mut cx) {
            Ok(front) => {
                let driver = Driver::new(front, cx, code);
                Ok(Session { driver, presets: IndexMap::new(), is_open: false })
            }
            Err(message) => Err(Box::new((cx, message))),
        }
    }

    pub(super) fn guest_dialect() -> GuestDialect {
        GuestDialect {
            name: F::NAME,
            conventions: Self::conventions,
            takes_option: Self::takes_option,
            steps: |lines| F::DETECTION.steps(lines),
            line_rules: Self::LINE_RULES,
            index: |lines, block, indexer| F::DETECTION.index(lines, block, indexer),
            start: |cx| Ok(Box::new(Self::new(cx)?)),
        }
    }

    pub(super) fn start(
        options: Options,
        host: Box<dyn Host>,
        guest_dialects: Rc<[GuestDialect]>,
    ) -> Result<Box<dyn Machine>, Box<Diagnostic>> {
        let unknown = options.names().find(|&name| !Self::takes_option(name)).map(|name| {
            Message::new(codes::AMP0010, format!("the dialect {} has no option {name}", F::NAME))
        });
        let mut cx =
            Context::new(Self::conventions(), options.with_flags_settled(F::OPTIONS), host);
        cx.know(guest_dialects);
        let started = match unknown {
            Some(message) => Err(Box::new((cx, message))),
            None => Self::new(cx),
        };
        match started {
            Ok(session) => Ok(Box::new(session)),
            Err(refusal) => Err(Box::new(refusal.0.diagnostic(refusal.1, 0))),
        }
    }

    fn open(&mut self, source: SourceId, input: Input) -> Option<(Routine, Position)> {
        let cx = &mut self.driver.cx;
        cx.stand_at(Span::line(source, 0), 0);
        self.driver.front.open(source, input, cx).map_err(|error| cx.report_rejection(error)).ok()
    }

    fn open_next(&mut self) -> Option<(Routine, Position)> {
        let cx = &mut self.driver.cx;
        if cx.is_stopped() { None } else { self.driver.front.open_next(cx) }
    }

    /// If a source is a job of another dialect, gives that a turn with it.
    fn as_job<T>(
        &mut self,
        (source, input): (SourceId, Input),
        turn: impl FnOnce(&mut dyn GuestSession, SourceId) -> T,
    ) -> Option<(Guest, T)> {
        let Driver { front, cx, .. } = &mut self.driver;
        let own = front.guests().filter(|_| input == Input::File)?;
        let (dialect, source) = own.job(source, cx)?;
        let invited = cx.new_guest(dialect, &cx.options().clone());
        let mut job = invited.map_err(|error| cx.report_rejection(error)).ok()?;
        let job_steps =
            JobSteps { dialect: F::NAME, presets: self.presets.clone(), last_step: None };
        job.0.context().swap_job_steps(Some(job_steps));
        let result = cx.lend(&mut job, own.shared(), |job| turn(job, source));
        Some((job, result))
    }

    /// After a job the session goes on as its last step, with that one's variables and work files.
    fn succeed(&mut self, Guest(mut job): Guest) {
        self.driver.cx.inherit_doubts();
        if job.context().has_failed() {
            inner::fail_for_good(&mut self.driver.cx);
        }
        let last = job.context().swap_job_steps(None).and_then(|job_steps| job_steps.last_step);
        let Some(Ok(mut last)) = last.map(|last| (last.0 as Box<dyn Any>).downcast::<Self>())
        else {
            return;
        };
        self.driver.cx.give_way_to(&mut last.driver.cx);
        self.driver.front.guests().into_iter().for_each(|own| last.exchange(own.shared()));
        self.driver = last.driver;
    }
}

impl<F: FrontEnd> GuestSession for Session<F> {
    fn context(&mut self) -> &mut Context {
        &mut self.driver.cx
    }

    fn exchange(&mut self, shared: &mut dyn Any) {
        self.driver.front.guests().into_iter().for_each(|own| own.exchange(shared));
    }

    fn preset(&mut self, name: &str, value: &Value) {
        self.driver.front.assign(name, value, &mut self.driver.cx);
    }

    fn begin(&mut self, source: SourceId, input: Input) {
        let start = self.open(source, input);
        self.is_open = start.is_some();
        start.into_iter().for_each(|(routine, position)| self.driver.begin(routine, position));
    }

    fn resume(&mut self) -> bool {
        while self.driver.resume() {
            match self.is_open.then(|| self.open_next()).flatten() {
                Some((routine, position)) => self.driver.begin(routine, position),
                None => return true,
            }
        }
        false
    }

    fn end(&mut self) {
        self.driver.unwind();
        if std::mem::take(&mut self.is_open) {
            self.driver.front.close(&mut self.driver.cx);
        }
    }

    fn list(&mut self, source: SourceId, input: Input) -> Vec<Listed> {
        let (mut statements, mut start) = (Vec::new(), self.open(source, input));
        while let Some((routine, position)) = start {
            statements.extend(self.driver.survey(routine, position));
            start = self.open_next();
        }
        statements
    }
}

fn run_through(session: &mut dyn GuestSession, source: SourceId, input: Input) {
    session.begin(source, input);
    session.resume();
    session.end();
}

impl<F: FrontEnd> Lookup for Session<F> {
    fn member(&mut self, name: &str, is_called: bool) -> Option<(String, usize)> {
        let Driver { front, cx, .. } = &mut self.driver;
        cx.renew(Span::default());
        let (source, line) = front.debugging()?.member(name, is_called, cx)?;
        Some((cx.source_name(source).to_string(), line + 1))
    }

    fn member_names(&mut self) -> Vec<String> {
        self.driver.front.debugging().map(|own| own.member_names()).unwrap_or_default()
    }

    fn attributes(&mut self, symbol: &str) -> Vec<(&'static str, String)> {
        let Driver { front, cx, .. } = &mut self.driver;
        cx.renew(Span::default());
        front.debugging().map(|own| own.attributes(symbol, cx)).unwrap_or_default()
    }
}

impl<F: FrontEnd> Machine for Session<F> {
    fn load(&mut self, name: &str, bytes: Vec<u8>) -> Result<SourceId, FileError> {
        inner::add_file(&mut self.driver.cx, name, bytes)
    }

    fn load_lines(&mut self, name: &str, lines: Rc<Lines>) -> Result<SourceId, FileError> {
        add_lines(&mut self.driver.cx, name, lines)
    }

    fn load_statements(&mut self, name: &str, text: &str) -> SourceId {
        self.driver.cx.add_source(name, text.lines().collect::<Lines>())
    }

    fn run(&mut self, source: SourceId, input: Input) {
        self.driver.cx.renew(Span::line(source, 0));
        self.driver.cx.read_expectations(source, Self::LINE_RULES);
        match self.as_job((source, input), |job, source| run_through(job, source, input)) {
            Some((job, ())) => self.succeed(job),
            None => run_through(self, source, input),
        }
        let cx = &mut self.driver.cx;
        cx.flush_output();
        // A definition that could not be read whole would seem to lack what it has.
        let is_sound = || !cx.is_stopped() && !cx.diagnostics().iter().any(Diagnostic::is_error);
        if cx.options().purpose.inspection() != crate::Inspection::Off && is_sound() {
            self.survey(source, input);
        }
        if let Purpose::Lint(_, role) = self.driver.cx.options().purpose {
            let is_preset = |name: &str| {
                let bare = |name: &str| {
                    name.split('(')
                        .next()
                        .unwrap_or_default()
                        .trim_start_matches('&')
                        .to_ascii_uppercase()
                };
                self.presets.keys().any(|preset| bare(preset) == bare(name))
            };
            report_lints(&Self::guest_dialect(), (source, role), is_preset, &mut self.driver.cx);
        }
        self.driver.cx.close_expectations();
    }

    fn survey(&mut self, source: SourceId, input: Input) -> Vec<Listed> {
        self.driver.cx.renew(Span::line(source, 0));
        let listed = self.as_job((source, input), |job, source| job.list(source, input));
        listed.map_or_else(|| self.list(source, input), |(_, statements)| statements)
    }

    fn assign(&mut self, name: &str, value: &Value) {
        let cx = &mut self.driver.cx;
        cx.renew(Span::default());
        cx.without_doubts(|cx| {
            if !self.driver.front.assign(name, value, cx) {
                let text = format!("{name} is no variable of the dialect {}", F::NAME);
                cx.report(Message::new(codes::AMP0009, text));
            }
        });
        if !cx.has_failed() {
            self.presets.insert(name.to_owned(), value.clone());
        }
    }

    fn outcome(&mut self) -> Outcome {
        self.driver.cx.take_outcome()
    }

    fn variables(&self) -> Vec<(String, Value)> {
        self.driver.front.variables(&self.driver.cx)
    }

    fn variable(&self, name: &str) -> Option<Value> {
        self.driver.front.variable(name, &self.driver.cx)
    }

    fn environment(&self) -> Vec<(&'static str, String, Value)> {
        self.driver.front.environment()
    }

    fn host(&mut self) -> &mut dyn Host {
        self.driver.cx.host()
    }

    fn observe(&mut self, observer: Option<Box<dyn Observer>>) -> Option<Box<dyn Observer>> {
        self.driver.cx.observe(observer)
    }
}
