//! The statements of a run that call a member, or that set or read a global.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use ampersat_charset::Lines;
use ampersat_engine::internal::index::{Access, Home, Index, Mention, Sort, Spelling};
use ampersat_engine::internal::{Detail, Text, detect_lazily, digest, index_of};
use ampersat_engine::{Dialect, Observer, Options, Place};
use serde::Serialize;

use crate::slashed;

/// So many uses are kept of one run, which may loop without end.
pub const MOST_USES: usize = 100_000;

/// The lines of a text where statements have the name, each with whether it is surely the global.
type Marks = HashMap<usize, bool>;

/// What is asked, and what all runs have learnt of it. Threads may share it.
pub struct Question {
    /// Without the ampersand of a variable.
    name: String,
    pub is_variable: bool,
    dialects: Vec<Dialect>,
    /// By a digest of the text.
    marks: Mutex<HashMap<u64, Arc<Marks>>>,
}

/// Whether two spellings name one variable. After `#` the zeros before a number do not count.
pub(crate) fn is_same_variable(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|name| {
        let name = name.trim_start_matches('&');
        let split = name.split_at_checked(2).filter(|_| name.starts_with('#'));
        split.map_or((name, ""), |(letter, digits)| (letter, digits.trim_start_matches('0')))
    });
    one.0.eq_ignore_ascii_case(other.0) && one.1.eq_ignore_ascii_case(other.1)
}

impl Question {
    /// `asked` is `&NAME` for a variable, and otherwise a member's name or file.
    pub fn new(asked: &str, dialects: &[Dialect]) -> Question {
        let (name, is_variable) =
            (asked.trim_start_matches('&').to_owned(), asked.starts_with('&'));
        Question { name, is_variable, dialects: dialects.to_vec(), marks: Mutex::default() }
    }

    /// Whether a member or a procedure is meant. Either may be named with or without its folder and
    /// its extension.
    pub fn means_member(&self, name: &str) -> bool {
        let [asked, met] =
            [&*self.name, name].map(|name| Path::new(name).file_name().unwrap_or_default());
        let is = |one: &_, other| {
            Path::new(one).file_stem().is_some_and(|it| it.eq_ignore_ascii_case(other))
        };
        !self.is_variable && (asked.eq_ignore_ascii_case(met) || is(asked, met) || is(met, asked))
    }

    fn means_variable(&self, name: &str) -> bool {
        self.is_variable && is_same_variable(&self.name, name)
    }

    fn is_marked(&self, mention: &Mention) -> bool {
        match (mention.sort, mention.access) {
            _ if mention.spelling == Spelling::Made => false,
            (Sort::Member, Access::Read) => self.means_member(&mention.name),
            (Sort::Variable, Access::Set | Access::Read) => self.means_variable(&mention.name),
            _ => false,
        }
    }

    fn marks(&self, lines: &Lines, index: impl FnOnce() -> Index) -> Arc<Marks> {
        let known = || self.marks.lock().unwrap_or_else(PoisonError::into_inner);
        let key = digest(&(lines.buffer(), lines.len()));
        if let Some(marks) = known().get(&key) {
            return marks.clone();
        }
        let index = index();
        let marks = index
            .mentions
            .iter()
            .filter(|one| self.is_marked(one))
            .map(|one| (index.statements[one.statement].lines.start, one.home == Home::Global));
        known().entry(key).or_insert(Arc::new(marks.collect())).clone()
    }
}

#[derive(Serialize)]
pub struct Use {
    pub file: String,
    pub line: usize,
    pub operands: Vec<String>,
    /// A call after substitution, or else the statement's first line.
    pub text: String,
    /// Whether it entered a file, which a report does not list among the members.
    #[serde(skip)]
    pub is_of_file: bool,
}

/// The statement that is running.
#[derive(Default)]
struct Running {
    file: String,
    line: usize,
    text: String,
    /// Whether the front end has told of its call.
    is_told: bool,
}

/// Watches one run.
pub struct Uses {
    question: Arc<Question>,
    dialect: Dialect,
    options: Options,
    /// The sources that have run. Holding one keeps its address from being used again.
    sources: HashMap<*const Lines, (Rc<Lines>, Option<Arc<Marks>>)>,
    within: *const Lines,
    running: Running,
    /// For open code and each call under way, whether it has declared the global.
    has_declared: Vec<bool>,
    /// Whether the last use is the call whose parameters are being bound.
    is_binding: bool,
    seen: BTreeSet<(String, usize)>,
    pub found: Vec<Use>,
}

impl Uses {
    pub fn new(question: &Arc<Question>, dialect: Dialect, options: &Options) -> Uses {
        Uses {
            question: question.clone(),
            dialect,
            options: options.clone(),
            sources: HashMap::new(),
            within: std::ptr::null(),
            running: Running::default(),
            has_declared: vec![false],
            is_binding: false,
            seen: BTreeSet::new(),
            found: Vec::new(),
        }
    }

    /// Notes the running statement. One that uses a variable counts once, and a call each time.
    fn note(&mut self, text: Option<&str>, operands: &[String]) -> Option<&mut Use> {
        let Running { file, line, text: written, .. } = &self.running;
        if self.found.len() == MOST_USES
            || self.question.is_variable && !self.seen.insert((file.clone(), *line))
        {
            return None;
        }
        let (file, text) = (slashed(file.as_ref()), text.unwrap_or(written).trim().to_owned());
        Some(self.found.push_mut(Use {
            file,
            line: *line,
            operands: operands.to_vec(),
            text,
            is_of_file: false,
        }))
    }

    fn has_declared(&self) -> bool {
        self.has_declared.last() == Some(&true)
    }

    /// Whether the running statement has the name, and if so, whether surely as the global.
    fn mark(&mut self) -> Option<bool> {
        let Uses { question, dialect, options, running, .. } = self;
        let (lines, marks) = self.sources.get_mut(&self.within)?;
        let index = || {
            // Jobs and procedures start one another.
            let other =
                || detect_lazily(&question.dialects, Path::new(""), |_| Some(lines.clone()));
            let dialect = (!has_libraries(*dialect)).then(other).flatten().unwrap_or(*dialect);
            index_of(dialect, &question.dialects, options, Text::Lines(Lines::clone(lines)))
                .unwrap_or_default()
        };
        marks.get_or_insert_with(|| question.marks(lines, index)).get(&running.line).copied()
    }
}

/// Whether a dialect takes its members from libraries, rather than calling data files.
pub fn has_libraries(dialect: Dialect) -> bool {
    dialect.options().iter().any(|option| option.kind == ampersat_engine::OptionKind::Libraries)
}

impl Observer for Uses {
    fn wants_details(&self) -> bool {
        !self.question.is_variable && !has_libraries(self.dialect)
    }

    fn statement(&mut self, place: &Place<'_>) {
        let running = &mut self.running;
        // A command that substitution has made is told again, as it is written.
        if running.line != place.line || running.file != place.file {
            place.file.clone_into(&mut running.file);
            place.text.clone_into(&mut running.text);
            running.line = place.line;
        }
        (running.is_told, self.is_binding) = (false, false);
        if self.mark().is_some_and(|is_global| is_global || self.has_declared()) {
            self.note(None, &[]);
        }
    }

    fn detail(&mut self, detail: &Detail<'_>) {
        match *detail {
            Detail::Within(lines) if Rc::as_ptr(lines) != self.within => {
                self.within = Rc::as_ptr(lines);
                self.sources.entry(self.within).or_insert_with(|| (lines.clone(), None));
            }
            Detail::Became(text) => text.clone_into(&mut self.running.text),
            Detail::Global(name) if self.question.means_variable(name) => {
                self.has_declared.last_mut().into_iter().for_each(|has| *has = true);
            }
            Detail::Made { name, sort: Sort::Variable, .. }
                if self.has_declared() && self.question.means_variable(name) =>
            {
                self.note(None, &[]);
            }
            Detail::Calls { name, text, operands } => {
                self.running.is_told = true;
                if self.question.means_member(name) {
                    self.note(Some(text), operands);
                }
            }
            _ => {}
        }
    }

    fn call(&mut self, name: &str) {
        self.has_declared.push(false);
        if !self.running.is_told && self.question.means_member(name) {
            self.is_binding = self.note(None, &[]).map(|found| found.is_of_file = true).is_some();
        }
    }

    fn bound(&mut self, name: &str, value: &str) {
        if let Some(last) = self.found.last_mut().filter(|_| self.is_binding) {
            last.operands.push(format!("{}={value}", name.trim_start_matches('&')));
        }
    }

    fn leave(&mut self) {
        self.has_declared.pop();
    }
}
