//! The content of a source, which detection and the runs read without copying it.

use std::ops::Deref;
use std::rc::Rc;

use ampersat_charset::{Charset, Lines, read_in_place};

use crate::detect::decoded;
use crate::session::run_lines;
use crate::{Error, Options, Report, Session};

/// The bytes of a file. If they are plain text, they have been cut into records where they lie.
#[derive(Clone)]
pub struct Content(Result<Rc<Lines>, Vec<u8>>);

impl Content {
    /// The content for runs that have the encoding and the record format of these options.
    pub fn new(bytes: Vec<u8>, options: &Options) -> Content {
        let is_detected = options.encoding.is_none() && options.records.is_none();
        Content(if is_detected { read_in_place(bytes).map(Rc::new) } else { Err(bytes) })
    }

    /// Its records, for a look at them outside a run, unless it is not text.
    pub fn lines(&self, codepage: Charset, options: &Options) -> Option<Rc<Lines>> {
        match &self.0 {
            Ok(lines) => Some(lines.clone()),
            Err(bytes) => decoded(bytes, codepage, options).map(Rc::new),
        }
    }

    /// Does what [`Session::run`] does with its bytes.
    pub fn run(self, name: &str, session: &mut Session) -> Result<Report, Error> {
        match self.0 {
            Ok(lines) => run_lines(session, name, lines),
            Err(bytes) => session.run(name, bytes),
        }
    }
}

impl Deref for Content {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.0.as_ref().map_or_else(Vec::as_slice, |lines| lines.buffer().as_bytes())
    }
}

impl From<Content> for Vec<u8> {
    fn from(content: Content) -> Vec<u8> {
        content
            .0
            .map_or_else(|bytes| bytes, |lines| Rc::unwrap_or_clone(lines).into_parts().0.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::HLASM;

    #[test]
    fn a_file_that_is_cut_in_place_reads_and_runs_as_its_bytes_do() {
        let card = format!("{:80}", " DC C'\t'");
        let pieces: [&[u8]; 10] = [
            b"",
            b"\n",
            b"\r\n",
            b"\tDC\tF'1'",
            b"* \xC3\xA4",
            b"* \xE4",
            b"\xEF\xBB\xBF",
            b"\x1A",
            b"\0\x05\0\0",
            card.as_bytes(),
        ];
        let (options, mut in_place) = (Options::default(), 0);
        for pattern in 0..pieces.len().pow(3) {
            let piece = |at| pieces[pattern / pieces.len().pow(at) % pieces.len()];
            let bytes = [piece(0), piece(1), piece(2)].concat();
            let content = Content::new(bytes.clone(), &options);
            in_place += usize::from(content.0.is_ok());
            assert_eq!((&*content, Vec::from(content.clone())), (&*bytes, bytes.clone()));
            let [quick, plain] = [content, Content(Err(bytes.clone()))].map(|content| {
                let lines = format!("{:?}", content.lines(HLASM.codepage(), &options));
                let report = content.run("", &mut Session::new(HLASM).unwrap());
                (lines, report.map_err(|error| error.to_string()))
            });
            assert_eq!(quick, plain, "{bytes:?}");
        }
        assert!(in_place > 100, "{in_place}");
    }
}
