//! Reads the format that `tests/cases/README.md` describes.

use std::fs;
use std::path::Path;

use ampersat::internal::{Inspection, Purpose, Role};
use ampersat::{Dialect, DialectOption, MemoryHost, OptionKind, Options};

use super::{files_below, in_project};

#[derive(Default)]
pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) arguments: Vec<String>,
    sections: Vec<(String, String)>,
}

/// The conformance cases of a dialect, each named `FILE::CASE`.
pub(crate) fn all(dialect: Dialect) -> Vec<Case> {
    let in_file = |file: &Path| {
        let stem = file.file_stem().unwrap().display().to_string();
        read(file)
            .into_iter()
            .map(move |case| Case { name: format!("{stem}::{}", case.name), ..case })
    };
    let files = files_below(&in_project("tests/cases").join(dialect.name()));
    files.iter().flat_map(|file| in_file(file)).collect()
}

/// The cases of one file.
pub(crate) fn read(file: &Path) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for line in fs::read_to_string(file).unwrap().lines() {
        if line.starts_with(";;") {
            continue;
        }
        if let Some(name) = line.strip_prefix("=== ") {
            cases.push(Case { name: name.to_owned(), ..Case::default() });
            continue;
        }
        let Some(case) = cases.last_mut() else { continue };
        match (line.strip_prefix("--- "), case.sections.last_mut()) {
            (Some(title), _) => case.sections.push((title.trim().to_owned(), String::new())),
            (None, Some((_, text))) => text.extend([line, "\n"]),
            (None, None) => {
                let arguments = line.strip_prefix("args:").and_then(shlex::split);
                case.arguments.extend(arguments.into_iter().flatten());
            }
        }
    }
    for (_, text) in cases.iter_mut().flat_map(|case| &mut case.sections) {
        while text.ends_with("\n\n") || text == "\n" {
            text.pop();
        }
    }
    cases
}

impl Case {
    /// The sections whose titles start with `prefix`, each with the rest of its title.
    pub(crate) fn named<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let sections = self.sections.iter();
        sections.filter_map(move |(title, text)| Some((title.strip_prefix(prefix)?, &**text)))
    }

    pub(crate) fn section(&self, title: &'static str) -> Option<&str> {
        self.named(title).next().map(|(_, text)| text)
    }

    pub(crate) fn options(&self, dialect: Dialect) -> Options {
        let (mut options, mut arguments) = (Options::default(), self.arguments.iter());
        while let Some(flag) = arguments.next() {
            let name = if flag == "-I" { "library" } else { flag.trim_start_matches('-') };
            if name == "lint" {
                options.purpose = Purpose::Lint(Inspection::Off, Role::Program);
                continue;
            }
            let is_flag = |own: &DialectOption| own.name == name && own.kind == OptionKind::Flag;
            let value =
                if dialect.options().iter().any(is_flag) { "" } else { arguments.next().unwrap() };
            match name {
                "codepage" => options.codepage = Some(value.parse().unwrap()),
                "encoding" => options.encoding = Some(value.parse().unwrap()),
                "records" => options.records = Some(value.parse().unwrap()),
                "max-steps" => options.limits.steps = value.parse().unwrap(),
                "max-memory" => options.limits.memory = value.parse::<usize>().unwrap() << 20,
                "max-call-depth" => options.limits.call_depth = value.parse().unwrap(),
                "max-include-depth" => options.limits.include_depth = value.parse().unwrap(),
                "max-nesting" => options.limits.nesting = value.parse().unwrap(),
                _ => options = options.with(name, value),
            }
        }
        options
    }

    pub(crate) fn host(&self) -> MemoryHost {
        let host = MemoryHost::new().with_input(self.section("input").unwrap_or_default());
        self.named("file ").fold(host, |host, (name, text)| host.with_file(name, text))
    }
}
