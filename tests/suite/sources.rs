//! Snapshots of every file in `tests/sources`. A new test is a new file there.

use std::fs;

use ampersat::{DIALECTS, MemoryHost, Options, Session};

use crate::support::{files_below, in_project, rendered, run, snapshot};

#[test]
fn sources_match_their_snapshots() {
    for &dialect in DIALECTS {
        let stage = |stage: &str| format!("{}/{stage}", dialect.name());
        for path in files_below(&in_project("tests/sources").join(dialect.name())) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let source = fs::read(&path).unwrap();

            let (session, report) = run(dialect, Options::default(), MemoryHost::new(), &*source);
            let untouched = Session::new(dialect).unwrap().variables();
            let mut text = dialect.lay_out(&report.output) + "--- variables\n";
            for variable in session.variables().iter().filter(|it| !untouched.contains(it)) {
                text += &format!("{} = {}\n", variable.0, variable.1);
            }
            snapshot(&stage("output"), name, &text);

            assert_eq!(report.failed, name.starts_with("wrong-"), "{name}");
            if !report.diagnostics.is_empty() {
                snapshot(&stage("diagnostics"), name, &rendered(&report));
                continue;
            }
            let (listing, _) = Session::new(dialect).unwrap().list(name, source).unwrap();
            let mut text = String::new();
            for listed in listing.iter().filter(|listed| !listed.is_comment) {
                text += &format!("; {}\n", listed.text.trim());
                text.extend(listed.instructions.iter().map(|line| format!("    {line}\n")));
            }
            snapshot(&stage("ir"), name, &text);
        }
    }
}

#[test]
fn both_dialects_lower_an_increment_alike() {
    let lowered = |dialect, statement: &str, name| {
        let listing = Session::new(dialect).unwrap().list_statements(statement);
        listing[0].instructions.join("\n").replace(name, "variable")
    };
    let hlasm = lowered(ampersat::HLASM, "&A SETA &A+1", "&A");
    assert_eq!(hlasm, lowered(ampersat::EDT, "@SET #I1 = #I1+1", "#I01"));
    assert!(hlasm.contains("add"));
}
