//! The system variables.

use ampersat_core::{Context, Time, footprint};

use super::call::Calls;
use super::definition::Macros;
use crate::library::Libraries;
use crate::settings::{Settings, Switch};
use crate::source::alphabet::upper;
use crate::source::record::card;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum System {
    List,
    Mac,
    Ndx,
    Nest,
    Sect,
    Styp,
    Loc,
    Clock,
    Seqf,
    InputName,
    InputMember,
    LibraryName,
    LibraryMember,
    /// A name or volume of a data set that does not exist here.
    NoDataSet,
    Parm,
    Date,
    Datc,
    Time,
    Stmt,
    HighestSeverity,
    Severity,
    Option(Switch),
    Fixed(&'static str),
    ServiceDate,
    FirstOptable,
    Optable,
    Codepage,
}

impl System {
    /// The variable of a name, which has its ampersand.
    #[inline]
    pub(crate) fn named(name: &str) -> Option<System> {
        let [b'&', b'S' | b's', b'Y' | b'y', b'S' | b's', ..] = name.as_bytes() else {
            return None;
        };
        System::ending(&name[4..])
    }

    #[inline(never)]
    fn ending(after_sys: &str) -> Option<System> {
        Some(match &*upper(after_sys) {
            "LIST" => System::List,
            "MAC" => System::Mac,
            "NDX" => System::Ndx,
            "NEST" => System::Nest,
            "ECT" => System::Sect,
            "STYP" => System::Styp,
            "LOC" => System::Loc,
            "CLOCK" => System::Clock,
            "SEQF" => System::Seqf,
            "IN_DSN" => System::InputName,
            "IN_MEMBER" => System::InputMember,
            "LIB_DSN" => System::LibraryName,
            "LIB_MEMBER" => System::LibraryMember,
            "PARM" => System::Parm,
            "DATE" => System::Date,
            "DATC" => System::Datc,
            "TIME" => System::Time,
            "STMT" => System::Stmt,
            "M_HSEV" => System::HighestSeverity,
            "M_SEV" => System::Severity,
            "OPT_DBCS" => System::Option(Switch::Dbcs),
            "OPT_RENT" => System::Option(Switch::Rent),
            "OPT_XOBJECT" => System::Option(Switch::Goff),
            "ASM" => System::Fixed("HIGH LEVEL ASSEMBLER"),
            "VER" | "_HLASM_RPM" => System::Fixed("1.6.0"),
            "TEM_ID" => System::Fixed("z/OS 02.01.00"),
            "JOB" => System::Fixed("(NOJOB)"),
            "STEP" => System::Fixed("(NOSTEP)"),
            "OPT_OPTABLE" => System::FirstOptable,
            "OPT_CURR_OPTABLE" => System::Optable,
            "_HLASM_DATE" => System::ServiceDate,
            "_HLASM_PTF" => System::Fixed("(NOPTF)"),
            "OPT_ASCII" | "OPT_CA" => System::Fixed("819"),
            "OPT_UNICODE" | "OPT_CU" => System::Fixed("1200"),
            "OPT_EBCDIC" | "OPT_CE" | "OPT_CODEPAGE" => System::Codepage,
            other => {
                let (file, part) = other.split_once('_')?;
                let is_file =
                    matches!(file, "IN" | "LIB" | "LIN" | "PRINT" | "PUNCH" | "TERM" | "ADATA");
                (is_file && matches!(part, "DSN" | "MEMBER" | "VOLUME"))
                    .then_some(System::NoDataSet)?
            }
        })
    }

    /// Whether it exists only inside a macro.
    pub(crate) fn is_local(self) -> bool {
        use System::*;
        matches!(
            self,
            List | Mac
                | Ndx
                | Nest
                | Sect
                | Styp
                | Loc
                | Clock
                | Seqf
                | InputName
                | InputMember
                | LibraryName
                | LibraryMember
                | NoDataSet
        )
    }

    /// Whether its type attribute is N.
    pub(crate) fn is_numeric(self) -> bool {
        use System::*;
        matches!(
            self,
            Ndx | Nest | Datc | Stmt | HighestSeverity | Severity | ServiceDate | Option(_)
        )
    }
}

/// Whether a name was a system variable even in the oldest assemblers. Old code may use any of the
/// later ones as its own.
pub(crate) fn is_reserved(name: &str) -> bool {
    matches!(System::named(name), Some(System::List | System::Ndx | System::Sect))
}

/// The parts that the values are read from, besides the calls.
pub(crate) struct Sources<'a> {
    pub(crate) macros: &'a Macros,
    pub(crate) libraries: &'a Libraries,
    pub(crate) settings: &'a Settings,
}

/// Gives the system variables their values.
#[derive(Default)]
pub(crate) struct SystemValues {
    started: Option<Time>,
    value: String,
}

footprint!(SystemValues { value } except { started });

impl SystemValues {
    /// `subscript` matters to `&SYSLIST` and `&SYSMAC`.
    pub(crate) fn get(
        &mut self,
        variable: System,
        subscript: usize,
        calls: &mut Calls,
        Sources { macros, libraries, settings }: Sources<'_>,
        cx: &mut Context,
    ) -> &str {
        let out = &mut self.value;
        out.clear();
        let (depth, call) = (calls.depth(), calls.current());
        let section = call.section();
        let mut number = |value: u64, width: usize| {
            let mut digits = itoa::Buffer::new();
            let digits = digits.format(value);
            out.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
            out.push_str(digits);
        };
        let mut start = |cx: &mut Context| *self.started.get_or_insert_with(|| cx.host().now());
        // A definition may start with a COPY, but its MEND is its own.
        let origin = || {
            let body = macros[call.definition()].body();
            libraries.origin(body.get(body.positions().next_back()?)?.place)
        };
        match variable {
            System::Ndx => number(ampersat_core::inner::call_number(cx, call.number()).into(), 4),
            System::Nest => number(depth as u64, 1),
            System::Stmt => number(calls.numbering().next(cx), 8),
            System::HighestSeverity => number(calls.highest_severity().into(), 3),
            System::Severity => number(call.callee_severity().into(), 3),
            System::Option(switch) => number(settings.has(switch).into(), 1),
            System::List => out.push_str(call.operand(subscript)),
            System::Mac => out.push_str(match depth.checked_sub(subscript) {
                Some(0) => "OPEN CODE",
                Some(level) => macros[calls.at_depth(level).definition()].name(),
                None => "",
            }),
            System::Sect => out.push_str(section.map_or("", |section| &section.name)),
            System::Styp => out.push_str(section.map_or("", |section| section.operation())),
            System::Loc => out.push_str(section.map_or("", |section| &section.counter_name)),
            System::Clock => {
                let clock = calls.clock(cx);
                out.push_str(&clock.in_utc().format("%Y-%m-%d %H:%M:%S.%6f"));
            }
            System::Seqf => out.extend(card(cx.line_at(calls.outermost())).chars().skip(72)),
            System::LibraryName if origin().is_some() => {
                out.extend(origin().map(|at| &*at.library))
            }
            System::LibraryMember if origin().is_some() => {
                out.extend(origin().map(|at| &*at.member))
            }
            System::InputName | System::LibraryName => out.push_str(cx.locate(calls.outermost()).0),
            System::InputMember | System::LibraryMember => {
                let file =
                    cx.locate(calls.outermost()).0.rsplit(['/', '\\']).next().unwrap_or_default();
                out.extend(
                    file.chars().take_while(|&c| c != '.').take(8).map(|c| c.to_ascii_uppercase()),
                );
            }
            System::NoDataSet => {}
            System::Parm => out.push_str(settings.sysparm()),
            System::Date => out.push_str(&start(cx).format("%m/%d/%y")),
            System::Datc => out.push_str(&start(cx).format("%Y%m%d")),
            System::Time => out.push_str(&start(cx).format("%H.%M")),
            System::Fixed(text) => out.push_str(text),
            System::ServiceDate => out.push_str("20250601"),
            System::FirstOptable => out.push_str(settings.first_optable().name()),
            System::Optable => out.push_str(settings.optable().name()),
            System::Codepage => out
                .push_str(cx.codepage().name().trim_start_matches("IBM-").trim_start_matches('0')),
        }
        out
    }
}
