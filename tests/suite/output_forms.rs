//! `--output-encoding` and `--output-records`.

use std::fs;

use ampersat::Charset;

use crate::support::Folder;

const UPLOAD: &str = "--output-encoding 1047 --output-records fixed:80";

fn cards(records: &[&str]) -> Vec<u8> {
    let mut bytes = Vec::new();
    records
        .iter()
        .for_each(|it| Charset::IBM_1047.encode(&format!("{it:80}"), &mut bytes).unwrap());
    bytes
}

/// What `run a.asm` writes to `-o`, and also over the file that it wrote before.
fn written(folder: &Folder, options: &str) -> Vec<u8> {
    for _ in 0..2 {
        let done = folder.ampersat(&format!("run a.asm -o out.asm {options}"));
        assert_eq!(done.status, 0, "{options}: {}", done.text);
    }
    fs::read(folder.path("out.asm")).unwrap()
}

#[test]
fn an_upload_has_whole_cards_and_expands_to_itself() {
    let folder = Folder::new().with("a.asm", "&C SETC (69)'A'\n DC C'&C.ä'\n");
    let upload = written(&folder, UPLOAD);
    let records = [format!(" DC C'{}X", "A".repeat(65)), format!("{:15}AAAAä'", "")];
    assert_eq!(upload, cards(&[&records[0], &records[1]]));
    assert_eq!(written(&folder.with("a.asm", &upload), "--output-encoding as-read"), upload);
}

#[test]
fn each_form_has_its_bytes() {
    let folder = Folder::new().with("a.asm", b" DC C'\xE4'\r\n");
    let forms: [(&str, &[u8]); 7] = [
        ("", " DC C'ä'\n".as_bytes()),
        ("--output-encoding as-read", b" DC C'\xE4'\r\n"),
        ("--output-encoding as-read --output-records fixed:10", b" DC C'\xE4'  "),
        ("--output-encoding latin1", b" DC C'\xE4'\n"),
        ("--output-encoding 273", b"\x40\xC4\xC3\x40\xC3\x7D\xC0\x7D\x15"),
        ("--output-records variable", b"\0\x0D\0\0 DC C'\xC3\xA4'"),
        ("--output-encoding UTF-16LE", b"\xFF\xFE \0D\0C\0 \0C\0'\0\xE4\0'\0\n\0"),
    ];
    for (options, bytes) in forms {
        assert_eq!(written(&folder, options), bytes, "{options}");
    }
}

#[test]
fn a_member_decides_for_a_source_in_plain_ascii() {
    let folder = Folder::new().with("a.asm", " COPY T\n").with("lib/T", b" DC C'\xE4'\n");
    assert_eq!(written(&folder, "-I lib --output-encoding as-read"), b" DC C'\xE4'\n");
}

#[test]
fn a_card_may_hold_any_byte() {
    let source = "&C SETC X2C('0215250D00FF')\n PUNCH '&C'\n";
    let folder = Folder::new().with("a.asm", source);
    written(&folder, &format!("--punch deck {UPLOAD}"));
    let deck = fs::read(folder.path("deck")).unwrap();
    assert_eq!(deck, [&[2, 0x15, 0x25, 0x0D, 0, 0xFF][..], &[0x40; 74]].concat());
}

#[test]
fn what_the_form_cannot_hold_is_an_error_and_replaces_nothing() {
    let folder = Folder::new().with("out", "old\n").with("p.edt", "5 €\n@PRINT N\n");
    let folder = folder.with("a.asm", " DC F'1'\n PUNCH 'A LONG CARD TO PUNCH'\n");
    for (command, cause) in [
        ("p.edt --output-encoding 1047", "record 1 has '€'"),
        ("a.asm --output-records fixed:10", "is longer than"),
    ] {
        let done = folder.ampersat(&format!("run {command} -o out --punch new"));
        assert!(done.status == 1 && done.text.contains(cause), "{done:?}");
        assert!(folder.read("out") == "old\n" && !folder.path("new").exists());
    }
}

#[test]
fn the_configuration_can_choose_and_other_text_stays_out() {
    let keys = "output-encoding = 1047\noutput-records = 'fixed:80'\n";
    let folder = Folder::new().with("a.asm", "&A SETA 1\n DC F'1'\n").with("ampersat.toml", keys);
    let done = folder.program().args(["run", "a.asm", "--vars"]).output().unwrap();
    assert_eq!((done.stdout, done.stderr), (cards(&[" DC F'1'"]), b"&A = 1\n".into()));
    assert_eq!(written(&folder, "--output-encoding utf8 --output-records text"), b" DC F'1'\n");
    assert!(folder.ampersat("run a.asm --format json").text.starts_with("{\"schema\""));
}
