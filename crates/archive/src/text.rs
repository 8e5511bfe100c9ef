//! Telling a deck from a source, and giving its members the form of files.

use std::ops::Range;

use ampersat_charset::{Charset, Lines, Storage, is_packed, pack, read_source};

use crate::card::Card;
use crate::deck::{self, Deck, Records};
use crate::entry::{Budget, Entry};
use crate::{Refusal, job};

const CHANGES: Refusal = Refusal::of(
    "an IEBUPDTE change to a member",
    "apply it to its base with IEBUPDTE, and name the result",
);
const CMS_UPDATE: Refusal =
    Refusal::of("a CMS update file", "apply it to its base with UPDATE, and name the result");

/// Whether the first card is one of a deck or a job. In a source it hardly ever is.
pub(crate) fn may_be_deck(head: &[u8]) -> bool {
    let text: Vec<u8> = match head {
        // The first card may lie behind a mark or descriptor words.
        _ if is_packed(head) => return true,
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [_, _, 0, 0, ..] => return true,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => {
            let is_filler =
                |byte: &&u8| matches!(byte, 0 | b' ' | b'\r' | b'\n' | 0x40 | 0x15 | 0x25);
            rest.iter().filter(|byte| !is_filler(byte)).take(10).copied().collect()
        }
    };
    let starts = |mark: &str| {
        text.starts_with(mark.as_bytes())
            || mark
                .chars()
                .map(|one| Charset::IBM_1047.byte(one))
                .eq(text.iter().take(mark.len()).map(|&byte| Some(byte)))
    };
    ["./", "><", "//", "*COPY"].into_iter().chain(job::BEFORE_JOB).any(starts)
}

/// The lines, and the set that gives their bytes back. So a member is decoded by the options of
/// the run that reads it.
fn lines_of(bytes: &[u8]) -> Option<(Lines, Charset)> {
    let mut storage = Storage { codepage: Charset::IBM_1047, encoding: None, records: None };
    let (lines, form) = read_source(bytes.to_vec(), &storage).ok()?;
    match form.charset() {
        Some(set) if set.is_ebcdic() => Some((lines, Charset::IBM_1047)),
        _ if str::from_utf8(bytes).is_ok() || matches!(bytes, [0xFE | 0xFF, ..]) => {
            Some((lines, Charset::UTF8))
        }
        _ => {
            storage.encoding = Some(Charset::ISO88591.into());
            Some((read_source(bytes.to_vec(), &storage).ok()?.0, Charset::ISO88591))
        }
    }
}

fn file_of(lines: &Lines, records: &Records, set: Charset) -> Vec<u8> {
    let records = || records.lines().filter_map(|at| lines.get(at));
    let add = |line: &str, bytes: &mut Vec<u8>| {
        let start = bytes.len();
        if set == Charset::UTF8 && lines.is_ascii() || set.encode(line, bytes).is_err() {
            bytes.truncate(start);
            bytes.extend_from_slice(line.as_bytes());
        }
    };
    if set.is_ebcdic() {
        return pack(records().map(|line| {
            let mut record = Vec::new();
            add(line, &mut record);
            record
        }));
    }
    let mut bytes = Vec::with_capacity(records().map(|line| line.len() + 1).sum());
    for line in records() {
        add(line, &mut bytes);
        bytes.push(b'\n');
    }
    bytes
}

fn is_utility(step: &str) -> bool {
    let program = step.trim_start_matches("PGM=");
    ["IEB", "IEH", "IEFBR14", "IDCAMS"].iter().any(|start| program.starts_with(start))
        || ["PDSLOAD", "UPDTE"].iter().any(|end| program.ends_with(end))
}

/// The in-stream data of a job, if its steps all run utilities and so only wrap that data.
fn wrapped_decks(lines: &Lines) -> Option<Vec<Range<usize>>> {
    let decks = job::controls(lines).filter_map(|control| match &*control.operation {
        "EXEC" if !is_utility(&control.operands.first()) => Some(None),
        _ => control.data.map(Some),
    });
    decks.collect()
}

/// `None` is text that is no deck.
pub(crate) fn read(bytes: &[u8], budget: &mut Budget) -> Result<Option<Vec<Entry>>, Refusal> {
    let Some((lines, set)) = may_be_deck(bytes).then(|| lines_of(bytes)).flatten() else {
        return Ok(None);
    };
    let is_card = |line: &str| {
        !line.trim().is_empty() && !line.starts_with("./ *") && !line.starts_with("./*")
    };
    let Some(first) = lines.iter().position(is_card) else { return Ok(None) };
    let whole = 0..lines.len();
    let is_change = |card: &Card| card.operation == "CHANGE" && card.name().is_some();
    let is_update = |card: &Card| {
        matches!(&*card.operation, "I" | "D" | "R" | "S")
            && card.operands.text().parse::<u64>().is_ok()
    };
    // A program may begin with a `*COPY` comment, but then it has an end.
    let is_end = |line: &str| {
        !line.starts_with(['*', '.']) && job::fields(line)[1].eq_ignore_ascii_case("END")
    };
    let Deck { parts, .. } = match Card::at(&lines, first, deck::mark(&lines, whole.clone())) {
        Some(card) if is_update(&card) => return Err(CMS_UPDATE),
        Some(card) if card.adds() || is_change(&card) => Deck::of_archive().within(&lines, [whole]),
        None if job::is_job(&lines) => {
            Deck::of_archive().within(&lines, wrapped_decks(&lines).unwrap_or_default())
        }
        None if !lines.iter().any(is_end) => Deck::of_copy_cards(&lines),
        _ => Deck::default(),
    };
    if parts.iter().all(|part| part.records.is_none()) {
        return if parts.is_empty() { Ok(None) } else { Err(CHANGES) };
    }

    let lines = deck::unescaped(&lines).unwrap_or(lines);
    let mut entries: Vec<Entry> = Vec::new();
    for part in parts {
        let content = match (entries.last().filter(|_| part.is_alias), &part.records) {
            (Some(member), _) => member.content.clone(),
            (None, None) => Err(CHANGES),
            (None, Some(records)) => {
                let file = file_of(&lines, records, set);
                budget.spend(file.len())?;
                Ok(file.into())
            }
        };
        entries.push(Entry { name: part.name, content, is_alias: part.is_alias });
    }
    Ok(Some(entries))
}
