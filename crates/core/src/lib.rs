//! What all dialects share: values, the typed IR, the evaluator, diagnostics and limits.
//!
//! A dialect is a [`FrontEnd`]. It lowers one statement at a time through an [`ir::Builder`],
//! states its conversions as [`Rules`], and performs the effects that only it has. Nothing here
//! asks which dialect is running.
//!
//! The folders import one way. From the ground up they are `limits`, `values`, `reports`,
//! `index`, `conversions`, `outside`, `lowered`, `context` and `running`.

mod context;
mod conversions;
pub mod index;
pub mod ir;
mod limits;
mod lowered;
mod outside;
mod reports;
mod running;
mod values;

pub use context::guests::{Guest, Step};
pub use context::{Context, doubt, inner};
pub use conversions::rules::{
    ByteExcess, IntFormat, IntSyntax, Recovery, Rules, SliceEnd, TextOrder,
};
pub use conversions::term::self_defining_term;
pub use limits::{Footprint, Limits, cost};
pub use lowered::position::{Position, Routine};
pub use lowered::store::Saved;
pub use outside::collected::Outcome;
pub use outside::comparison::{Comparison, Matching, Notes, Site};
pub use outside::detail::Detail;
pub use outside::files::{FileError, read_limited, slashed};
pub use outside::folder::FolderNames;
pub use outside::host::{Host, Time, digest, file_footprint};
pub use outside::memory_host::MemoryHost;
pub use outside::observer::{ListingLine, Observer, Place};
pub use outside::options::{DialectOption, Inspection, OptionKind, Options, Purpose};
pub use outside::paused::{Paused, Reach, Scope, ScopeKind, page};
pub use outside::shared::Shared;
pub use outside::sources::{Input, Prepared};
pub use reports::code::{CORE_CODES, Code, Kind, codes};
pub use reports::diagnostic::{Call, Comment, Diagnostic, Message, Rejection};
pub use reports::fault::{Fault, FaultKind};
pub use reports::member::{Gap, Member, Missing, Role};
pub use reports::span::{SourceId, Span};
pub use reports::spelling::{Lexicon, Speller, near_names};
pub use running::abilities::{Debugging, Detection, Guests};
pub use running::dialect::{Dialect, Text, index_of, start};
pub use running::driver::drop_heritage;
pub use running::flow::Flow;
pub use running::front_end::FrontEnd;
pub use running::session::{Lookup, Machine};
pub use values::value::{LineNumber, TextValue, Type, Value};
