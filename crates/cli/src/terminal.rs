//! Standard output and standard error.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use ampersat_engine::{Diagnostic, Error, printable, render};
use anstream::{AutoStream, ColorChoice};

use crate::Failure;

/// A loop can give one message without end; it is shown this often.
const REPEATS_SHOWN: usize = 20;
const BUFFER_SIZE: usize = 1 << 16;

/// A file that keeps its old content until there is output, or until the output is known to be
/// empty. So a source that cannot run at all costs nothing.
struct Replaced {
    file: File,
    has_old_content: bool,
}

impl Replaced {
    fn open(path: &Path) -> io::Result<Replaced> {
        let file = File::options().write(true).create(true).truncate(false).open(path)?;
        Ok(Replaced { has_old_content: file.metadata().is_ok_and(|kind| kind.is_file()), file })
    }

    fn emptied(&mut self) -> io::Result<&mut File> {
        if std::mem::take(&mut self.has_old_content) {
            self.file.set_len(0)?;
        }
        Ok(&mut self.file)
    }
}

impl Write for Replaced {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.emptied()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.emptied()?.flush()
    }
}

/// Where the output goes. The host, the observers and the command share it, so that it stays in
/// order.
#[derive(Clone)]
pub(crate) struct Output(Rc<RefCell<BufWriter<Box<dyn Write>>>>);

impl Output {
    pub(crate) fn open(path: Option<&Path>) -> Result<Output, Failure> {
        let sink: Box<dyn Write> = match path.filter(|path| *path != Path::new("-")) {
            Some(path) => Box::new(Replaced::open(path).map_err(Failure::file("write", path))?),
            None => Box::new(io::stdout()),
        };
        Ok(Output(Rc::new(RefCell::new(BufWriter::with_capacity(BUFFER_SIZE, sink)))))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn say(text: &str) {
    let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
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
        let count = self
            .counts
            .entry((diagnostic.code, diagnostic.file.clone(), diagnostic.line))
            .or_default();
        *count += 1;
        // What a program says itself is its output, however much it is.
        let shown = if diagnostic.is_programs_own { usize::MAX - 1 } else { REPEATS_SHOWN };
        if *count <= shown {
            say(&format!("{}\n", render(diagnostic, has_colour(&io::stderr()))));
        } else if *count == shown + 1 {
            let place = format!("{}:{}", diagnostic.file, diagnostic.line);
            say(&format!(
                "note: {} recurs at {}; --format json has every instance\n",
                diagnostic.code,
                printable(&place)
            ));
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

/// `1 file`, `2 files`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
