//! Standard output and standard error.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use ampersat_engine::{Diagnostic, Error, printable, render};
use ampersat_project::Failure;
use ampersat_reports::changes::Medium;
use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressStyle};

/// A loop can give one message without end; it is shown this often.
const REPEATS_SHOWN: usize = 20;
const BUFFER_SIZE: usize = 1 << 16;
/// One of the errors by which Windows tells of a closed pipe.
const PIPE_NOT_CONNECTED: i32 = 233;

type Buffer = BufWriter<Box<dyn Write>>;

struct Sink {
    writer: Buffer,
    /// The first failure. What follows a gap is not written.
    failure: Option<io::Error>,
}

impl Sink {
    fn attempt(&mut self, action: impl FnOnce(&mut Buffer) -> io::Result<()>) -> io::Result<()> {
        if self.failure.is_none() {
            self.failure = action(&mut self.writer).err().map(|error| match error.raw_os_error() {
                Some(PIPE_NOT_CONNECTED) if cfg!(windows) => ErrorKind::BrokenPipe.into(),
                _ => error,
            });
        }
        let again = |error: &io::Error| match error.raw_os_error() {
            Some(code) => io::Error::from_raw_os_error(code),
            None => error.kind().into(),
        };
        self.failure.as_ref().map(again).map_or(Ok(()), Err)
    }
}

/// Where the output goes. The host, the observers and the command share it, so that it stays in
/// order.
///
/// When the reader closes the pipe, the rest is dropped without an error, so a command comes to
/// the verdict that it would have come to anyway. A terminal gets no control characters but tabs
/// and line ends; files and pipes get the exact bytes.
#[derive(Clone)]
pub(crate) struct Output {
    sink: Rc<RefCell<Sink>>,
    is_terminal: bool,
    tells_of_closing: bool,
}

impl Output {
    pub(crate) fn new(writer: impl Write + IsTerminal + 'static) -> Output {
        let is_terminal = writer.is_terminal();
        let writer: Box<dyn Write> = Box::new(writer);
        let sink = Sink { writer: BufWriter::with_capacity(BUFFER_SIZE, writer), failure: None };
        Output { sink: Rc::new(RefCell::new(sink)), is_terminal, tells_of_closing: false }
    }

    /// Standard output.
    pub(crate) fn standard() -> Output {
        Output::new(io::stdout())
    }

    /// This output as a run gets it, which must learn of a closed pipe lest it print for ever.
    pub(crate) fn for_host(&self) -> Output {
        Output { tells_of_closing: true, ..self.clone() }
    }

    pub(crate) fn is_closed(&self) -> bool {
        let failure = &self.sink.borrow().failure;
        failure.as_ref().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    }

    /// Shows a program's comment on standard error, after the output that came before it.
    pub(crate) fn comment(&mut self, text: &str) {
        drop(self.flush());
        say(&format!("* {}", printable(text)));
    }

    pub(crate) fn medium(&self) -> Medium {
        if self.is_terminal { Medium::Terminal } else { Medium::Bytes }
    }

    fn attempt(&self, action: impl FnOnce(&mut Buffer) -> io::Result<()>) -> io::Result<()> {
        match self.sink.borrow_mut().attempt(action) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe && !self.tells_of_closing => Ok(()),
            result => result,
        }
    }
}

fn write_printable(terminal: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    const LAYOUT: [char; 2] = ['\n', '\t'];
    String::from_utf8_lossy(bytes).split_inclusive(LAYOUT).try_for_each(|piece| {
        let text = piece.trim_end_matches(LAYOUT);
        write!(terminal, "{}{}", printable(text), &piece[text.len()..])
    })
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.attempt(|writer| match self.is_terminal {
            true => write_printable(writer, bytes),
            false => writer.write_all(bytes),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|writer| writer.flush())
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn say(text: &str) {
    let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

pub(crate) fn note(text: &str) {
    say(&format!("note: {text}"));
}

/// On a terminal, shows a bar while files are worked through.
pub(crate) fn progress(done: usize, all: usize) {
    static BAR: LazyLock<ProgressBar> = LazyLock::new(|| {
        let style = ProgressStyle::with_template("[{bar:40}] {pos}/{len}").expect("it is valid");
        ProgressBar::no_length().with_style(style.progress_chars("# "))
    });
    match done {
        _ if done == all => BAR.finish_and_clear(),
        0 => {
            BAR.set_length(all as u64);
            BAR.reset();
        }
        _ => BAR.set_position(done as u64),
    }
}

pub(crate) fn has_colour(stream: &(impl anstream::stream::RawStream + 'static)) -> bool {
    stream.is_terminal() && AutoStream::choice(stream) != ColorChoice::Never
}

pub(crate) fn complain(failure: &Failure) {
    match failure {
        Failure::Engine(Error::Refused(diagnostic)) => {
            say(&render(diagnostic, has_colour(&io::stderr())))
        }
        other => say(&format!("error: {}", printable(&other.to_string()))),
    }
}

/// Shows diagnostics on standard error.
#[derive(Default)]
pub(crate) struct Diagnostics {
    counts: HashMap<(&'static str, Arc<str>, usize), usize>,
}

impl Diagnostics {
    pub(crate) fn show(&mut self, diagnostic: &Diagnostic) {
        let place = (diagnostic.code, diagnostic.file.clone(), diagnostic.line);
        let count = self.counts.entry(place).or_default();
        *count += 1;
        // What a program says itself is its output, however much it is.
        let shown = if diagnostic.is_programs_own { usize::MAX - 1 } else { REPEATS_SHOWN };
        if *count <= shown {
            say(&format!("{}\n", render(diagnostic, has_colour(&io::stderr()))));
        } else if *count == shown + 1 {
            let Diagnostic { code, file, line, .. } = diagnostic;
            let file = printable(file);
            note(&format!("{code} recurs at {file}:{line}; --format json has every instance\n"));
        }
    }
}

/// A listener that shows each diagnostic after the output that came before it.
pub(crate) fn listener(mut output: Output) -> impl FnMut(&Diagnostic) {
    let mut diagnostics = Diagnostics::default();
    move |diagnostic| {
        // A failure shows again at the next write, where it is reported.
        let _ = output.flush();
        diagnostics.show(diagnostic);
    }
}
