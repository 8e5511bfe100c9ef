//! What the tests of the suite share.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

use ampersat::Report;

pub(crate) use crate::common::program::{PROGRAM, as_seen, is_windows, program};
pub(crate) use crate::common::{files_below, in_project, rendered, run, snapshot};

/// The codes of the warnings and errors.
pub(crate) fn codes(report: &Report) -> Vec<&'static str> {
    report.diagnostics.iter().filter(|found| found.severity >= 4).map(|found| found.code).collect()
}

/// What a command gave, with both of its output streams in order.
#[derive(Debug)]
pub(crate) struct Done {
    pub(crate) status: i32,
    pub(crate) text: String,
}

/// A scratch folder to run the program in.
pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With a copy of one of the project's folders, at the path `to`.
    pub(crate) fn with_copy(self, from: &str, to: &str) -> Folder {
        let from = in_project(from);
        files_below(&from).iter().fold(self, |folder, file| {
            let target = Path::new(to).join(file.strip_prefix(&from).unwrap());
            folder.with(target, fs::read(file).unwrap())
        })
    }

    pub(crate) fn with(self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Folder {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Starts a tool in this folder.
    pub(crate) fn command(&self, tool: &str) -> Command {
        self.within(Command::new(tool))
    }

    /// Starts the program under test in this folder.
    pub(crate) fn program(&self) -> Command {
        self.within(program())
    }

    fn within(&self, mut command: Command) -> Command {
        command.current_dir(self.0.path()).stdin(Stdio::null());
        for variable in ["SOURCE_DATE_EPOCH", "NO_COLOR", "CLICOLOR_FORCE", "MAKELEVEL"] {
            command.env_remove(variable);
        }
        command
    }

    pub(crate) fn ampersat(&self, arguments: &str) -> Done {
        finish(self.program(), &shlex::split(arguments).unwrap())
    }

    /// Runs a line of a transcript: `cat FILE`, `cp FROM TO`, or `ampersat` with an optional
    /// `< FILE`. The result is what a terminal would show.
    pub(crate) fn shell(&self, line: &str) -> Done {
        let words = shlex::split(line).unwrap();
        let succeeded = |text| Done { status: 0, text };
        let mut command = self.program();
        match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["cat", file] => succeeded(self.read(file)),
            ["cp", from, to] => {
                fs::copy(self.path(from), self.path(to)).unwrap();
                succeeded(String::new())
            }
            ["ampersat", .., "<", file] => {
                command.stdin(fs::File::open(self.path(file)).unwrap());
                finish(command, &words[1..words.len() - 2])
            }
            ["ampersat", ..] => finish(command, &words[1..]),
            _ => panic!("a transcript cannot run: {line}"),
        }
    }
}

pub(crate) fn finish(mut command: Command, arguments: &[String]) -> Done {
    let (mut reader, writer) = io::pipe().unwrap();
    command.args(arguments).stdout(writer.try_clone().unwrap()).stderr(writer);
    let mut child = command.spawn().unwrap();
    // The command holds the pipe open.
    drop(command);
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    let status = child.wait().unwrap().code().expect("no signal ends the program");
    Done { status, text: String::from_utf8_lossy(&bytes).into_owned() }
}
