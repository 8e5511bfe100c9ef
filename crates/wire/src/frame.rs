//! Messages that a header with their length precedes.

use std::io::{self, BufRead, Read, Write};

const LONGEST_HEADER: u64 = 1024;

/// The next message, or why it is none. `None` is the end of the input.
pub fn read(input: &mut impl BufRead, most_mebibytes: u64) -> Option<Result<Vec<u8>, String>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_header {
            break;
        }
        has_header |= !line.trim().is_empty();
        // What is left of a message of a wrong length may stand before the name.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length.filter(|&length| length <= most_mebibytes << 20) else {
        return Some(Err(format!(
            "a message needs a Content-Length of at most {most_mebibytes} MiB"
        )));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(Ok(body))
}

/// Sends a message at once.
pub fn write(output: &mut impl Write, message: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{message}", message.len()).as_bytes())?;
    output.flush()
}
