//! How EDT converts, compares and recovers.

use ampersat_charset::Charset;
use ampersat_core::{
    ByteExcess, FaultKind, IntFormat, IntSyntax, Recovery, Rules, SliceEnd, TextOrder,
};

use crate::codes::*;

/// The most characters of a line, a string or a statement.
pub(crate) const LONGEST: usize = 32_768;

pub(crate) fn rules() -> Rules {
    let mut rules = Rules::default();
    rules.int_to_text = IntFormat::SignedFixed;
    rules.text_to_int = IntSyntax::SpacedDecimal;
    rules.byte_excess = ByteExcess::Dropped;
    rules.text_order = TextOrder::LeftToRight;
    rules.slice_end = SliceEnd::Blanks;
    rules.longest_text = LONGEST;
    rules.mixed_charset = Charset::UTFE;
    rules.byte_charset = Some(Charset::EDF041);
    rules.respond(FaultKind::TextTooLong, Some(EDT2400), Recovery::Continue);
    for (fault, code) in [
        (FaultKind::Overflow, EDT4946),
        (FaultKind::NumberTooLarge, EDT4946),
        (FaultKind::LineOverflow, EDT4932),
        (FaultKind::IntNotLine, EDT5475),
        (FaultKind::EmptyText, EDT3907),
        (FaultKind::NotANumber, EDT5477),
        (FaultKind::NotPacked, EDT4928),
        (FaultKind::MissingCharacter, EDT5453),
        (FaultKind::InvalidBytes, EDT5454),
        (FaultKind::BadColumns, EDT3922),
        (FaultKind::RepeatTooLong, AMP0202),
        (FaultKind::NegativeRepeat, AMP0202),
    ] {
        rules.respond(fault, Some(code), Recovery::Reject);
    }
    rules
}
