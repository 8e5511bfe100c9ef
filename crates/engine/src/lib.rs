//! The library behind the `ampersat` package, which exports all of it. Depend on that package.
//! WebAssembly has no real files, and so no `SystemHost`.

#[cfg(unix)]
mod attributes;
mod change;
#[cfg(not(target_family = "wasm"))]
mod confined;
mod content;
mod detect;
#[cfg(not(target_family = "wasm"))]
mod dir;
#[cfg(not(target_family = "wasm"))]
mod entry;
#[cfg(not(target_family = "wasm"))]
mod journal;
#[cfg(not(target_family = "wasm"))]
mod lock;
mod render;
mod session;
#[cfg(not(target_family = "wasm"))]
mod spellings;
#[cfg(not(target_family = "wasm"))]
mod system_host;
mod tso;
#[cfg(not(target_family = "wasm"))]
mod undo;
#[cfg(not(target_family = "wasm"))]
mod windows_names;

pub use ampersat_charset::{Charset, Encoding, Records, StorageError, UnknownCharset};
pub use ampersat_core::ir::Listed;
pub use ampersat_core::{
    Call, Code, Comment, Diagnostic, Dialect, DialectOption, Host, Kind, Limits, LineNumber,
    Member, MemoryHost, Missing, Observer, OptionKind, Options, Place, Time, Type, Value,
    define_codes,
};
pub use change::Change;
pub use detect::detect;
pub use render::{printable, render};
pub use session::{Error, Report, Session};
#[cfg(not(target_family = "wasm"))]
pub use system_host::{LibraryCache, SystemHost};

/// What a new dialect is built from. Start with [`FrontEnd`](frontend::FrontEnd).
pub mod frontend {
    pub use ampersat_charset::Lines;
    pub use ampersat_core::{
        ByteExcess, Context, Fault, FaultKind, Flow, FrontEnd, Input, IntFormat, IntSyntax,
        Message, Position, Recovery, Rejection, Routine, Rules, Saved, SliceEnd, SourceId, Span,
        TextOrder, TextValue, codes, ir, self_defining_term,
    };
}

/// For the commands, which are released together with this library.
#[doc(hidden)]
pub mod internal {
    pub use ampersat_core::{
        Comparison, Detail, FolderNames, Footprint, Inspection, ListingLine, Lookup, Matching,
        Notes, Paused, Purpose, Role, Scope, ScopeKind, Shared, Site, Text, cost, digest,
        drop_heritage, index, index_of, near_names, page, read_limited, slashed,
    };

    pub use crate::content::Content;
    pub use crate::detect::{decoded, detect_lazily};
    #[cfg(not(target_family = "wasm"))]
    pub use crate::entry::{Entry, Replacement};
    #[cfg(not(target_family = "wasm"))]
    pub use crate::journal::{Journal, Use};
    pub use crate::session::lookup;
    #[cfg(not(target_family = "wasm"))]
    pub use crate::system_host::{forget_content, keeping_code, leaving_no_trace};
    pub use crate::tso::tso_member;
    #[cfg(not(target_family = "wasm"))]
    pub use crate::undo::{PastRun, Undo, UndoError};
    #[cfg(not(target_family = "wasm"))]
    pub use crate::{spellings::IGNORES_CASE, windows_names::check as check_file_name};
}

/// IBM HLASM conditional assembly.
pub const HLASM: Dialect = Dialect::of::<ampersat_hlasm::Hlasm>();

/// BS2000 EDT procedures.
pub const EDT: Dialect = Dialect::of::<ampersat_edt::Edt>();

/// BS2000 jobs and procedures, which start EDT for their steps.
pub const SDF: Dialect = Dialect::of::<ampersat_sdf::Sdf>();

/// The dialects that come with the library.
pub const DIALECTS: &[Dialect] = &[HLASM, EDT, SDF];
