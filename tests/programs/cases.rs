//! Holds each case of `tests/cases` against the results that it states.

use std::collections::HashMap;
use std::fs;

use ampersat::{Dialect, EDT, HLASM, MemoryHost, Value};
use libtest_mimic::Trial;
use serde_json::{Value as Json, json};

use crate::common::cases::{self, Case};
use crate::common::program::{is_under_wine, program};
use crate::common::run;

pub(crate) fn trials(dialect: Dialect) -> Vec<Trial> {
    let cases = cases::all(dialect);
    assert!(cases.len() > 20);
    let trial = |case: Case| {
        Trial::test(format!("cases::{}::{}", dialect.name(), case.name), move || {
            let differences = differences(&case, dialect);
            if differences.is_empty() { Ok(()) } else { Err(differences.join("\n").into()) }
        })
    };
    cases.into_iter().map(trial).collect()
}

/// What the run of a case gave.
struct Results {
    variables: HashMap<String, Json>,
    output: Vec<String>,
    punched: Vec<String>,
    /// Each with its code, severity and text.
    messages: Vec<(String, u64, String)>,
    files: HashMap<String, Vec<u8>>,
}

fn expected_variables(case: &Case) -> impl Iterator<Item = (&str, &str)> {
    let assignments = lines_of(case, "vars").map(|line| line.split_once(" = ").expect(line));
    assignments.map(|(name, value)| (name.trim(), value))
}

fn of_the_library(case: &Case, dialect: Dialect) -> Results {
    let source = case.section("source").unwrap();
    let (mut session, report) = run(dialect, case.options(dialect), case.host(), source);
    let variables = expected_variables(case).filter_map(|(name, _)| {
        let value = match session.get(name)? {
            Value::Int(int) => json!(int),
            Value::Bool(truth) => json!(u8::from(truth)),
            Value::Text(text) => json!(text),
            line => json!(line.to_string()),
        };
        Some((name.to_owned(), value))
    });
    let variables = variables.collect();
    let host = session.host::<MemoryHost>().unwrap();
    let files = case.named("expect-file ");
    let files = files.filter_map(|(name, _)| Some((name.to_owned(), host.file(name)?.to_vec())));
    let messages = report.diagnostics.into_iter();
    let messages = messages.map(|one| (one.code.to_owned(), one.severity.into(), one.message));
    let (output, punched) = (report.output, report.punched);
    Results { variables, output, punched, messages: messages.collect(), files: files.collect() }
}

/// Runs a case as a user would, on real files.
fn of_the_program(case: &Case, dialect: Dialect) -> Results {
    let scratch = tempfile::tempdir().unwrap();
    let root = scratch.path().join("root");
    let own = [("../source", "source"), ("../input", "input")];
    let own = own.map(|(name, title)| (name, case.section(title).unwrap_or_default()));
    for (name, text) in own.into_iter().chain(case.named("file ")) {
        fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        fs::write(root.join(name), text).unwrap();
    }
    let mut command = program();
    command.current_dir(&root).stdin(fs::File::open(root.join("../input")).unwrap());
    command.args(["run", "../source", "--format", "json", "--dialect", dialect.name()]);
    let done = command.args(["--now", "1970-01-01T00:00:00"]).args(&case.arguments).output();
    let done = done.unwrap();
    let report: Json = serde_json::from_slice(&done.stdout).unwrap_or_else(|_| panic!("{done:?}"));
    let text = |value: &Json| value.as_str().unwrap().to_owned();
    let list = |key: &str| report[key].as_array().into_iter().flatten();
    let variables = report["variables"].as_object().unwrap().iter();
    let message =
        |one: &Json| (text(&one["code"]), one["severity"].as_u64().unwrap(), text(&one["message"]));
    let file = |(name, _): (&str, &str)| Some((name.to_owned(), fs::read(root.join(name)).ok()?));
    Results {
        variables: variables.map(|(name, it)| (name.clone(), it["value"].clone())).collect(),
        output: list("output").map(text).collect(),
        punched: list("punched").map(text).collect(),
        messages: list("diagnostics").map(message).collect(),
        files: case.named("expect-file ").filter_map(file).collect(),
    }
}

fn differences(case: &Case, dialect: Dialect) -> Vec<String> {
    let results = if is_under_wine() { of_the_program } else { of_the_library }(case, dialect);
    let mut differences = Vec::new();
    for (name, expected) in expected_variables(case) {
        let value = results.variables.get(name);
        if value != Some(&serde_json::from_str(expected).unwrap()) {
            differences.push(format!("{name} is {value:?}, not {expected}"));
        }
    }
    for (title, lines) in [("output", &results.output), ("punched", &results.punched)] {
        let dialect = if title == "output" { dialect } else { EDT };
        let found = comparable(dialect, lines.iter().map(String::as_str));
        if case.section(title).is_some_and(|text| found != comparable(dialect, text.lines())) {
            differences.push(format!("the {title} lines are {found:#?}"));
        }
    }
    let expected: Vec<&str> = lines_of(case, "codes").collect();
    if !codes_agree(&expected, &results.messages) {
        differences.push(format!("the diagnostics are {:#?}", results.messages));
    }
    for (name, expected) in case.named("expect-file ") {
        let found = results.files.get(name).map(|bytes| String::from_utf8_lossy(bytes));
        if found.as_deref() != Some(expected) {
            differences.push(format!("{name} holds {found:?}"));
        }
    }
    differences
}

fn lines_of<'a>(case: &'a Case, title: &'static str) -> impl Iterator<Item = &'a str> {
    case.section(title).unwrap_or_default().lines().filter(|line| !line.is_empty())
}

/// The name, operation and operands of an HLASM statement.
fn without_remarks(statement: &str) -> String {
    let (name, rest) = statement.split_once(' ').unwrap_or((statement, ""));
    let (operation, rest) = rest.trim_start().split_once(' ').unwrap_or((rest.trim_start(), ""));
    let rest: Vec<char> = rest.trim_start().chars().collect();
    let in_symbol = |c: char| c.is_alphanumeric() || "_@#$'".contains(c);
    let is_attribute = |at: usize| {
        matches!(rest[..at], [.., letter] if "LISOT".contains(letter.to_ascii_uppercase()))
            && !matches!(rest[..at], [.., before, _] if in_symbol(before))
            && rest.get(at + 1).is_some_and(|&c| c.is_alphabetic() || "@#$_*=".contains(c))
    };
    let mut quoted = false;
    let end = (0..rest.len()).find(|&at| {
        quoted ^= rest[at] == '\'' && (quoted || !is_attribute(at));
        rest[at] == ' ' && !quoted
    });
    let operands: String = rest[..end.unwrap_or(rest.len())].iter().collect();
    format!("{} {} {operands}", name.to_uppercase(), operation.to_uppercase())
}

fn comparable<'a>(dialect: Dialect, lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    match dialect == HLASM {
        true => lines
            .filter(|line| !(line.trim().is_empty() || line.starts_with('*')))
            .map(without_remarks)
            .collect(),
        false => lines.map(|line| line.trim_end().to_owned()).collect(),
    }
}

/// Each expected line takes one diagnostic, in order; `error` also takes its follow-ups.
fn codes_agree(expected: &[&str], messages: &[(String, u64, String)]) -> bool {
    let mut taken = 0;
    for (code, severity, text) in messages {
        let matches = |&expected: &&str| match (expected, code.as_str()) {
            ("error", _) => *severity >= 8,
            (_, "MNOTE") => expected == format!("MNOTE {severity} {text}").trim(),
            (_, code) => expected == code,
        };
        if expected.get(taken).is_some_and(matches) {
            taken += 1;
        } else if *severity >= 4 && expected[..taken].last() != Some(&"error") {
            return false;
        }
    }
    taken == expected.len()
}
