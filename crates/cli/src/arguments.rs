//! The command line's grammar. Each dialect adds its own options.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::{self, Write};
use std::iter::repeat;
use std::path::{Path, PathBuf};

use ampersat_engine::{Charset, Dialect, Encoding, OptionKind, Records, Time, printable};
use ampersat_project::{Failure, Selection, Settings};
use ampersat_reports::OutputEncoding;
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, Subcommand, ValueEnum};

use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  NAME run program.asm -I maclib        Expand a program with its macro library
  NAME run clean.edt --dry-run          Show what a procedure would change
  NAME undo                             Take back what the last run changed
  NAME eval \"&A SETA C'D'+1\"            Run one statement
  NAME init                             Find a folder's libraries and write its ampersat.toml
  NAME check src                        Report the diagnostics of a whole folder
  NAME diff --since HEAD                Show which programs your edits change, and how
  NAME test tests --update              Record snapshots of your own sources
  NAME explain AMP0001                  Say what a message means

Exit status: 0 with at most warnings, 1 after an error, 2 for a wrong call or an unreadable source.";

/// The commands that run sources, and so take [`Settings`].
const RUNNING: [&str; 9] = ["run", "eval", "ir", "repl", "check", "init", "uses", "diff", "test"];

#[derive(Subcommand)]
pub(crate) enum Command {
    Run(Run),
    /// Run each argument as a statement, free of column rules, and print what it assigned
    #[command(after_help = "Examples:
  NAME eval \"&A SETA C'D'+1\" \"&C SETC A2X(&A)\"
  NAME eval \"@SET #L3 = STRING X'00010100'\"")]
    Eval {
        /// The statements
        #[arg(required = true, value_name = "TEXT", allow_negative_numbers = true)]
        statements: Vec<String>,
        #[command(flatten)]
        view: View,
    },
    /// Print the typed IR of each statement, without running any
    #[command(after_help = "Example:\n  NAME ir program.asm")]
    Ir {
        /// The source; - is standard input
        file: PathBuf,
        /// Write the IR to this file
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Run statements as they are typed
    #[command(after_help = "Example:\n  NAME repl -I maclib")]
    Repl(Tracing),
    /// Run files or whole folders on all cores, write nothing, and report the diagnostics
    #[command(after_help = "Examples:
  NAME check src -I maclib
  NAME check --summary
  NAME check src --format short")]
    Check(Checking),
    /// Find the libraries that a folder's programs need, and write its ampersat.toml
    #[command(
        after_help = "Examples:\n  NAME init\n  NAME init --external\n  NAME init estate --codepage 1141"
    )]
    Init {
        /// The folder that holds the programs and their libraries
        #[arg(default_value = ".", value_name = "DIR")]
        folder: PathBuf,
    },
    /// List the programs or the calls that use a member or a global, or the members that none uses
    #[command(after_help = "Examples:
  NAME uses GETMAIN src
  NAME uses GETMAIN --calls
  NAME uses '&DEBUG'
  NAME uses --unused")]
    Uses(Using),
    /// Show which programs a change affects, and how; exits with 1 if any result differs
    #[command(after_help = "Examples:\n  NAME diff src --with proposed\n  NAME diff --since HEAD")]
    Diff(Diffing),
    /// Compare what your own sources do with the snapshots beside them
    #[command(after_help = "Examples:
  NAME test tests --update
  NAME test tests --junit report.xml --coverage lcov.info")]
    Test(Testing),
    /// Take back the last run that changed data files
    #[command(after_help = "Examples:\n  NAME undo\n  NAME undo --list --root data")]
    Undo(Undoing),
    /// Serve an editor on standard input and output (Language Server Protocol)
    #[command(after_help = "Example:\n  NAME lsp")]
    Lsp {
        /// Some editors give this to every server
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Serve an editor's debugger on standard input and output (Debug Adapter Protocol)
    #[command(after_help = "Example:\n  NAME dap")]
    Dap,
    /// Say what a message means and how to mend its cause
    #[command(after_help = "Example:\n  NAME explain AMP0001")]
    Explain {
        /// The message's code; without one, all are listed
        code: Option<String>,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  NAME completions bash > ~/.local/share/bash-completion/completions/NAME"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  NAME man > NAME.1")]
    Man,
}

/// Expand a source or run a procedure
#[derive(Args)]
#[command(after_help = "Examples:
  NAME run program.asm -I maclib -o expanded.asm
  NAME run program.asm -o upload.asm --output-encoding 1047 --output-records fixed:80
  NAME run report.edt --params 'IN,WIDTH=40' --vars
  NAME run program.asm --trace-only MOVE")]
pub(crate) struct Run {
    /// The source; - is standard input
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) extras: Extras,
    #[command(flatten)]
    pub(crate) view: View,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum CheckFormat {
    Text,
    Short,
    Json,
}

#[derive(Args)]
pub(crate) struct Checking {
    /// Files, folders and archives
    #[arg(default_value = ".", value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Report as text, as one line a diagnostic, or as one JSON object
    #[arg(long, default_value = "text")]
    pub(crate) format: CheckFormat,
    /// Also warn of unset and unread variables, unnamed labels and unreachable statements
    #[arg(long)]
    lint: bool,
    /// Print only the summary
    #[arg(long)]
    pub(crate) summary: bool,
    /// List the files that were skipped, with the reasons
    #[arg(long)]
    pub(crate) show_skipped: bool,
    /// Also show the messages that may only follow from a missing or external member
    #[arg(long)]
    pub(crate) show_consequences: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum AnswerFormat {
    Text,
    Json,
}

#[derive(Args)]
pub(crate) struct Using {
    /// A macro, COPY member or procedure, by its name or its file; or a global, as '&NAME'
    #[arg(value_name = "MEMBER", required_unless_present = "unused")]
    pub(crate) name: Option<String>,
    /// Files, folders and archives [default: .]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Print each call that ran, after substitution; for a global, the statements
    #[arg(long)]
    pub(crate) calls: bool,
    /// Print the members of the libraries that no run read; then give only paths
    #[arg(long, conflicts_with = "calls")]
    pub(crate) unused: bool,
    /// Answer in lines, or as one JSON object
    #[arg(long, default_value = "text")]
    pub(crate) format: AnswerFormat,
}

#[derive(Args)]
pub(crate) struct Diffing {
    /// Files, folders and archives
    #[arg(default_value = ".", value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Compare each program with its run when this library is searched first
    #[arg(long, value_name = "LIBRARY", required_unless_present = "since")]
    pub(crate) with: Vec<String>,
    /// Compare this git revision with the working tree
    #[arg(long, value_name = "REVISION", conflicts_with = "with")]
    pub(crate) since: Option<String>,
    /// Answer as a review, or as one JSON object
    #[arg(long, default_value = "text")]
    pub(crate) format: AnswerFormat,
}

#[derive(Args)]
pub(crate) struct Undoing {
    /// The root that the run had
    #[arg(long, value_name = "DIR", default_value = ".")]
    pub(crate) root: PathBuf,
    /// List the runs that can be taken back, with their times and files
    #[arg(long, conflicts_with = "dry_run")]
    pub(crate) list: bool,
    /// Change nothing, and show the diff of taking back the last run
    #[arg(long)]
    pub(crate) dry_run: bool,
}

// The options that decide what a run does. A doc comment would replace that of each command.
#[derive(Args)]
struct Common {
    /// The source's language; otherwise told from the extension, then from the content
    #[arg(long, value_name = "NAME")]
    dialect: Option<String>,
    /// A variable's start value, such as '&DEBUG=1' or '#S1=abc'
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Fix the clock, as in 2005-01-02T22:33:44; SOURCE_DATE_EPOCH does the same
    #[arg(long, value_name = "TIME")]
    now: Option<Time>,
    /// Read options from this file instead of the nearest ampersat.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no ampersat.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
    /// Fail the run on the warning of this code, or on all warnings
    #[arg(long, value_name = "CODE|warnings")]
    deny: Vec<String>,
    /// Do not show the warning of this code
    #[arg(long, value_name = "CODE")]
    allow: Vec<String>,

    /// The mainframe's character set, which decides byte values and order
    #[arg(long, value_name = "NAME", help_heading = "Files")]
    codepage: Option<Charset>,
    /// How the files are encoded here, where detection is not enough
    #[arg(long, value_name = "NAME", help_heading = "Files")]
    encoding: Option<Encoding>,
    /// How the files are cut into records, where detection is not enough
    #[arg(long, value_name = "text|fixed:N|variable", help_heading = "Files")]
    records: Option<Records>,
    /// The folder whose files a procedure may read and change [default: the working folder, but
    /// for `test` each source's folder]
    #[arg(long, value_name = "DIR", help_heading = "Files")]
    root: Option<PathBuf>,
    /// Keep no old content for `undo`
    #[arg(long, help_heading = "Files")]
    no_undo: bool,
    /// Let a run change its files although something was skipped or has failed
    #[arg(long, conflicts_with = "no_undo", help_heading = "Files")]
    no_guard: bool,

    /// The limit on statements and on work; 0 removes it [default: 500000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<u64>,
    /// The limit on memory; 0 removes it [default: 1024]
    #[arg(long, value_name = "MIB", help_heading = "Limits")]
    max_memory: Option<usize>,
    /// The limit on the size of one file, at most 1023 [default: 256]
    #[arg(long, value_name = "MIB", help_heading = "Limits")]
    max_file_size: Option<usize>,
}

/// What only `run` can tell besides its result.
#[derive(Args)]
pub(crate) struct Extras {
    /// Write a rule for Make and Ninja: the -o file depends on each file that was read
    #[arg(long, value_name = "FILE", requires = "output")]
    pub(crate) depfile: Option<PathBuf>,
    /// Write a listing to this file: numbered statements, with the messages among them
    #[arg(long, value_name = "FILE")]
    pub(crate) listing: Option<PathBuf>,
    /// Add to the JSON report the statement and the calls behind each line of output
    #[arg(long)]
    pub(crate) origins: bool,
}

/// The options that decide what is shown of a run.
#[derive(Args)]
pub(crate) struct View {
    /// Output and diagnostics as text, one JSON report, or for `run` a page that explains it
    #[arg(long, default_value = "text")]
    pub(crate) format: Format,
    /// Write the output to this file
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Also print the final variables
    #[arg(long)]
    pub(crate) vars: bool,
    /// Write the records of PUNCH and REPRO to this file
    #[arg(long, value_name = "FILE")]
    pub(crate) punch: Option<PathBuf>,
    /// The encoding of the output and of --punch; as-read is the source's own form [default: UTF-8]
    #[arg(long, value_name = "NAME|as-read", help_heading = "Files")]
    pub(crate) output_encoding: Option<OutputEncoding>,
    /// The record format of the output and of --punch [default: text]
    #[arg(long, value_name = "text|fixed:N|variable", help_heading = "Files")]
    pub(crate) output_records: Option<Records>,
    /// Change no data file, and show a diff of each that would change
    #[arg(long)]
    pub(crate) dry_run: bool,
    #[command(flatten)]
    pub(crate) tracing: Tracing,
}

#[derive(Args)]
pub(crate) struct Tracing {
    /// Show each statement as it runs, on standard error
    #[arg(long)]
    pub(crate) trace: bool,
    /// Trace only inside this macro or procedure, only what assigns this variable, or only the
    /// statement at this place with all that it calls
    #[arg(long, value_name = "NAME|FILE:LINE")]
    pub(crate) trace_only: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Testing {
    /// Files and folders
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Accept what the sources do now as their snapshots
    #[arg(long)]
    pub(crate) update: bool,
    /// Keep the snapshots below this folder, laid out as the sources are
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    /// Write a JUnit XML report to this file
    #[arg(long, value_name = "FILE")]
    pub(crate) junit: Option<PathBuf>,
    /// Write the coverage of lines and branches to this file, in lcov's format
    #[arg(long, value_name = "FILE")]
    pub(crate) coverage: Option<PathBuf>,
}

/// A link's file is relative to the root, but a shell completes it relative to the working folder.
fn link_within(link: String, root: &Path) -> String {
    let within = link.split_once('=').and_then(|(name, file)| {
        let (file, root) = (std::path::absolute(file).ok()?, std::path::absolute(root).ok()?);
        file.starts_with(root).then(|| format!("{name}={}", file.display()))
    });
    within.unwrap_or(link)
}

/// The settings of a command that runs sources.
pub(crate) fn settings(dialects: &[Dialect], matches: &ArgMatches) -> Result<Settings, Failure> {
    let common = Common::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    if let Some(root) = common.root.as_ref().filter(|root| !root.is_dir()) {
        return Err(Failure::Usage(format!("--root {} is no folder", root.display())));
    }
    let mut options = Vec::new();
    for (&dialect, option) in dialects.iter().flat_map(|it| repeat(it).zip(it.options())) {
        let given = || matches.get_many::<String>(option.name).into_iter().flatten().cloned();
        let values = match (option.kind, &common.root) {
            (OptionKind::Flag, _) => {
                Vec::from_iter(matches.get_flag(option.name).then(String::new))
            }
            (OptionKind::Links, Some(root)) => {
                given().map(|link| link_within(link, root)).collect()
            }
            (OptionKind::Externals, _) => given().filter(|name| !name.is_empty()).collect(),
            _ => given().collect(),
        };
        options.extend(values.into_iter().map(|value| (dialect, option.name, value)));
    }
    let codes = |key, given: &[String]| {
        let codes = given.iter().map(|code| Settings::code(key, code, dialects));
        codes.collect::<Result<_, _>>().map_err(|cause| Failure::Usage(format!("--{cause}")))
    };
    let exclude = matches.try_get_many::<String>("exclude").ok().flatten().into_iter().flatten();
    let exclude = exclude.map(|text| Selection::new(text, Path::new("")));
    let snapshots = matches.try_get_one::<PathBuf>("snapshots").ok().flatten();
    Ok(Settings {
        exclude: exclude.collect::<Result<_, _>>().map_err(Failure::Usage)?,
        deny: codes("deny", &common.deny)?,
        allow: codes("allow", &common.allow)?,
        snapshots: snapshots.map(|folder| (folder.clone(), PathBuf::new())),
        lint: matches.try_get_one("lint").ok().flatten().copied().filter(|&is_on| is_on),
        overrides: Vec::new(),
        dialect: common.dialect,
        set: common.set,
        now: common.now,
        codepage: common.codepage,
        encoding: common.encoding,
        records: common.records,
        output_encoding: matches.try_get_one("output_encoding").ok().flatten().copied(),
        output_records: matches.try_get_one("output_records").ok().flatten().copied(),
        max_steps: common.max_steps,
        max_memory: common.max_memory,
        max_file_size: common.max_file_size,
        options,
        root: common.root,
        config: common.config,
        no_config: common.no_config,
        no_undo: common.no_undo,
        no_guard: common.no_guard,
    })
}

/// Whether `init` was given the option for external members without a name.
pub(crate) fn asks_for_external(dialects: &[Dialect], matches: &ArgMatches) -> bool {
    let options = dialects.iter().flat_map(Dialect::options);
    let own = options.filter(|option| option.kind == OptionKind::Externals);
    own.filter_map(|option| matches.get_many::<String>(option.name)).flatten().any(String::is_empty)
}

fn with_settings(command: clap::Command, dialects: &[Dialect]) -> clap::Command {
    let names: Vec<&str> = dialects.iter().map(Dialect::name).collect();
    let mut command = Common::augment_args(command)
        .mut_arg("dialect", |arg| arg.value_parser(names).ignore_case(true));
    if command.get_arguments().any(|arg| ["paths", "folder"].contains(&arg.get_id().as_str())) {
        let help = "Pass over the files and folders that fit this pattern, unless they are named";
        let exclude = Arg::new("exclude").long("exclude").value_name("PATTERN").help(help);
        command = command.arg(exclude.action(ArgAction::Append).help_heading("Files"));
    }
    for dialect in dialects {
        for option in dialect.options() {
            // Two dialects may have an option of one name.
            if command.get_arguments().any(|arg| arg.get_id() == option.name) {
                continue;
            }
            let arg = Arg::new(option.name).long(option.name).short(option.short).help(option.help);
            let arg = match option.kind {
                OptionKind::Flag => arg.action(ArgAction::SetTrue),
                OptionKind::Text => arg.value_name(option.value_name).allow_hyphen_values(true),
                OptionKind::Externals if command.get_name() == "init" => arg
                    .help(
                        "Also write down the members that no library has; =NAME adds just that one",
                    )
                    .value_name(option.value_name)
                    .num_args(0..=1)
                    .require_equals(true)
                    .default_missing_value("")
                    .action(ArgAction::Append),
                _ => arg.value_name(option.value_name).action(ArgAction::Append),
            };
            command = command.arg(arg.help_heading(dialect.name().to_uppercase()));
        }
    }
    command
}

pub(crate) fn grammar(name: &'static str, dialects: &[Dialect]) -> clap::Command {
    let named = |text: &str| text.replace("NAME", name);
    let program = clap::Command::new(name).bin_name(name);
    // A build starts `run` for each file, and describing the other commands would take longest.
    let program = match std::env::args_os().nth(1).is_some_and(|first| first == "run") {
        true => program.subcommand(Run::augment_args(clap::Command::new("run"))),
        false => Command::augment_subcommands(program),
    };
    program
        .version(env!("CARGO_PKG_VERSION"))
        .about("Runs the macro and procedure languages of mainframes on ordinary machines")
        .after_help(named(EXAMPLES))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .mut_subcommands(|command| {
            let examples = command.get_after_help().map(|text| named(&text.to_string()));
            let command = command.after_help(examples.unwrap_or_default()).args_override_self(true);
            let runs_sources = RUNNING.contains(&command.get_name());
            if runs_sources { with_settings(command, dialects) } else { command }
        })
}

/// The command, and its matches for the dialects' options. A wrong call ends the process.
pub(crate) fn parse(grammar: &mut clap::Command) -> (Command, ArgMatches) {
    let mut matches =
        grammar.try_get_matches_from_mut(std::env::args_os()).unwrap_or_else(|error| {
            // The message quotes arguments as they are.
            let is_harmless =
                |word: OsString| matches!(printable(&word.to_string_lossy()), Cow::Borrowed(_));
            if !error.use_stderr() || std::env::args_os().all(is_harmless) {
                error.exit();
            }
            error.to_string().lines().for_each(|line| terminal::say(&printable(line)));
            std::process::exit(error.exit_code())
        });
    let command = Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    (command, matches.remove_subcommand().map(|(_, matches)| matches).unwrap_or_default())
}

/// One page, with a section for each command.
pub(crate) fn write_man_page(grammar: clap::Command, out: &mut impl Write) -> io::Result<()> {
    let mut grammar = grammar.disable_help_subcommand(true);
    grammar.build();
    let page = clap_mangen::Man::new(grammar.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    for command in grammar.get_subcommands() {
        let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        writeln!(out, ".SH \"{}\"", command.get_name().to_uppercase())?;
        out.write_all(String::from_utf8_lossy(&text).replace("\n.SH ", "\n.SS ").as_bytes())?;
    }
    page.render_extra_section(out)
}
