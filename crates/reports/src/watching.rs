//! What some lines of one source did in a run: the values that an editor shows beside them.

use std::collections::{BTreeMap, HashSet};
use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use ampersat_engine::internal::index::Sort;
use ampersat_engine::internal::{Detail, Paused, ScopeKind};
use ampersat_engine::{Observer, Place, Value};

use crate::uses::is_same_variable;

/// So many values are kept of a statement, and then only its last.
pub const MOST_VALUES: usize = 500;
/// Listing all variables takes long, so it is done only this often.
const MOST_LISTINGS: usize = 20;
const MOST_ELEMENTS: usize = 8;
const LONGEST_VALUE: usize = 120;

fn shown(value: &Value) -> String {
    let start = match value {
        Value::Text(text) => text.char_indices().nth(LONGEST_VALUE).map(|(end, _)| &text[..end]),
        _ => None,
    };
    start.map_or_else(|| value.to_string(), |start| format!("{}…", Value::from(start)))
}

/// The name of a variable, without what selects an element of it.
pub fn stem(name: &str) -> &str {
    let marks: &[char] = if name.starts_with(['&', '#']) { &['('] } else { &['(', '#', '.'] };
    name.split(marks).next().unwrap_or(name)
}

/// Lines of a source, which runs may know by several names.
pub struct Lines {
    /// Counted from 1.
    lines: Range<usize>,
    is_meant: Box<dyn Fn(&str) -> bool>,
    known: BTreeMap<Rc<str>, bool>,
    file: Rc<str>,
    is_in_file: bool,
}

impl Lines {
    pub fn new(lines: Range<usize>, is_meant: impl Fn(&str) -> bool + 'static) -> Lines {
        let (known, file, is_in_file) = Default::default();
        Lines { lines, is_meant: Box::new(is_meant), known, file, is_in_file }
    }

    fn have(&mut self, place: &Place<'_>) -> bool {
        if *self.file != *place.file {
            let known = self.known.get_key_value(place.file).map(|(name, is)| (name.clone(), *is));
            (self.file, self.is_in_file) =
                known.unwrap_or_else(|| (place.file.into(), (self.is_meant)(place.file)));
            self.known.insert(self.file.clone(), self.is_in_file);
        }
        self.is_in_file && self.lines.contains(&place.line)
    }
}

/// The values that one statement has assigned, without those that repeat the one before.
#[derive(Default)]
pub struct Assigned {
    /// The first few, each with its variable, and then the last.
    pub values: Vec<(String, String)>,
    /// Whether some before the last are left out.
    pub has_gap: bool,
}

/// Gathers what each statement in some lines assigns.
pub struct Assignments {
    lines: Lines,
    /// The only variables of interest, if that is known.
    names: Option<HashSet<String>>,
    running: Option<usize>,
    pub by_line: BTreeMap<usize, Assigned>,
}

impl Assignments {
    const MOST: usize = 4;

    pub fn new(
        lines: Lines,
        names: Option<HashSet<String>>,
        by_line: BTreeMap<usize, Assigned>,
    ) -> Assignments {
        Assignments { lines, names, running: None, by_line }
    }
}

impl Observer for Assignments {
    fn statement(&mut self, place: &Place<'_>) {
        self.running = self.lines.have(place).then_some(place.line);
    }

    fn assigned(&mut self, name: &str, value: &Value) {
        let is_wanted = |_: &usize| self.names.as_ref().is_none_or(|all| all.contains(stem(name)));
        let Some(line) = self.running.filter(is_wanted) else { return };
        let (own, new) = (self.by_line.entry(line).or_default(), (name.to_owned(), shown(value)));
        if own.values.last() != Some(&new) {
            own.has_gap |= own.values.len() == Assignments::MOST;
            own.values.truncate(Assignments::MOST - 1);
            own.values.push(new);
        }
    }

    fn call(&mut self, _: &str) {
        self.running = None;
    }
}

/// Whose values a [`Probe`] gathers. A name is that of a variable, or of all elements of an array.
#[derive(Clone)]
pub enum Subject {
    /// Whatever is assigned.
    Any,
    Assigned(String),
    /// Its value before each statement.
    Read(String),
    /// The value of a parameter before each statement.
    Parameter(String),
    /// The value that each call gives to a parameter.
    Passed(String),
    /// No value, but the statement that defines an ordinary symbol by substitution.
    Made(String),
}

/// A call that was under way.
#[derive(Clone)]
pub struct Caller {
    /// Calls are counted from 1, and open code is 0.
    pub number: usize,
    /// What the outermost call called, and where.
    pub outermost: Option<Rc<(String, Rc<str>, usize)>>,
}

pub struct Seen {
    pub caller: Caller,
    pub name: String,
    pub value: String,
}

/// What a [`Probe`] has gathered.
#[derive(Default)]
pub struct Findings {
    pub runs: u64,
    /// For each condition, how often it held and how often it did not.
    pub conditions: Vec<[u64; 2]>,
    pub values: Vec<Seen>,
    /// Whether there were more values than are kept.
    pub has_gap: bool,
    /// For each time that it gave output, itself or in what it called, the numbers of those lines.
    pub output: Vec<(Caller, Range<usize>)>,
    /// The file and the line that its first call led to, or where [`Subject::Made`] was defined.
    pub led_to: Option<(Rc<str>, usize)>,
}

/// Watches one statement, or all of a macro.
pub struct Probe {
    lines: Lines,
    subject: Subject,
    /// For open code and each call under way, its number and the value of the parameter.
    frames: Vec<(usize, Option<String>)>,
    calls: usize,
    outermost: Option<Rc<(String, Rc<str>, usize)>>,
    line: usize,
    is_running: bool,
    is_data: bool,
    has_called: bool,
    /// The depth of the watched statement that is under way, its caller, and whether it gave output.
    under_way: Option<(usize, Caller, bool)>,
    printed: usize,
    listings: usize,
    pub findings: Findings,
}

impl Probe {
    pub fn new(lines: Lines, subject: Subject) -> Probe {
        Probe {
            lines,
            subject,
            frames: vec![(0, None)],
            calls: 0,
            outermost: None,
            line: 0,
            is_running: false,
            is_data: false,
            has_called: false,
            under_way: None,
            printed: 0,
            listings: 0,
            findings: Findings::default(),
        }
    }

    fn frame(&mut self) -> &mut (usize, Option<String>) {
        self.frames.last_mut().expect("open code is never left")
    }

    fn caller(&mut self) -> Caller {
        Caller { number: self.frame().0, outermost: self.outermost.clone() }
    }

    fn note(&mut self, name: &str, value: String) {
        let seen = Seen { caller: self.caller(), name: name.to_owned(), value };
        self.findings.has_gap |= self.findings.values.len() == MOST_VALUES;
        self.findings.values.truncate(MOST_VALUES - 1);
        self.findings.values.push(seen);
    }

    fn is_about(&self, name: &str) -> bool {
        use Subject::*;
        let (Assigned(own) | Read(own) | Parameter(own) | Passed(own) | Made(own)) = &self.subject
        else {
            return true;
        };
        is_same_variable(stem(own), stem(name))
    }

    /// Notes the elements of an array, or a variable that the dialect cannot evaluate.
    fn list(&mut self, run: &mut dyn Paused) {
        self.listings += 1;
        self.findings.has_gap |= self.listings > MOST_LISTINGS;
        let scopes = if self.listings > MOST_LISTINGS { Vec::new() } else { run.scopes() };
        for scope in
            scopes.iter().filter(|it| matches!(it.kind, ScopeKind::Local | ScopeKind::Global))
        {
            let mut entries = run.entries(&scope.name, 0..scope.len);
            entries.retain(|(name, _)| self.is_about(name));
            self.findings.has_gap |= entries.len() > MOST_ELEMENTS;
            entries.iter().take(MOST_ELEMENTS).for_each(|(name, it)| self.note(name, shown(it)));
            if !entries.is_empty() {
                return;
            }
        }
    }
}

impl Observer for Probe {
    fn statement(&mut self, place: &Place<'_>) {
        let is_watched = self.lines.have(place);
        (self.line, self.is_running) = (place.line, is_watched && !place.is_comment);
        self.is_data = is_watched && place.is_comment;
        if std::mem::take(&mut self.has_called) && !is_watched {
            self.findings.led_to.get_or_insert_with(|| (self.lines.file.clone(), place.line));
        }
        self.under_way.take_if(|(depth, ..)| place.depth <= *depth);
        if self.is_running {
            self.findings.runs += 1;
            let caller = self.caller();
            self.under_way.get_or_insert((place.depth, caller, false));
        }
        let passed = match is_watched.then(|| self.subject.clone()) {
            Some(Subject::Parameter(name)) if self.is_running => (name, self.frame().1.clone()),
            Some(Subject::Passed(name)) => (name, self.frame().1.take()),
            _ => return,
        };
        if let (name, Some(value)) = passed {
            self.note(&name, value);
        }
    }

    fn wants_look(&self) -> bool {
        let is_unbound = || self.frames.last().is_some_and(|frame| frame.1.is_none());
        self.is_running
            && match self.subject {
                Subject::Read(_) => !self.findings.has_gap,
                Subject::Parameter(_) => !self.findings.has_gap && is_unbound(),
                _ => false,
            }
    }

    fn look(&mut self, run: &mut dyn Paused) -> ControlFlow<()> {
        if let Subject::Read(name) | Subject::Parameter(name) = self.subject.clone() {
            match run.evaluate_in_place(&name) {
                Some(Ok(value)) => self.note(&name, shown(&value)),
                _ => self.list(run),
            }
        }
        ControlFlow::Continue(())
    }

    fn wants_details(&self) -> bool {
        matches!(self.subject, Subject::Made(_))
    }

    fn detail(&mut self, detail: &Detail<'_>) {
        // A job puts its values into a line of data, which runs in another dialect or not at all.
        if let (&Detail::Substituted { name, value }, Subject::Read(own)) = (detail, &self.subject)
            && self.is_data
            && self.is_about(name.trim_matches(['&', '(', ')', '.']))
        {
            self.note(&own.clone(), shown(&value.into()));
        }
        if let (Detail::Made { name, sort: Sort::Symbol, .. }, Subject::Made(own)) =
            (detail, &self.subject)
            && name == own
        {
            self.findings.led_to.get_or_insert_with(|| (self.lines.file.clone(), self.line));
        }
    }

    fn assigned(&mut self, name: &str, value: &Value) {
        match self.subject {
            Subject::Any | Subject::Assigned(_) if self.is_running && self.is_about(name) => {
                self.note(name, shown(value));
            }
            Subject::Parameter(_) if self.is_about(name) => self.frame().1 = Some(shown(value)),
            _ => {}
        }
    }

    fn bound(&mut self, name: &str, value: &str) {
        if matches!(self.subject, Subject::Parameter(_) | Subject::Passed(_)) && self.is_about(name)
        {
            self.frame().1 = Some(shown(&value.into()));
        }
    }

    fn branch(&mut self, index: usize, taken: bool) {
        if self.is_running {
            let conditions = &mut self.findings.conditions;
            conditions.resize(conditions.len().max(index + 1), [0; 2]);
            conditions[index][usize::from(!taken)] += 1;
        }
    }

    fn call(&mut self, name: &str) {
        (self.has_called, self.is_running, self.calls) = (self.is_running, false, self.calls + 1);
        self.frames.push((self.calls, None));
        let site = || Rc::new((name.to_owned(), self.lines.file.clone(), self.line));
        self.outermost.get_or_insert_with(site);
    }

    fn leave(&mut self) {
        self.frames.truncate((self.frames.len() - 1).max(1));
        self.outermost.take_if(|_| self.frames.len() == 1);
        self.has_called = false;
    }

    fn printed(&mut self, _: &str) {
        self.printed += 1;
        let Some((_, caller, has_output)) = &mut self.under_way else { return };
        match self.findings.output.last_mut().filter(|_| *has_output) {
            Some((_, lines)) => lines.end = self.printed,
            None => self.findings.output.push((caller.clone(), self.printed - 1..self.printed)),
        }
        *has_output = true;
    }
}
