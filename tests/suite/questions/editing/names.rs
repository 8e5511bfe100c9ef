//! How sure the index is of the names that renaming needs.

use ampersat::internal::index::Sort;
use ampersat::{Dialect, EDT, HLASM, SDF};

use super::{at_cursor, index};

/// For each mention that means what the one at the cursor does, its line and how sure it is.
fn alike(dialect: Dialect, text: &str) -> String {
    let (index, line, column) = at_cursor(dialect, text);
    let all = index.alike(index.at(line, column).unwrap());
    let shown = all.map(|one| format!("{}{}", one.start.line, &format!("{:?}", one.spelling)[..1]));
    Vec::from_iter(shown).join(" ")
}

#[test]
fn an_ordinary_symbol_is_known_in_the_instructions_that_only_note_it() {
    let text = "$0GEN CSECT\nGEN AMODE 31\n ENTRY GEN\n PRINT GEN\nGEN TITLE 'GEN'\n \
                EXEC CICS LINK GEN PROGRAM(GEN)\n MACRO\n M &K=GEN\n MEND\n";
    assert_eq!(alike(HLASM, text), "1W 2W 3W 6G 8G");
    assert_eq!(alike(HLASM, " MACRO\n $0M\n MEND\n AIF (O'M EQ 'M').X\n"), "2W 4W");
}

#[test]
fn an_s_variable_is_known_wherever_its_place_shows_what_a_word_is() {
    let text = "/SET-PROC-OPT DATA-ESCAPE-CHAR='$'\n/DECL-VAR $0FILE\n/COPY-FILE FILE,TO-FILE=&(FILE)\n\
                /WRITE-TEXT 'FILE is &(1 + FILE)'\n/SHOW-VAR FILE\n/IF (IS-DECLARED('FILE'))\n\
                /EXIT-BLOCK CONDITION=(FILE = 1)\n/END-IF\n/ASSIGN-SYSOUT *VAR(FILE)\n/START-EDT\n\
                @COPY FILE=$FILE\n@GETVAR 'FILE'=#S1\n@CREATE #S2 'FILE'\n/UNKNOWN FILE\n/CALL P,(FILE=1)\n";
    assert_eq!(alike(SDF, text), "2W 3W 4W 5W 6W 7W 9W 11W 12W 13G 14G");
    let text = "/SET-PROC-OPT DATA-ESC=*STD\n/$0N = 1\n/START-EDT\n@SET #I1=&(N)\n@PRINT N\n";
    assert_eq!(alike(SDF, text), "2W 4W");
    let text = "/$0START = 1\n/X = SUBSTR(START=2,STRING=START)\n/IF(START=1 OR NOT(START=2))\n";
    assert_eq!(alike(SDF, text), "1W 2W 3W 3W");
}

#[test]
fn a_called_element_is_named_without_its_library() {
    let text =
        "/CALL-PROC *LIB-ELEM(SUBS,SUB),(A=1)\n/CALL SUBS(SUB)\n/CALL *VAR(L)\n/CALL $U.SUB,(A=\n";
    let index = index(SDF, text);
    let members = index.mentions.iter().filter(|one| one.sort == Sort::Member);
    let found = Vec::from_iter(members.map(|one| (&*one.name, one.start.columns.start)));
    assert_eq!(found, [("SUB", 27), ("SUB", 12), ("$U.SUB", 7)]);
}

#[test]
fn edt_has_its_names_on_numbered_cards_and_after_new_symbols() {
    let deck = ["@SET #I1=1", "@GOTO 1", "@SET #I2=#I1"].iter().zip(1..);
    let deck = String::from_iter(deck.map(|(line, number)| format!("{line:72}{number:08}\n")));
    assert_eq!(alike(EDT, &deck.replacen("GOTO 1", "GOTO $01", 1)), "1I 2W");
    assert_eq!(
        alike(EDT, "@SET $0#S1='A'\n@QUOTE !\n@CREATE 1 !'#S1!,#S1\n@+:@PRINT #S1\n"),
        "1W 3W 4W"
    );
}
