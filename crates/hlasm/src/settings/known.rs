//! HLASM's options by name, and whether they bear on the expansion.

use ampersat_charset::Charset;

/// An assembler option that conditional assembly can tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Switch {
    CompatSyslist,
    CompatMacrocase,
    FlagSubstr,
    FlagCont,
    Dbcs,
    Rent,
    Goff,
    Batch,
}

/// What PRINT sets, and the option PCONTROL overrides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shown {
    Anything,
    Generated,
    InnerCalls,
    /// Object code, headings and the like, which the listing does not have.
    Other,
}

impl Shown {
    /// What an operand of PRINT or PCONTROL is about, and whether it turns that on.
    pub(crate) fn named(operand: &str) -> Option<(Shown, bool)> {
        let (bare, on) = without_no(operand);
        Some(match bare {
            "ON" | "OFF" if on => (Shown::Anything, bare == "ON"),
            "GEN" => (Shown::Generated, on),
            "MCALL" | "MC" => (Shown::InnerCalls, on),
            "DATA" | "MSOURCE" | "MS" | "UHEAD" | "UHD" => (Shown::Other, on),
            _ => return None,
        })
    }
}

/// For each of [`Shown`], whether it is on, if anything has said so.
pub(crate) type Print = [Option<bool>; 4];

/// A switch by its option and suboption, in full or abbreviated.
pub(super) fn switch(option: &str, suboption: &str) -> Option<Switch> {
    Some(match (option, suboption) {
        ("COMPAT" | "CPAT", "SYSLIST" | "SYSL") => Switch::CompatSyslist,
        ("COMPAT" | "CPAT", "MACROCASE" | "MC") => Switch::CompatMacrocase,
        ("FLAG", "SUBSTR" | "SUB") => Switch::FlagSubstr,
        ("FLAG", "CONT") => Switch::FlagCont,
        ("DBCS", _) => Switch::Dbcs,
        ("RENT", _) => Switch::Rent,
        ("GOFF" | "XOBJECT", _) => Switch::Goff,
        ("BATCH", "") => Switch::Batch,
        _ => return None,
    })
}

/// The options that bear only on the listing, the object code, messages or checks of operands.
const WITHOUT_BEARING: &[&str] = &[
    "ADATA",
    "AFPR",
    "ALIGN",
    "ASA",
    "DATAMAP",
    "DECK",
    "DI",
    "DISK",
    "DX",
    "DXREF",
    "ER",
    "ERASE",
    "ESD",
    "FAIL",
    "FLAG",
    "FOLD",
    "INFO",
    "LANG",
    "LANGUAGE",
    "LC",
    "LINECOUNT",
    "LIST",
    "MX",
    "MXREF",
    "OBJ",
    "OBJECT",
    "PESTOP",
    "PR",
    "PRINT",
    "RA2",
    "RLD",
    "RX",
    "RXREF",
    "SEG",
    "SIZE",
    "SUP",
    "SUPRWARN",
    "SZ",
    "TC",
    "TERM",
    "TEST",
    "THR",
    "THREAD",
    "TYPECHECK",
    "US",
    "USING",
    "WORKFILE",
    "XREF",
];

/// The options of the assemblers before HLASM that bear only on their listing and their files.
const OF_OLDER_ASSEMBLERS: &[&str] = &[
    "ALGN", "ALOGIC", "BUF", "BUFSIZE", "LINECNT", "LOAD", "MCALL", "MLOGIC", "MSGLEVEL", "NUM",
    "NUMBER", "OS", "STMT", "TERMINAL", "WORKSIZE", "YFLAG",
];

/// An option of a job as HLASM spells it, unless only an older assembler has it.
pub(super) fn as_of_hlasm(option: &str) -> Option<String> {
    let (name, rest) = option.split_at(option.find(['=', '(']).unwrap_or(option.len()));
    let is_old = OF_OLDER_ASSEMBLERS.contains(&without_no(&name.to_ascii_uppercase()).0);
    (!is_old).then(|| match rest.strip_prefix('=') {
        Some(list) if list.starts_with('(') => format!("{name}{list}"),
        Some(value) => format!("{name}({value})"),
        None => option.to_owned(),
    })
}

pub(super) const OF_ACONTROL: &[&str] = &[
    "AFPR",
    "ASCII",
    "CA",
    "CE",
    "CU",
    "COMPAT",
    "CPAT",
    "EBCDIC",
    "FLAG",
    "LIBMAC",
    "LMAC",
    "MAC",
    "MACHINE",
    "OP",
    "OPTABLE",
    "RA2",
    "TC",
    "TYPECHECK",
    "UNICODE",
];

/// Why an option was not applied.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    NoBearing,
    Unsupported(&'static str),
    NotUnderstood,
}

/// An option that is no switch is refused, unless it asks for what is done anyway.
pub(super) fn other_option(
    option: &str,
    suboption: &str,
    on: bool,
    page: Charset,
) -> Result<(), Refusal> {
    let reason = match (option, suboption) {
        _ if WITHOUT_BEARING.contains(&option) => return Err(Refusal::NoBearing),
        ("SECTALGN", "8") | ("ASCII" | "CA", "819") | ("UNICODE" | "CU", "1200") => return Ok(()),
        ("CODEPAGE" | "CP" | "EBCDIC" | "CE", _) if suboption.parse() == Ok(page) => return Ok(()),
        ("CODEPAGE" | "CP" | "EBCDIC" | "CE", _) => "name the code page with --codepage",
        ("ASCII" | "CA", _) => "CA'..' is read as ISO 8859-1",
        ("UNICODE" | "CU", _) => "CU'..' is read as UTF-16",
        ("SECTALGN", _) => "sections and literal pools are aligned on doublewords",
        ("COMPAT" | "CPAT", "CASE") => "lower case is accepted everywhere",
        ("COMPAT" | "CPAT", "LITTYPE" | "LIT") => "T' of a literal is its own type",
        ("COMPAT" | "CPAT", "TRANSDT" | "TRS") | ("TRANSLATE" | "TR", _) => {
            "terms are not translated"
        }
        ("LIBMAC" | "LMAC", _) => "&SYSSTMT does not count the statements of library macros",
        ("ILMA", _) => "no macro is kept for a further source module",
        ("EXIT" | "EX", _) => "exits cannot run here",
        _ => return Err(Refusal::NotUnderstood),
    };
    if on { Err(Refusal::Unsupported(reason)) } else { Ok(()) }
}

pub(super) fn without_no(word: &str) -> (&str, bool) {
    word.strip_prefix("NO").map_or((word, true), |bare| (bare, false))
}
