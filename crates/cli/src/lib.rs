//! The commands behind the `ampersat` package. They serve whatever dialects they are given.

mod arguments;
mod commands;
mod outputs;
mod summary;
mod terminal;
mod trace;
mod wildcards;

use std::process::ExitCode;

use ampersat_engine::Dialect;
use ampersat_project::Failure;

/// What the main thread has on Linux. On Windows it may have only 1 MiB.
const STACK_BYTES: usize = 8 << 20;

/// Whether an error was reported.
type Outcome = Result<bool, Failure>;

/// Runs the command line of a program called `name` that has these dialects. The first is the
/// one for typed statements that do not tell their own.
pub fn main(name: &'static str, dialects: &[Dialect]) -> ExitCode {
    let run = || exit_code(commands::dispatch(name, dialects));
    if !cfg!(windows) {
        return run();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run);
        match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run(),
        }
    })
}

fn exit_code(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(failed) => ExitCode::from(u8::from(failed)),
        Err(failure) => {
            terminal::complain(&failure);
            ExitCode::from(2)
        }
    }
}
