//! Whatever can be read is written back as the same bytes.
#![no_main]

use ampersat_charset::{Charset, Records, Storage, read};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [page, encoding, records, bytes @ ..] = input else { return };
    let set = |index: &u8| Charset::all().nth(usize::from(*index));
    let storage = Storage {
        codepage: set(page).unwrap_or(Charset::IBM_1047),
        encoding: set(encoding).and_then(|set| set.name().parse().ok()),
        records: match records {
            0 => Some(Records::Text),
            1..=80 => Some(Records::Fixed(usize::from(*records))),
            81 => Some(Records::Variable),
            _ => None,
        },
    };
    let Ok((lines, form)) = read(bytes.to_vec(), &storage) else { return };
    let mut written = Vec::new();
    form.write(lines.len(), lines.iter(), &mut written).expect("what was read can be written");
    assert_eq!(written, bytes);
});
