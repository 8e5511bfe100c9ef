//! What may follow from a missing member.

use ampersat_core::{Code, Gap};

use crate::codes::*;

/// A value that is wrong because a global was not set, or a symbol not defined, leads to these.
pub(super) const OF_WRONG_VALUES: &[&Code] = &[
    MNOTE, ASMA013S, ASMA043E, ASMA085I, ASMA092E, ASMA093E, ASMA095W, ASMA098E, ASMA100E,
    ASMA101E, ASMA102E, ASMA172E, ASMA214E, AMP0113,
];

/// An ordinary symbol that is not defined leads to these.
pub(super) const OF_SYMBOLS: &[&Code] = &[ASMA042W, ASMA044E, ASMA182E, ASMA183E, AMP0105, AMP0109];

/// A macro could have defined ordinary symbols and set globals.
pub(crate) static NO_MACRO: Gap =
    Gap { is_called: true, explains: OF_SYMBOLS, explains_reliant: OF_WRONG_VALUES };

/// Copied text could also have declared variables, and defined macros and sequence symbols.
pub(crate) static NO_TEXT: Gap = Gap {
    is_called: false,
    explains: &[
        ASMA042W, ASMA044E, ASMA182E, ASMA183E, AMP0105, AMP0109, ASMA003E, ASMA012S, ASMA057E,
        ASMA107E, ASMA108E, ASMA110S, ASMA168C,
    ],
    explains_reliant: OF_WRONG_VALUES,
};

/// Whether a COPY member that runs on its own may give a message only for lack of the text around it.
pub(crate) fn rests_on_includer(code: &str) -> bool {
    let all = [NO_TEXT.explains, NO_TEXT.explains_reliant, &[AMP0103]];
    all.into_iter().flatten().any(|one| one.name() == code)
}
