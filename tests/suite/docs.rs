//! The README and the docs say what the program does.

use std::fs;

use ampersat::{EDT, Error, HLASM, LineNumber, SDF, Session, Value};

use crate::support::{Folder, files_below, in_project, snapshot};

fn page(path: &str) -> String {
    fs::read_to_string(in_project(path)).unwrap()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn every_console_block_is_what_its_commands_print() {
    let mut checked = 0;
    for path in files_below(&in_project("docs")).into_iter().chain([in_project("README.md")]) {
        let folder = Folder::new().with_copy("examples", "examples");
        for block in blocks(&fs::read_to_string(&path).unwrap(), "console") {
            let commands = block.lines().filter_map(|line| line.strip_prefix("$ "));
            let shown: String =
                commands.map(|line| format!("$ {line}\n{}", folder.shell(line).text)).collect();
            assert_eq!(shown.trim_end(), block.trim_end(), "{}", path.display());
            checked += 1;
        }
    }
    assert!(checked > 5);
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = |c: &char| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_');
    heading.to_lowercase().chars().filter(kept).collect::<String>().trim().replace(' ', "-")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let others =
        ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "tests/README.md"].map(in_project);
    let mut checked = 0;
    for path in files_below(&in_project("docs")).into_iter().chain(others) {
        let text = fs::read_to_string(&path).unwrap();
        let outside_code: String = text.split('`').step_by(2).collect();
        let links = outside_code.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            if !wanted.is_empty() {
                let target = fs::read_to_string(target).unwrap();
                let mut headings = target.lines().filter(|line| line.starts_with('#'));
                assert!(headings.any(|line| anchor(line) == wanted), "{}: {link}", path.display());
            }
            checked += 1;
        }
    }
    assert!(checked > 50);
}

#[test]
fn the_readmes_other_commands_run_in_ci_and_its_code_as_a_doc_test() {
    let (readme, ci, library) = (page("README.md"), page(".ci/run"), page("src/lib.rs"));
    let commands: Vec<&str> = blocks(&readme, "sh").flat_map(str::lines).collect();
    assert!(commands.len() >= 2);
    for command in commands {
        assert!(ci.lines().any(|line| line.trim() == command), "{command}");
    }
    let code = blocks(&readme, "rust").next().unwrap();
    assert!(library.replace("//! ", "").replace("//!", "").contains(code));
}

#[test]
fn each_editor_is_told_of_every_extension() {
    let (manual, vscode) = (page("docs/editor.md"), page("editors/vscode/package.json"));
    let [neovim, helix] = ["lua", "toml"].map(|language| blocks(&manual, language).next().unwrap());
    for dialect in ampersat::DIALECTS {
        let own =
            helix.split("[[language]]").find(|it| it.contains(&format!("name = \"{dialect:?}\"")));
        for extension in dialect.extensions().iter().chain(dialect.member_extensions()) {
            assert!(neovim.contains(&format!(" {extension} = \"{dialect:?}\"")), "{extension}");
            assert!(own.unwrap().contains(&format!("\"{extension}\"")), "{extension}");
            assert!(vscode.contains(&format!("\".{extension}\"")), "{extension}");
        }
    }
}

#[test]
fn the_conversion_table_is_what_assignment_does() {
    let line = LineNumber::parse("1.01").unwrap();
    let values = [10100.into(), (-7).into(), true.into(), line.into()];
    let texts = ["42", " -7", "2.5", "X'FF'", ""].map(Value::from);
    let targets =
        [(HLASM, "&A"), (HLASM, "&B"), (HLASM, "&C"), (EDT, "#I1"), (EDT, "#L1"), (EDT, "#S1")];
    let targets = targets.into_iter().chain(["INTEGER", "BOOLEAN", "STRING"].map(|ty| (SDF, ty)));

    let mut table =
        "| Value | SETA | SETB | SETC | `#I` | `#L` | `#S` | INTEGER | BOOLEAN | STRING |\n"
            .to_owned();
    table += &format!("|{}\n", " --- |".repeat(10));
    for value in values.into_iter().chain(texts) {
        table += &format!("| {} `{value}` |", value.ty());
        for (dialect, name) in targets.clone() {
            let mut session = Session::new(dialect).unwrap();
            if dialect == HLASM {
                session.eval("LCLA &A\nLCLB &B\nLCLC &C");
            } else if dialect == SDF {
                session.eval(&format!("/DECLARE-VARIABLE {name}(TYPE=*{name})"));
            }
            table += &match session.set(name, value.clone()) {
                Ok(()) => format!(" `{}` |", session.get(name).unwrap()),
                Err(Error::Refused(refusal)) => format!(" {} |", refusal.code),
                Err(other) => panic!("{other}"),
            };
        }
        table += "\n";
    }
    snapshot("library", "conversions", &table);
    assert!(page("docs/dialects.md").contains(&table));
}
