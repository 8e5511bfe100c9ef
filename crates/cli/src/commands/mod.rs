//! The commands, a module each.

mod check;
mod dap;
mod diff;
mod eval;
mod explain;
mod init;
mod ir;
mod repl;
mod run;
mod show;
mod test;
mod undo;
mod uses;

use std::io::{self, Write};
use std::sync::Arc;

use ampersat_engine::Dialect;
use ampersat_project::{Failure, Project};

use crate::arguments::{self, Command};
use crate::{Outcome, terminal};

pub(crate) fn dispatch(name: &'static str, dialects: &[Dialect]) -> Outcome {
    let mut grammar = arguments::grammar(name, dialects);
    let (mut command, matches) = arguments::parse(&mut grammar);
    crate::wildcards::expand(&mut command)?;
    let open = || {
        let mut settings = arguments::settings(dialects, &matches)?;
        if let Command::Init { .. } = command {
            // The new file will hide any other.
            (settings.config, settings.no_config) = (None, true);
        }
        let mut project = Project::new(dialects, settings);
        project.progress = Some(terminal::progress);
        Ok::<_, Failure>(Arc::new(project))
    };
    match &command {
        Command::Run(arguments) => run::run(&open()?, arguments),
        Command::Eval { statements, view } => eval::eval(&open()?, statements, view),
        Command::Ir { file, output } => ir::ir(&open()?, file, output.as_deref()),
        Command::Repl(tracing) => repl::repl(&open()?, tracing),
        Command::Check(checking) => check::check(&open()?, checking),
        Command::Init { folder } => init::init(&open()?, folder, &matches),
        Command::Uses(using) => uses::uses(&open()?, using),
        Command::Diff(diffing) => diff::diff(&open()?, diffing),
        Command::Test(testing) => test::test(&open()?, testing),
        Command::Undo(undoing) => undo::undo(dialects, undoing),
        Command::Lsp { .. } => Ok(ampersat_lsp::serve(io::stdin(), io::stdout(), dialects)),
        Command::Dap => dap::dap(&arguments::grammar(name, dialects), dialects),
        Command::Explain { code } => explain::explain(dialects, code.as_deref()),
        Command::Completions { shell } => {
            // The generator panics where it cannot write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut grammar, name, &mut script);
            print(&script)
        }
        Command::Man => {
            let mut page = Vec::new();
            arguments::write_man_page(grammar, &mut page)?;
            print(&page)
        }
    }
}

fn print(text: &[u8]) -> Outcome {
    let mut out = terminal::Output::standard();
    out.write_all(text)?;
    out.flush()?;
    Ok(false)
}
