//! `repl`: statements as they are typed.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ampersat_engine::{Dialect, Session};
use ampersat_project::{Failure, Plan, Project};
use ampersat_reports::ir;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::{eval, show};
use crate::Outcome;
use crate::arguments::Tracing;
use crate::terminal::{self, Output};
use crate::trace::Tracer;

const HELP: &str = "\
:vars            show the variables
:ir [STATEMENT]  show the IR of a statement, or of the last input, without running it
:dialect [NAME]  show or change the dialect; each keeps its own variables
:help            show this
:quit            leave, as does the end of input";

/// The status that a shell gives a program which Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// So many lines are still run when nobody reads the output, for the input may have no end.
const LINES_UNREAD: usize = 100_000;

/// Lines from a terminal, with editing and history, or plain lines from a pipe.
enum Reader {
    Terminal(Box<DefaultEditor>, Option<PathBuf>),
    Pipe,
}

fn history_file() -> Option<PathBuf> {
    let folder =
        ["XDG_STATE_HOME", "LOCALAPPDATA"].iter().find_map(std::env::var_os).map(PathBuf::from);
    let folder = folder.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    Some(folder.join("ampersat/history"))
}

impl Reader {
    fn new() -> Reader {
        // On Windows the editor draws on standard output, and fails unless that is the console.
        let can_edit = io::stdin().is_terminal() && (!cfg!(windows) || io::stdout().is_terminal());
        let editor = can_edit.then(DefaultEditor::new).and_then(Result::ok);
        let Some(mut editor) = editor else { return Reader::Pipe };
        let history = history_file();
        // There is no history the first time, and the REPL works without.
        history.iter().for_each(|file| drop(editor.load_history(file)));
        terminal::say("Type statements, or :help.");
        Reader::Terminal(Box::new(editor), history)
    }

    fn read(&mut self, prompt: &str) -> Result<String, ReadlineError> {
        let Reader::Terminal(editor, history) = self else {
            let mut line = Vec::new();
            return match io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut line)? {
                0 => Err(ReadlineError::Eof),
                _ => Ok(String::from_utf8_lossy(&line).trim_end_matches(['\n', '\r']).to_owned()),
            };
        };
        let line = editor.readline(prompt)?;
        editor.add_history_entry(&line)?;
        if let Some(file) = history {
            // The history is a convenience, and a read-only home must not spoil the session.
            let _ = file.parent().map(std::fs::create_dir_all);
            let _ = editor.append_history(file);
        }
        Ok(line)
    }
}

struct Repl<'a> {
    plan: Plan,
    tracing: &'a Tracing,
    output: Output,
    sessions: Vec<Session>,
    dialect: Dialect,
    /// Until the user names a dialect, it follows what is typed.
    is_chosen: bool,
    last_input: String,
    interrupt: Arc<AtomicBool>,
}

impl Repl<'_> {
    fn session(&mut self) -> Result<&mut Session, Failure> {
        let index = self.sessions.iter().position(|session| session.dialect() == self.dialect);
        if index.is_none() {
            let host = self.plan.host()?.with_interrupt(self.interrupt.clone());
            let mut session = self.plan.session(self.dialect, host)?;
            show::connect(&mut session, &self.output, true);
            self.sessions.push(session);
        }
        let index = index.unwrap_or(self.sessions.len() - 1);
        Ok(&mut self.sessions[index])
    }

    fn follow(&mut self, statements: &str) {
        self.dialect =
            self.plan.typed_dialect(statements).filter(|_| !self.is_chosen).unwrap_or(self.dialect);
    }

    fn run(&mut self, statements: String) -> Result<(), Failure> {
        let (output, tracer) = (self.output.clone(), Tracer::new(self.tracing, &self.output));
        eval::echo(self.session()?, &statements, Some(&output), tracer)?;
        self.last_input = statements;
        Ok(())
    }

    fn command(&mut self, name: &str, argument: &str) -> Result<(), Failure> {
        let mut output = self.output.clone();
        match (name, argument) {
            (":vars", _) => show::write_variables(self.session()?, &mut output)?,
            (":dialect", "") => writeln!(output, "{}", self.dialect.name())?,
            (":dialect", name) => {
                (self.dialect, self.is_chosen) = (self.plan.dialect_named(name)?, true)
            }
            (":ir", _) => {
                let statements =
                    if argument.is_empty() { self.last_input.clone() } else { argument.to_owned() };
                self.follow(&statements);
                // Lowering declares and defines, so it gets a session of its own with the same values.
                let mut copy = self.plan.session(self.dialect, self.plan.host()?.dry_run())?;
                self.session()?
                    .variables()
                    .into_iter()
                    .for_each(|(name, value)| drop(copy.set(&name, value)));
                ir::write(&copy.list_statements(&statements), &mut output)?;
            }
            (":help", _) => writeln!(output, "{HELP}")?,
            _ => return Err(Failure::Usage(format!("unknown command {name}; :help lists them"))),
        }
        Ok(output.flush()?)
    }
}

pub(crate) fn repl(project: &Arc<Project>, tracing: &Tracing) -> Outcome {
    let plan = Plan::of(project, None)?;
    let chosen = plan.chosen_dialect()?;
    let mut repl = Repl {
        plan,
        tracing,
        output: Output::standard(),
        sessions: Vec::new(),
        dialect: chosen.unwrap_or(project.dialects[0]),
        is_chosen: chosen.is_some(),
        last_input: String::new(),
        interrupt: Arc::default(),
    };
    repl.session()?;
    let (mut reader, mut pending) = (Reader::new(), String::new());
    if let Reader::Terminal(..) = reader {
        let interrupt = repl.interrupt.clone();
        let on_ctrl_c = move || {
            // A second Ctrl-C ends the program, should the first not be heeded.
            if interrupt.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED);
            }
        };
        ctrlc::set_handler(on_ctrl_c)
            .map_err(|error| Failure::Usage(format!("cannot catch Ctrl-C: {error}")))?;
    }
    let mut lines_unread = 0;
    loop {
        lines_unread += usize::from(repl.output.is_closed());
        if lines_unread > LINES_UNREAD {
            return Err(Failure::Output(io::ErrorKind::BrokenPipe.into()));
        }
        let name = repl.dialect.name();
        let prompt = if pending.is_empty() {
            format!("{name}> ")
        } else {
            format!("{}> ", ".".repeat(name.len()))
        };
        let line = match reader.read(&prompt) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => {
                pending.clear();
                continue;
            }
            // What is left unfinished is run, so that its fault is reported.
            Err(ReadlineError::Eof) if !pending.is_empty() => {
                return repl.run(pending).map(|()| false);
            }
            Err(ReadlineError::Eof) => return Ok(false),
            Err(error) => return Err(Failure::Usage(format!("cannot read the input: {error}"))),
        };
        repl.interrupt.store(false, Ordering::Relaxed);
        let (first, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let result = match first {
            ":quit" | ":q" => return Ok(false),
            "" if pending.is_empty() => continue,
            _ if first.starts_with(':') && pending.is_empty() => repl.command(first, rest.trim()),
            _ => {
                if pending.is_empty() {
                    repl.follow(&line);
                }
                pending.extend([&line, "\n"]);
                if !repl.dialect.is_complete(&pending) {
                    continue;
                }
                repl.run(std::mem::take(&mut pending))
            }
        };
        repl.interrupt.store(false, Ordering::Relaxed);
        match result {
            Err(failure @ Failure::Output(_)) => return Err(failure),
            Err(failure) => terminal::complain(&failure),
            Ok(()) => {}
        }
    }
}
