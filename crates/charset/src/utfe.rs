//! UTFE, the BS2000 form of UTF-EBCDIC, after Unicode Technical Report 16.
//!
//! Characters below U+00A0 keep their EDF041 byte. Others become a sequence of values from A0 to
//! FF, which stand for the 96 remaining bytes in ascending order. That order is unconfirmed.

use crate::tables::EDF041;

/// The byte for each value of the intermediate form.
const BYTES: [u8; 256] = {
    let mut bytes = [0; 256];
    let (mut byte, mut next_free) = (0, 0xA0);
    while byte < 256 {
        if EDF041[byte] < 0xA0 {
            bytes[EDF041[byte] as usize] = byte as u8;
        } else {
            bytes[next_free] = byte as u8;
            next_free += 1;
        }
        byte += 1;
    }
    bytes
};

const VALUES: [u8; 256] = {
    let mut values = [0; 256];
    let mut value = 0;
    while value < 256 {
        values[BYTES[value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// The mark of the first value, and how many values follow it.
fn shape(code: u32) -> (u32, u32) {
    match code {
        ..0xA0 => (0, 0),
        0xA0..0x400 => (0xC0, 1),
        0x400..0x4000 => (0xE0, 2),
        _ => (0xF0, 3),
    }
}

pub(crate) fn encode(code: u16, out: &mut Vec<u8>) {
    let code = u32::from(code);
    let (mark, trailing) = shape(code);
    out.push(BYTES[(mark | code >> (5 * trailing)) as usize]);
    out.extend((0..trailing).rev().map(|i| BYTES[(0xA0 | code >> (5 * i) & 0x1F) as usize]));
}

pub(crate) fn decode(bytes: &[u8], out: &mut String) -> Option<()> {
    let mut values = bytes.iter().map(|&byte| u32::from(VALUES[usize::from(byte)]));
    while let Some(first) = values.next() {
        let (mark, trailing) = match first {
            ..0xA0 => (0, 0),
            0xC0..0xE0 => (0xC0, 1),
            0xE0..0xF0 => (0xE0, 2),
            0xF0..0xF2 => (0xF0, 3),
            _ => return None,
        };
        let mut code = first - mark;
        for _ in 0..trailing {
            code = code << 5 | values.next().filter(|value| value & 0xE0 == 0xA0)? & 0x1F;
        }
        out.push(char::from_u32(code).filter(|_| shape(code).1 == trailing)?);
    }
    Some(())
}
