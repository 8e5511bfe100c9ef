//! The instructions that the assembler knows by itself.

use std::sync::LazyLock;

use ampersat_charset::seek::packed;
use ampersat_core::{Lexicon, Type};

use super::meaning::{Directive, Instruction, Meaning, SectionKind};
use super::optable::Optable;
use crate::source::fields::Head;
use crate::source::key::Key;

const fn declare(ty: Type, global: bool) -> Meaning {
    Meaning::Directive(Directive::Declare { ty, global })
}

const ASSEMBLER: &[(&str, Meaning)] = {
    use Directive as D;
    use Instruction as I;
    use Meaning::{Directive as Written, Instruction as Ordinary};
    &[
        ("ACONTROL", Ordinary(I::Acontrol)),
        ("ACTR", Written(D::Actr)),
        ("ADATA", Ordinary(I::Passive)),
        ("AEJECT", Written(D::Nothing)),
        ("AGO", Written(D::Ago)),
        ("AGOB", Written(D::Ago)),
        ("AIF", Written(D::Aif)),
        ("AIFB", Written(D::Aif)),
        ("AINSERT", Ordinary(I::Ainsert)),
        ("ALIAS", Ordinary(I::Passive)),
        ("AMODE", Ordinary(I::Passive)),
        ("ANOP", Written(D::Nothing)),
        ("AREAD", Written(D::Aread)),
        ("ASPACE", Written(D::Nothing)),
        ("CATTR", Ordinary(I::Passive)),
        ("CCW", Ordinary(I::Ccw)),
        ("CCW0", Ordinary(I::Ccw)),
        ("CCW1", Ordinary(I::Ccw)),
        ("CEJECT", Ordinary(I::Passive)),
        ("CNOP", Ordinary(I::Cnop)),
        ("COM", Ordinary(I::Section(SectionKind::Common))),
        ("COPY", Written(D::Copy)),
        ("CSECT", Ordinary(I::Section(SectionKind::Control))),
        ("CXD", Ordinary(I::Cxd)),
        ("DC", Ordinary(I::Constant)),
        ("DROP", Ordinary(I::Passive)),
        ("DS", Ordinary(I::Constant)),
        ("DSECT", Ordinary(I::Section(SectionKind::Dummy))),
        ("DXD", Ordinary(I::Dxd)),
        ("EJECT", Ordinary(I::Eject)),
        ("END", Ordinary(I::End)),
        ("ENTRY", Ordinary(I::Passive)),
        ("EQU", Ordinary(I::Equ)),
        ("EXITCTL", Ordinary(I::Passive)),
        ("EXTRN", Ordinary(I::External(b'T'))),
        ("GBLA", declare(Type::Int, true)),
        ("GBLB", declare(Type::Bool, true)),
        ("GBLC", declare(Type::Text, true)),
        ("ICTL", Written(D::Ictl)),
        ("ISEQ", Written(D::Iseq)),
        ("LCLA", declare(Type::Int, false)),
        ("LCLB", declare(Type::Bool, false)),
        ("LCLC", declare(Type::Text, false)),
        ("LOCTR", Ordinary(I::Loctr)),
        ("LTORG", Ordinary(I::Ltorg)),
        ("MACRO", Written(D::Macro)),
        ("MEND", Written(D::Mend)),
        ("MEXIT", Written(D::Mexit)),
        ("MHELP", Written(D::Mhelp)),
        ("MNOTE", Ordinary(I::Mnote)),
        ("OPSYN", Ordinary(I::Opsyn)),
        ("ORG", Ordinary(I::Org)),
        ("POP", Ordinary(I::Pop)),
        ("PRINT", Ordinary(I::Passive)),
        ("PUNCH", Ordinary(I::Punch)),
        ("PUSH", Ordinary(I::Push)),
        ("REPRO", Written(D::Repro)),
        ("RMODE", Ordinary(I::Passive)),
        ("RSECT", Ordinary(I::Section(SectionKind::ReadOnly))),
        ("SETA", Written(D::Set(Type::Int))),
        ("SETAF", Written(D::SetByFunction(Type::Int))),
        ("SETB", Written(D::Set(Type::Bool))),
        ("SETC", Written(D::Set(Type::Text))),
        ("SETCF", Written(D::SetByFunction(Type::Text))),
        ("SPACE", Ordinary(I::Passive)),
        ("START", Ordinary(I::Start)),
        ("TITLE", Ordinary(I::Passive)),
        ("USING", Ordinary(I::Using)),
        ("WXTRN", Ordinary(I::External(b'$'))),
        ("XATTR", Ordinary(I::Passive)),
    ]
};

/// A machine instruction: its name, `O` or `E` for an extended mnemonic, its length, `+` if it has
/// operands, `UNI` if the universal table holds it, and the first and last other table that do.
type Row = [u8; 27];

/// The rows are sorted and of one width, so they are used where they lie. A name has several if it
/// has stood for several instructions.
const MACHINE: &[Row] = include_bytes!("opcodes.txt").as_chunks().0;

/// The name of an entry, filled with blanks, as a number. The assembler's instructions are counted
/// first, and then the rows.
const fn filled_name(entry: usize) -> u64 {
    let name = match entry.checked_sub(ASSEMBLER.len()) {
        None => ASSEMBLER[entry].0.as_bytes(),
        Some(row) => MACHINE[row].split_at(8).0,
    };
    let mut filled = [b' '; 8];
    filled.split_at_mut(name.len()).0.copy_from_slice(name);
    u64::from_le_bytes(filled)
}

const SLOTS: usize = 1 << 13;
const EMPTY: u16 = u16::MAX;

const fn first_slot(filled_name: u64) -> usize {
    (filled_name.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
}

/// A hash table of all entries, which the compiler builds so that start-up need not. An entry lies
/// in the first free slot from that of its name on.
static ENTRIES: [u16; SLOTS] = {
    let (mut slots, mut entry) = ([EMPTY; SLOTS], 0);
    while entry < ASSEMBLER.len() + MACHINE.len() {
        let mut slot = first_slot(filled_name(entry));
        while slots[slot] != EMPTY {
            slot = (slot + 1) % SLOTS;
        }
        slots[slot] = entry as u16;
        entry += 1;
    }
    slots
};

fn machine_name(row: &Row) -> &[u8] {
    row[..8].trim_ascii_end()
}

fn is_in(row: &Row, optable: Optable) -> bool {
    optable.holds(row[15] == b'U', row[19..22].trim_ascii(), row[23..26].trim_ascii())
}

/// After a name, these choose the instruction or the macro where both exist.
pub(super) const INSTRUCTION_TAG: &str = ":ASM";
pub(crate) const MACRO_TAG: &str = ":MAC";

/// What a name in upper case means before the source changes anything.
pub(crate) fn built_in(name: impl AsRef<[u8]>, optable: Optable) -> Meaning {
    let name = name.as_ref();
    if name.is_empty() || name.len() > 8 || name.ends_with(b" ") {
        return Meaning::Unknown;
    }
    let blanks = u64::from_le_bytes([b' '; 8]).unbounded_shl(8 * name.len() as u32);
    let wanted = packed(name) | blanks;
    let entries = (first_slot(wanted)..).map(|slot| ENTRIES[slot % SLOTS]);
    for entry in entries.take_while(|&entry| entry != EMPTY).map(usize::from) {
        match entry.checked_sub(ASSEMBLER.len()).map(|row| &MACHINE[row]) {
            None if ASSEMBLER[entry].0.as_bytes() == name => return ASSEMBLER[entry].1,
            Some(row) if row.starts_with(&wanted.to_le_bytes()) && is_in(row, optable) => {
                let (extended, has_operands) = (row[9] == b'E', row[13] == b'+');
                return Meaning::Machine { length: row[11] - b'0', extended, has_operands };
            }
            _ => {}
        }
    }
    Meaning::Unknown
}

/// The names of a table's instructions, each once.
pub(crate) fn names(optable: Optable) -> impl Iterator<Item = &'static str> {
    let rows = MACHINE.chunk_by(|one, next| machine_name(one) == machine_name(next));
    let held = rows.filter(move |rows| rows.iter().any(|row| is_in(row, optable)));
    let machine = held.filter_map(|rows| str::from_utf8(machine_name(&rows[0])).ok());
    ASSEMBLER.iter().map(|&(name, _)| name).chain(machine)
}

/// The newest table in which a name is an instruction, or the newest in which it is none.
pub(crate) fn newest_table(name: &str, has_it: bool) -> Option<Optable> {
    Optable::newest_first().find(|&table| (built_in(name, table) != Meaning::Unknown) == has_it)
}

/// What a name in any case means in the universal table.
pub(crate) fn universal(name: &str) -> Meaning {
    built_in(Key::of(name).as_bytes(), Optable::UNIVERSAL)
}

/// Whether a line looks like an assembler statement.
pub(crate) fn is_typical(line: &str) -> bool {
    let head = Head::of(line);
    let has_plain_name = !line[head.name].contains(['/', '*', '=', ':', ',']);
    has_plain_name
        && match universal(&line[head.operation]) {
            // Short mnemonics are also words.
            Meaning::Machine { .. } => {
                line[head.operands..].split(' ').next().is_some_and(|first| first.contains(','))
            }
            meaning => meaning != Meaning::Unknown,
        }
}

/// Meanings with the same class are lowered alike.
pub(super) fn class(meaning: Meaning) -> u32 {
    match meaning {
        Meaning::Directive(directive) => {
            let mut all = ASSEMBLER.iter().map(|(_, other)| other.directive());
            1 + all.position(|other| other == Some(directive)).unwrap_or_default() as u32
        }
        _ => {
            let is_machine = matches!(meaning, Meaning::Machine { .. });
            let is_org = meaning == Meaning::Instruction(Instruction::Org);
            let traits = [meaning.may_be_call(), meaning.has_no_operands(), is_machine, is_org];
            traits.into_iter().fold(0, |bits, is| bits << 1 | u32::from(is)) << 16
        }
    }
}

/// Some instructions of a table, among which are all whose names are near this one.
pub(super) fn built_in_candidates<'a>(
    name: &str,
    optable: Optable,
) -> impl Iterator<Item = &'a str> + use<'a> {
    static NAMES: LazyLock<Lexicon> = LazyLock::new(|| {
        let machine = MACHINE.iter().filter_map(|row| str::from_utf8(machine_name(row)).ok());
        ASSEMBLER.iter().map(|&(name, _)| name).chain(machine).collect()
    });
    NAMES.candidates(name).filter(move |other| built_in(other, optable) != Meaning::Unknown)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_means_its_first_row_in_each_table() {
        assert!(ASSEMBLER.iter().all(|&(name, meaning)| universal(name) == meaning));
        for rows in MACHINE.chunk_by(|row, next| machine_name(row) == machine_name(next)) {
            for table in Optable::newest_first() {
                let plain = rows.iter().find(|row| is_in(row, table)).map(|row| row[11] - b'0');
                let found = match built_in(machine_name(&rows[0]), table) {
                    Meaning::Machine { length, .. } => Some(length),
                    _ => None,
                };
                assert_eq!(found, plain);
            }
            assert!(
                built_in([machine_name(&rows[0]), b"?"].concat(), Optable::UNIVERSAL)
                    == Meaning::Unknown
            );
        }
    }

    #[test]
    fn the_rows_are_sorted_and_well_formed() {
        assert!(MACHINE.is_sorted_by_key(machine_name));
        assert!(MACHINE.iter().all(|row| row[26] == b'\n' && b"246".contains(&row[11])));
    }

    #[test]
    fn every_instruction_is_in_a_table_of_some_generation() {
        assert!(MACHINE.iter().all(|row| Optable::newest_first().any(|table| is_in(row, table))));
    }
}
