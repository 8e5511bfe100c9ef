//! The edits that give a name another.

use ampersat::internal::index::{Home, Index, Mention, Sort};
use ampersat::{Dialect, EDT, HLASM, MemoryHost, Options, SDF};
use proptest::prelude::*;
use proptest::sample::Index as Choice;

use super::{applied, at_cursor, cards, index};
use crate::properties::seeded;
use crate::support::{codes, run};

/// Renames a mention and those that mean the same, with the keywords of calls for a parameter.
fn rename(index: &Index, mention: &Mention, new: &str) -> Result<String, String> {
    index.renamable(mention)?;
    let is_keyword =
        |one: &&Mention| matches!(one.home, Home::Callee(_)) && one.name == mention.name;
    let keywords = index.mentions.iter().filter(is_keyword);
    Ok(applied(index, index.rename(&Vec::from_iter(index.alike(mention).chain(keywords)), new)?))
}

fn renamed(dialect: Dialect, text: &str, new: &str) -> Result<String, String> {
    let (index, line, column) = at_cursor(dialect, &cards(text));
    rename(&index, index.at(line, column).unwrap(), new)
}

#[track_caller]
fn assert_renames(dialect: Dialect, text: &str, new: &str, expected: &str) {
    assert_eq!(renamed(dialect, text, new).unwrap(), cards(expected));
}

#[test]
fn fields_remarks_marks_and_sequence_numbers_keep_their_columns() {
    assert_renames(
        HLASM,
        " MACRO\n M &K$0EY=,   größe|X00000010\n               &B| 00000020\n&KEY     DC    C'&KEY'   remark| 00000030\n MEND\n M KEY=1  call",
        "&Wert",
        " MACRO\n M &Wert=,  größe|X00000010\n               &B| 00000020\n&Wert    DC    C'&Wert'  remark| 00000030\n MEND\n M Wert=1 call",
    );
    assert_renames(
        HLASM,
        "$0A        DS    F\n L 1,A",
        "A_LONGER_ONE",
        "A_LONGER_ONE DS F\n L 1,A_LONGER_ONE",
    );
    assert_renames(HLASM, ".$0LONG\tANOP\n AGO .LONG", "X", ".X      ANOP\n AGO .X");
}

#[test]
fn a_statement_that_outgrows_its_line_is_continued() {
    let (text, new) = ("T".repeat(60), "N".repeat(12));
    assert_renames(
        HLASM,
        &format!(" DC C'{text}&$0A'| 00000010"),
        &new,
        &format!(" DC C'{text}&NNNNX00000010\n               NNNNNNNN'"),
    );
    assert_renames(
        HLASM,
        &format!(" MM {text},&$0A,B"),
        &new,
        &format!(" MM {text},|X\n               &{new},B"),
    );
    assert_renames(
        HLASM,
        " ICTL 1,41,5\n DC C'TTTTTTTTTTTTTTTTTTTTTTTTTTTTTT&$0A'",
        &new,
        " ICTL 1,41,5\n DC C'TTTTTTTTTTTTTTTTTTTTTTTTTTTTTT&NNNNX\n    NNNNNNNN'",
    );
}

#[test]
fn a_name_that_is_split_over_records_is_joined_and_a_spare_record_goes() {
    let text = "T".repeat(60);
    assert_renames(
        HLASM,
        &format!(" DC C'{text}&$0NNNN+00000010\n               NNNN'| 00000020\n END| 00000030"),
        "A",
        &format!(" DC C'{text}&A'| 00000010\n END| 00000030"),
    );
}

#[test]
fn remarks_without_room_go_to_the_next_record_or_above_the_statement() {
    let (remark, new) = ("r".repeat(50), "N".repeat(30));
    assert_renames(
        HLASM,
        &format!("         LA    1,$0A  {remark}"),
        &new,
        &format!("         LA    1,{new}|X\n                    {remark}"),
    );
    assert_renames(
        HLASM,
        &format!("         M     &$0A,  {remark}|X\n               B"),
        &new,
        &format!(".* {remark}\n         M     &{new},|X\n               B"),
    );
}

#[test]
fn edt_and_jobs_are_renamed_in_all_their_steps() {
    assert_renames(
        EDT,
        "@PROC 1\n@@PARAMS &$0N=1\n@@SET #I1=&N.0\n@END\n@DO 1(N=2)",
        "Count",
        "@PROC 1\n@@PARAMS &Count=1\n@@SET #I1=&Count.0\n@END\n@DO 1(Count=2)",
    );
    assert_renames(
        EDT,
        "@SET #$0I5=#i05+1| 00000010\n@HALT| 00000020",
        "#I12",
        "@SET #I12=#I12+1| 00000010\n@HALT| 00000020",
    );
    assert_renames(
        SDF,
        "/$0TOTAL = 1\n/X = TO-\n/TAL\n/START-EDT\n@GETVAR 'TOTAL'=#I1",
        "SUM",
        "/SUM = 1\n/X = SUM-\n/\n/START-EDT\n@GETVAR 'SUM'=#I1",
    );
    assert_renames(
        SDF,
        "/LOGON\n/SKIP .$0A\n/SKIP-COM TO-LABEL=A\n/.A LOGOFF",
        "Ende",
        "/LOGON\n/SKIP .Ende\n/SKIP-COM TO-LABEL=Ende\n/.Ende LOGOFF",
    );
}

#[test]
fn a_command_keeps_its_hyphen_in_column_72_and_is_continued() {
    let (file, new) = ("F".repeat(50), "N".repeat(20));
    assert_renames(
        SDF,
        &format!("/PROC N,(&$0A,|-00000010\n/&B)| 00000020\n/COPY {file},&A| 00000030"),
        &new,
        &format!(
            "/PROC N,(&{new},|-00000010\n/&B)| 00000020\n/COPY {:66}00000030\n{:80}",
            file + ",-",
            format!("/&{new}")
        ),
    );
}

#[test]
fn what_cannot_be_done_is_refused_in_plain_words() {
    let long = format!(" ICTL 1,41\n DC C'{}&$0A'", "T".repeat(30));
    let tabbed = format!(" DC C'&$0A.{}\t'| 00000010", "T".repeat(59));
    for (dialect, text, new, reason) in [
        (HLASM, "&$0A SETA 1", "1A", "starts with no digit"),
        (HLASM, "&$0A SETA 1", "", "only letters"),
        (HLASM, "&$0A SETA 1", ".A", "only letters"),
        (HLASM, "&$0A SETA 1", &"A".repeat(63), "at most 62"),
        (HLASM, "&$0A SETA 1", "&sysx", "reserved"),
        (HLASM, " DC C'&$0SYSDATE'", "A", "system variable"),
        (HLASM, "&($0X&I) SETA 1", "A", "substitution"),
        (HLASM, " COPY $0REGS", "A", "name of a file"),
        (HLASM, " MACRO\n $0M\n MEND", "mvc", "MVC is an instruction"),
        (HLASM, " M 2,A\n MACRO\n $0M\n MEND", "MM", "M is also an instruction"),
        (HLASM, "$0A EQU 1", "NOT", "operator"),
        (HLASM, &long, "LONGER", "ICTL allows no continuation"),
        (HLASM, &tabbed, "LONGER", "tab"),
        (EDT, "@PARAMS &$0A", "ABCDEFGH", "at most 7"),
        (EDT, "@SET #$0I5=1", "#S5", "one of #I0 to #I20"),
        (EDT, "@SET #$0I5=1\n@ON & FIND 'A'", "#I1", "@ON records"),
        (EDT, "@PRINT #$0S1-#S3", "#S9", "ranges"),
        (EDT, "@GOTO $01", "2", "line number"),
        (EDT, "@GETVAR '$0A'", "B", "other procedures"),
        (SDF, "/$0A = 1", "AND", "reserved"),
        (SDF, "/$0A = 1", "A_B", "starts with a letter"),
        (SDF, "/$0A = 1", &"A".repeat(21), "at most 20"),
        (SDF, "/PROC N,(&$0A)", "A-B", "no hyphen"),
        (SDF, "/LOGON\n/.$0A LOGOFF", "ABCDEFGHI", "at most 8"),
    ] {
        let refusal = renamed(dialect, text, new).expect_err(text);
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
}

/// How one statement is laid out.
#[derive(Debug, Clone)]
struct Style {
    filler: usize,
    remark: usize,
    is_alternative: bool,
}

/// A statement as records. `~` marks where the alternative format may break it, and `_` is filled.
fn records(statement: &str, style: &Style) -> Vec<String> {
    let statement = statement.replace('_', &"ä".repeat(style.filler));
    let statement = if style.is_alternative { statement } else { statement.replace('~', "") };
    let mut lines = Vec::new();
    for part in statement.split('~') {
        let mut rest = Vec::from_iter(part.chars());
        while !rest.is_empty() {
            let indent = if lines.is_empty() { 0 } else { 15 };
            let taken = rest.drain(..rest.len().min(71 - indent));
            lines.push(" ".repeat(indent) + &String::from_iter(taken));
        }
        let last = lines.last_mut().unwrap();
        let room = 71_usize.saturating_sub(last.chars().count() + 2);
        *last += &format!("{:2$}{}", "", "r".repeat(style.remark.min(room)), room.min(2));
    }
    let count = lines.len();
    let marked = |(line, number): (String, usize)| {
        format!("{line:71}{}", if number < count { 'X' } else { ' ' })
    };
    lines.into_iter().zip(1..).map(marked).collect()
}

const PROGRAM: [&str; 14] = [
    "         MACRO ,",
    "&LABEL   BUILD &FIRST,~&KEYWORD='_',~&OTHER=2",
    "         GBLA  &COUNT,~&SPARE",
    "&COUNT   SETA  &COUNT+&OTHER",
    "&TEXT    SETC  '_&FIRST'.'&COUNT._'",
    "         AIF   ('_&TEXT' EQ '' OR &COUNT GT 4).LATER,~(&SPARE EQ 1).LATER",
    "&LABEL   DC    C'_&TEXT.&COUNT',C&KEYWORD",
    ".LATER   DC    C'&FIRST._&FIRST'",
    "         MEND  ,",
    "&OUTER   SETC  '_'",
    "A        BUILD X_&OUTER,~OTHER=3,~KEYWORD='&OUTER _'",
    "         AGO   .NEXT",
    ".NEXT    BUILD KEYWORD='_',~(Y,~Z),~OTHER=4",
    "         END   ,",
];

const PROCEDURE: [&str; 6] = [
    "/BEGIN-PROCEDURE PAR=*YES(PROC-PAR=(&FIRST='_',~&OTHER=2))",
    "/WRITE-TEXT 'a, _&FIRST b&OTHER._&FIRST',~OUTPUT=*SYSOUT",
    "/SKIP-COMMANDS ~TO-LABEL=LATER",
    "/WRITE-TEXT 'no'",
    "/.LATER WRITE-TEXT ~'_&OTHER'",
    "/END-PROCEDURE",
];

/// A command as lines whose hyphens are in column 72.
fn command_lines(command: &str, style: &Style) -> Vec<String> {
    let command = command[1..].replace('_', &"x".repeat(style.filler));
    let command = if style.is_alternative { command } else { command.replace('~', "") };
    let parts = command.split('~').flat_map(|part| part.as_bytes().chunks(70));
    let mut lines =
        Vec::from_iter(parts.map(|part| format!("/{:70}-", str::from_utf8(part).unwrap())));
    lines.last_mut().unwrap().replace_range(71.., " ");
    lines
}

fn styles() -> impl Strategy<Value = Vec<Style>> {
    let style = (0..70_usize, 0..60_usize, any::<bool>());
    let style =
        style.prop_map(|(filler, remark, is_alternative)| Style { filler, remark, is_alternative });
    prop::collection::vec(style, PROGRAM.len())
}

/// Renames one name of a deck, which must then do the same and have its numbers in their columns.
fn assert_runs_alike(dialect: Dialect, lines: Vec<String>, choice: Choice, new: &str) {
    let text = String::from_iter(
        lines.iter().zip(1..).map(|(line, number)| format!("{line}{number:08}\n")),
    );
    let index = index(dialect, &text);
    let is_named =
        |one: &&Mention| one.sort != Sort::Symbol && !matches!(one.home, Home::Callee(_));
    let mention = *choice.get(&Vec::from_iter(index.mentions.iter().filter(is_named)));
    let new =
        if dialect == SDF && mention.sort == Sort::Label { &new[..new.len().min(8)] } else { new };
    let changed =
        rename(&index, mention, new).unwrap_or_else(|refusal| panic!("{refusal}\n{text}"));
    let result = |text: &str| {
        let report = run(dialect, Options::default(), MemoryHost::new(), text).1;
        let output = report.output.iter().filter_map(|line| dialect.detection().essence(line));
        let faults = codes(&report).into_iter().filter(|&code| code != "AMP0008");
        (Vec::from_iter(output), Vec::from_iter(faults))
    };
    let before = result(&text);
    assert!(before.0.len() > 1 && before.1.is_empty(), "{before:?} of\n{text}");
    assert_eq!(before, result(&changed), "\n{text}\n{changed}");
    let after = super::index(dialect, &changed);
    let count =
        |index: &Index, name: &str| index.mentions.iter().filter(|one| &*one.name == name).count();
    assert_eq!(count(&after, &index.new_name(mention, new).unwrap()), count(&index, &mention.name));
    let fields = changed.lines().map(|line| String::from_iter(line.chars().skip(72)));
    let fields = Vec::from_iter(fields.filter(|field| !field.trim().is_empty()));
    assert!(fields.iter().all(|field| field.len() == 8 && field.starts_with("000")), "{changed}");
    assert!(fields.is_sorted_by(|one, next| one < next), "{changed}");
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_renamed_program_generates_the_same(styles in styles(), choice: Choice, new in "Q[0-9]{0,61}") {
        let lines = PROGRAM.iter().zip(&styles).flat_map(|(statement, style)| records(statement, style));
        assert_runs_alike(HLASM, lines.collect(), choice, &new);
    }

    #[test]
    fn a_renamed_procedure_prints_the_same(styles in styles(), choice: Choice, new in "Q[0-9]{0,19}") {
        let lines = PROCEDURE.iter().zip(&styles).flat_map(|(command, style)| command_lines(command, style));
        assert_runs_alike(SDF, lines.collect(), choice, &new);
    }
}
