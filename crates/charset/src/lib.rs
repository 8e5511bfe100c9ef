//! Mainframe character sets, and the one place where a file's bytes become records.
//!
//! [`Charset`] says what a character's bytes were on the mainframe. [`read`] finds out how a file
//! is stored here and cuts it into [`Lines`]; the [`Form`] that it returns writes it back the same.

mod charset;
mod detect;
mod errors;
mod form;
mod lines;
mod packed;
mod page;
mod period;
mod read;
mod runs;
pub mod seek;
mod sizes;
mod tables;
mod utfe;
mod variable;

pub use charset::{Charset, UnknownCharset};
pub use errors::{ImpossibleLength, ReadError, WriteError};
pub use form::{Encoding, Form, Records, Storage, StorageError};
pub use lines::{Lines, with_byte};
pub use packed::{is_packed, pack, unpacked};
pub use read::{read, read_exactly, read_in_place, read_source};
pub use sizes::MAX_RECORD_BYTES;
