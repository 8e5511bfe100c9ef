//! From a file's bytes to its records.

use std::ops::Range;

use crate::form::{
    EBCDIC_LINE_FEED, EBCDIC_NEW_LINE, END_OF_FILE_MARK, Ends, Framing, Scheme, line_end,
};
use crate::seek;
use crate::sizes::{CARD, MAX_FILE_BYTES, MAX_RECORD_BYTES, MAX_RECORDS};
use crate::variable::Chain;
use crate::{
    Charset, Encoding, Form, ImpossibleLength, Lines, ReadError, Records, Storage, detect, period,
};

/// Cuts a file into records and decodes them, detecting whatever `storage` leaves open.
pub fn read(bytes: Vec<u8>, storage: &Storage) -> Result<(Lines, Form), ReadError> {
    read_as(Content::Data, bytes, storage)
}

/// Cuts a program, procedure or member into records and decodes them. `storage` may be meant for
/// the data that it works on, so it yields to what is plainly UTF-8 text.
pub fn read_source(bytes: Vec<u8>, storage: &Storage) -> Result<(Lines, Form), ReadError> {
    read_as(Content::Source, bytes, storage)
}

/// Cuts the commonest file of all, UTF-8 that ends with a line feed, as [`read`] and [`read_source`]
/// do when no encoding and no record format are given. The buffer of its records is then the file
/// itself. Any other file is given back.
pub fn read_in_place(bytes: Vec<u8>) -> Result<Lines, Vec<u8>> {
    let is_usual = bytes.len() <= MAX_FILE_BYTES
        && bytes.ends_with(b"\n")
        && !crate::is_packed(&bytes)
        && detect::marked_scheme(&bytes).is_none()
        && matches!(Chain::of(&bytes, false), Ok(None))
        && detect::is_plain(&bytes);
    if !is_usual {
        return Err(bytes);
    }
    let text = String::from_utf8(bytes).map_err(|other| other.into_bytes())?;
    match cut(&text, ['\n', '\r']) {
        Ok((bounds, _, is_ascii)) => Ok(Lines::from_parts(text, bounds, !is_ascii)),
        Err(_) => Err(text.into_bytes()),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    /// Any bytes may be meant.
    Data,
    /// Text, which is never valid UTF-8 by accident.
    Source,
}

fn read_as(
    content: Content,
    mut bytes: Vec<u8>,
    storage: &Storage,
) -> Result<(Lines, Form), ReadError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    if bytes.is_empty() {
        return Ok((Lines::default(), Form { byte_order_mark: false, ..Form::new(storage) }));
    }
    if let Some(records) = crate::packed::unpacked(&bytes).filter(|_| content == Content::Source) {
        let page = Some(storage.codepage).filter(|page| page.is_ebcdic());
        let scheme = Encoding::from(page.unwrap_or(Charset::IBM_1047)).0;
        let lines = read_counted(records, scheme, |text| text.trim_end_matches(' '))?;
        return Ok(with_form(lines, scheme, Framing::Fixed(CARD), Vec::new()));
    }
    if detect::is_utf32(&bytes) {
        return Err(ReadError::Utf32);
    }
    if let Some((scheme, length)) = detect::marked_scheme(&bytes) {
        bytes.drain(..length);
        let (lines, form) = read_ended(bytes, scheme)?;
        return Ok((lines, Form { byte_order_mark: true, ..form }));
    }
    if matches!(storage.records, None | Some(Records::Variable))
        && let Some(chain) = Chain::of(&bytes, storage.records.is_some())?
    {
        let mut sample = Vec::new();
        for record in chain.records() {
            sample.extend_from_slice(record);
            if sample.len() >= 1 << 16 {
                break;
            }
        }
        let scheme = scheme_of(&sample, content, storage)?;
        let lines = read_counted(chain.records(), scheme, |text| text)?;
        return Ok(with_form(lines, scheme, Framing::Variable(chain.layout()), Vec::new()));
    }

    // The commonest file of all is checked only once.
    if bytes.ends_with(b"\n") && storage.encoding.is_none() && detect::is_plain(&bytes) {
        match String::from_utf8(bytes) {
            Ok(text) => return ended(text, Scheme::UTF8, None, Vec::new()),
            Err(other) => bytes = other.into_bytes(),
        }
    }

    let scheme = scheme_of(&bytes, content, storage)?;
    let ebcdic = scheme.is_ebcdic();
    // One option serves all files of a run, and plain lines beside a fixed-length file are common.
    let plain_lines = !ebcdic && matches!(bytes.last(), Some(b'\n' | b'\r'))
        || content == Content::Source
            && scheme == Scheme::UTF8
            && bytes.contains(&b'\n')
            && detect::is_plain(&bytes);
    let cut_by_length = |length: usize| {
        let (body, trailer) = bytes.split_at(bytes.len() - bytes.len() % length);
        matches!(trailer, [] | [END_OF_FILE_MARK]).then_some((body, trailer, length))
    };
    let fixed = match storage.records {
        Some(Records::Text) => None,
        _ if plain_lines || matches!(scheme, Scheme::Utf16 { .. }) => None,
        Some(Records::Variable) => return Err(ReadError::BrokenChain),
        Some(Records::Fixed(length)) => {
            ImpossibleLength::check(length)?;
            Some(cut_by_length(length).ok_or(ReadError::PartialRecord(bytes.len(), length))?)
        }
        None => cut_by_length(CARD).filter(|(body, ..)| detect::is_cards(body, ebcdic)),
    };
    if let Some((body, trailer, length)) = fixed {
        let lines = read_counted(body.chunks(length), scheme, |text| text.trim_end_matches(' '))?;
        let (lines, form) = with_form(lines, scheme, Framing::Fixed(length), trailer.to_vec());
        let is_guess = storage.records.is_none();
        let likely_length = is_guess.then(|| period::other_than_cards(body, ebcdic)).flatten();
        return Ok((lines, Form { likely_length, ..form }));
    }
    // A few X'15' or X'25' in much data are packed numbers, not line ends.
    if ebcdic && storage.records.is_none() && bytes.len() > CARD {
        let is_end = |&byte: &u8| byte == EBCDIC_NEW_LINE || byte == EBCDIC_LINE_FEED;
        let last = bytes.iter().rfind(|&&byte| byte != END_OF_FILE_MARK);
        let ends = bytes.iter().filter(|byte| is_end(byte)).count();
        if !last.is_some_and(is_end) && ends * 4 * CARD < bytes.len() {
            return Err(ReadError::UnknownLength(bytes.len()));
        }
    }
    read_ended(bytes, scheme)
}

/// Reads a file that is known to hold exactly the bytes of `set` and its line end.
pub fn read_exactly(bytes: Vec<u8>, set: Charset) -> Result<(Lines, Form), ReadError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    let scheme = Scheme::Set(set);
    let (lines, ends) = split(decode(bytes, scheme)?, [line_end(scheme); 2])?;
    Ok(with_form(lines, scheme, Framing::Ended(ends), Vec::new()))
}

fn scheme_of(bytes: &[u8], content: Content, storage: &Storage) -> Result<Scheme, ReadError> {
    let given = storage.encoding.map(|encoding| encoding.0);
    if let Some(utf16) = detect::unmarked_utf16(bytes) {
        return Ok(utf16);
    }
    if detect::is_ebcdic(bytes) {
        let page = Some(storage.codepage).filter(|set| set.is_ebcdic());
        let default = Scheme::Set(page.unwrap_or(Charset::IBM_1047));
        return Ok(given.filter(|scheme| scheme.is_ebcdic()).unwrap_or(default));
    }
    let is_utf8 = str::from_utf8(bytes).is_ok();
    let is_binary = detect::is_binary(bytes);
    match given {
        _ if content == Content::Source && is_utf8 && !is_binary => Ok(Scheme::UTF8),
        Some(Scheme::Set(set)) if !set.is_ebcdic() => Ok(Scheme::Set(set)),
        // One option serves all files of a run, so it yields to what is plainly UTF-8.
        Some(given) if is_binary || !is_utf8 => Ok(given),
        _ if is_binary => Err(ReadError::Binary),
        _ if is_utf8 => Ok(Scheme::UTF8),
        _ => Ok(detect::legacy_set(bytes).map_or(Scheme::UTF8, Scheme::Set)),
    }
}

fn decode(bytes: Vec<u8>, scheme: Scheme) -> Result<String, ReadError> {
    let invalid = |before: &[u8]| ReadError::Invalid {
        line: 1 + memchr::memchr_iter(b'\n', before).count(),
        encoding: scheme.name(),
    };
    let mut text = String::new();
    match scheme {
        Scheme::UTF8 => {
            return String::from_utf8(bytes)
                .map_err(|error| invalid(&error.as_bytes()[..error.utf8_error().valid_up_to()]));
        }
        Scheme::Set(set) => {
            set.decode(&bytes, &mut text).ok_or_else(|| invalid(text.as_bytes()))?
        }
        Scheme::Utf16 { big_endian } => {
            let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            let (units, rest) = bytes.as_chunks();
            for character in char::decode_utf16(units.iter().copied().map(unit)) {
                text.push(character.map_err(|_| invalid(text.as_bytes()))?);
            }
            if !rest.is_empty() {
                return Err(invalid(text.as_bytes()));
            }
        }
    }
    Ok(text)
}

fn read_counted<'a>(
    records: impl Iterator<Item = &'a [u8]> + Clone,
    scheme: Scheme,
    without_padding: fn(&str) -> &str,
) -> Result<Lines, ReadError> {
    if records.clone().nth(MAX_RECORDS).is_some() {
        return Err(ReadError::TooLarge);
    }
    let mut lines = Lines::default();
    for (index, record) in records.enumerate() {
        let text = decode(record.to_vec(), scheme)
            .map_err(|_| ReadError::Invalid { line: index + 1, encoding: scheme.name() })?;
        lines.push(without_padding(&text));
    }
    Ok(lines)
}

fn read_ended(mut bytes: Vec<u8>, scheme: Scheme) -> Result<(Lines, Form), ReadError> {
    let mark: &[u8] = match scheme {
        Scheme::Utf16 { .. } if bytes.len() % 2 == 1 => &[END_OF_FILE_MARK],
        Scheme::Utf16 { big_endian: true } => &[0, END_OF_FILE_MARK],
        Scheme::Utf16 { big_endian: false } => &[END_OF_FILE_MARK, 0],
        Scheme::Set(_) => &[END_OF_FILE_MARK],
    };
    let marks = bytes.rchunks(mark.len()).take_while(|&chunk| chunk == mark).count();
    let trailer = bytes.split_off(bytes.len() - marks * mark.len());

    let ebcdic_end = match scheme {
        Scheme::Set(set) if set.is_ebcdic() => {
            let count = |end| memchr::memchr_iter(end, &bytes).count();
            let feeds = count(EBCDIC_LINE_FEED) > count(EBCDIC_NEW_LINE);
            Some(set.character(EBCDIC_LINE_FEED).filter(|_| feeds).unwrap_or(line_end(scheme)))
        }
        _ => None,
    };
    ended(decode(bytes, scheme)?, scheme, ebcdic_end, trailer)
}

fn ended(
    text: String,
    scheme: Scheme,
    ebcdic_end: Option<char>,
    trailer: Vec<u8>,
) -> Result<(Lines, Form), ReadError> {
    let end = ebcdic_end.unwrap_or_else(|| {
        if !text.contains('\n') && text.contains('\u{85}') { '\u{85}' } else { '\n' }
    });
    let (lines, ends) = split(text, [end, '\r'])?;
    Ok(with_form(lines, scheme, Framing::Ended(ends), trailer))
}

fn with_form(lines: Lines, scheme: Scheme, framing: Framing, trailer: Vec<u8>) -> (Lines, Form) {
    let has_stand_ins = scheme == Scheme::UTF8
        && !lines.is_ascii()
        && Charset::UTF8.first_missing(lines.buffer()).is_some();
    (lines, Form { trailer, has_stand_ins, ..Form::plain(scheme, framing) })
}

fn split(text: String, breaks: [char; 2]) -> Result<(Lines, Ends), ReadError> {
    let (bounds, ends, is_ascii) = cut(&text, breaks)?;
    Ok((Lines::from_parts(text, bounds, !is_ascii), ends))
}

type Bounds = Vec<(u32, u32)>;

/// Cuts at `end`, at `also`, and at one or two of `also` followed by `end`: CR CR LF is what a
/// second conversion to CR LF leaves. It also tells whether the text is ASCII.
fn cut(text: &str, [end, also]: [char; 2]) -> Result<(Bounds, Ends, bool), ReadError> {
    let mut ends =
        Ends { breaks: [end, also], kinds: Vec::new(), mixed: Vec::new(), last_is_open: false };
    let longest = String::from_iter([also, also, end]);
    let (first, last) = (also.len_utf8(), longest.len() - end.len_utf8());
    // In the order in which they are tried.
    let kinds = [&longest[last..], &longest, &longest[first..], &longest[..first]];
    let kinds = if end == also { &kinds[..1] } else { &kinds };
    let (one, other) = (longest.as_bytes()[last], longest.as_bytes()[0]);

    let (bytes, mut bounds) = (text.as_bytes(), Vec::with_capacity(text.len() / CARD));
    // The length of each line's end, while all are the same byte or CR LF and so need no search.
    let (mut start, mut usual) = (0, 0);
    let is_ascii = seek::visit_either(
        bytes,
        [one, other],
        #[inline(always)]
        |at| {
            let length = match (usual, &bytes[at..]) {
                _ if at < start => return Ok(()),
                (1, &[byte, ..]) if byte == one => 1,
                (2, [b'\r', b'\n', ..]) => 2,
                _ => {
                    let Some(found) = note_end(&text[at..], kinds, bounds.len(), &mut ends) else {
                        return Ok(());
                    };
                    let is_simple = found == "\r\n" || found.as_bytes() == [one];
                    usual = if is_simple && ends.kinds.len() == 1 { found.len() } else { 0 };
                    found.len()
                }
            };
            add_bounds(std::mem::replace(&mut start, at + length)..at, &mut bounds)
        },
    )?;
    if start < text.len() {
        ends.last_is_open = true;
        add_bounds(start..text.len(), &mut bounds)?;
    }
    if ends.kinds.is_empty() {
        ends.kinds.push(end.into());
    }
    Ok((bounds, ends, is_ascii))
}

/// If a text starts with one of the `kinds` of line end, notes that as the end of a line.
#[inline(never)]
fn note_end<'a>(text: &str, kinds: &[&'a str], line: usize, ends: &mut Ends) -> Option<&'a str> {
    let found = *kinds.iter().find(|kind| text.starts_with(**kind))?;
    let kind = ends.kinds.iter().position(|kind| kind == found).unwrap_or_else(|| {
        ends.kinds.push(found.to_owned());
        ends.kinds.len() - 1
    });
    if ends.kinds.len() > 1 {
        ends.mixed.resize(line, 0);
        ends.mixed.push(kind as u8);
    }
    Some(found)
}

#[inline]
fn add_bounds(record: Range<usize>, bounds: &mut Bounds) -> Result<(), ReadError> {
    bounds.push((record.start as u32, record.end as u32));
    match record.len() > MAX_RECORD_BYTES {
        true => Err(ReadError::LongRecord(bounds.len())),
        false if bounds.len() > MAX_RECORDS => Err(ReadError::TooLarge),
        false => Ok(()),
    }
}
