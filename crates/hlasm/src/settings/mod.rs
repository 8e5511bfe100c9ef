//! The options of this dialect, and the assembler options among them.

mod known;

use ampersat_archive::job::unquoted;
use ampersat_charset::Charset;
use ampersat_core::{
    Context, DialectOption, FaultKind, Limits, Message, OptionKind, Recovery, Span, codes,
    footprint,
};

use crate::codes::ASMA094I;
use crate::operations::optable::Optable;
use crate::problem::Problem;
use crate::source::alphabet::Alphabet;
use crate::source::syntax::{self, Pair, Rule, unquote};
use known::{OF_ACONTROL, Refusal, as_of_hlasm, other_option, switch, without_no};
pub(crate) use known::{Print, Shown, Switch};

pub(crate) const OPTIONS: &[DialectOption] = &[
    DialectOption::new(
        "library",
        OptionKind::Libraries,
        "PATH",
        "A folder or IEBUPDTE deck of macros and COPY members; they are searched in order",
    )
    .short('I'),
    DialectOption::new("sysparm", OptionKind::Text, "TEXT", "The value of &SYSPARM"),
    DialectOption::new("dbcs", OptionKind::Flag, "", "Allow G'..' terms of double-byte characters"),
    DialectOption::new(
        "option",
        OptionKind::List,
        "OPTIONS",
        "Assembler options: OPTABLE(..), MACHINE(..), PROFILE(..), COMPAT(SYSLIST), COMPAT(MACROCASE), FLAG(SUBSTR), FLAG(NOCONT), RENT, GOFF, NOBATCH, PCONTROL(..)",
    ),
    DialectOption::new(
        "external",
        OptionKind::Externals,
        "NAME",
        "A macro or COPY member that exists only on the mainframe; * is a wildcard",
    ),
    DialectOption::new(
        "allow-unknown",
        OptionKind::Flag,
        "",
        "Pass unknown operations through without an error",
    ),
    DialectOption::new(
        "annotate",
        OptionKind::Flag,
        "",
        "Show each macro call as a comment above what it generates",
    ),
    DialectOption::new(
        "negative-terms",
        OptionKind::Flag,
        "",
        "Take a value such as -12 as a self-defining term, as HLASM does since 2022",
    ),
    DialectOption::new(
        "function",
        OptionKind::List,
        "NAME=VALUE",
        "A fixed result for SETAF or SETCF",
    ),
];

#[derive(Debug, Clone, Copy, Default)]
struct Switches(u8);

impl Switches {
    fn has(self, switch: Switch) -> bool {
        self.0 >> switch as u8 & 1 != 0
    }

    fn set(&mut self, switch: Switch, on: bool) {
        self.0 = self.0 & !(1 << switch as u8) | u8::from(on) << switch as u8;
    }
}

/// Where assembler options were given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Invocation,
    /// `*PROCESS`, which yields to the invocation.
    Process,
    /// `*PROCESS OVERRIDE`, which does not.
    Override,
    Acontrol,
}

impl Origin {
    /// Whether it may set an option. `is_fixed` says, and keeps, that a plain `*PROCESS` may not.
    fn takes(self, is_fixed: &mut bool) -> bool {
        *is_fixed |= self != Origin::Process;
        self != Origin::Process || !*is_fixed
    }
}

/// Where `*PROCESS` still counts, because no statement but ICTL has come before it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Prologue {
    #[default]
    Over,
    InSource,
    /// The statements so far have generated only comments.
    OnlyInOutput,
}

/// What PUSH ACONTROL saves.
#[derive(Clone, Copy, Default)]
struct Controls {
    switches: Switches,
    optable: Optable,
}

#[derive(Clone, Default)]
pub(crate) struct Settings {
    allow_unknown: bool,
    annotate: bool,
    now: Controls,
    pushed: Vec<Controls>,
    first_optable: Optable,
    /// The member to copy before the first statement, until it is copied.
    profile: Option<String>,
    sysparm: String,
    prologue: Prologue,
    fixed_switches: Switches,
    is_optable_fixed: bool,
    is_profile_fixed: bool,
    print_control: Print,
    is_print_control_fixed: [bool; 4],
}

footprint!(Settings { now, pushed, sysparm } except {
    allow_unknown, annotate, first_optable, profile, prologue, fixed_switches, is_optable_fixed,
    is_profile_fixed, print_control, is_print_control_fixed
});
footprint!(copy: Controls);

impl Settings {
    /// `parm` has the options of a job's step. They count as given at the invocation, before the
    /// user's own, which so outrank them.
    pub(crate) fn new(parm: &[(String, Span)], cx: &mut Context) -> Result<Settings, Message> {
        let options = cx.options().clone();
        let mut settings = Settings {
            allow_unknown: options.value("allow-unknown").is_some(),
            annotate: options.value("annotate").is_some(),
            ..Settings::default()
        };
        settings.now.switches.set(Switch::FlagCont, true);
        settings.now.switches.set(Switch::Batch, true);
        for (option, span) in parm {
            let Some(option) = as_of_hlasm(option) else { continue };
            for problem in settings.apply(&option, Origin::Invocation, cx) {
                cx.report(problem.at(*span));
            }
        }
        for list in options.values("option").chain(options.value("dbcs").map(|_| "DBCS")) {
            let text = match settings.apply_list(list, Origin::Invocation, cx).first() {
                None => continue,
                Some((option, Refusal::Unsupported(reason))) => {
                    format!("--option {option} is not supported: {reason}")
                }
                Some(_) => format!("--option {list} is not understood, or does not bear on macros"),
            };
            return Err(Message::new(codes::AMP0010, text).hint(OPTIONS[3].help));
        }
        if let Some(sysparm) = options.value("sysparm") {
            settings.sysparm = sysparm.to_owned();
        }
        cx.rules_mut().negative_terms = options.value("negative-terms").is_some();
        let is_malformed = |given: &&str| given.find('=').is_none_or(|at| at == 0);
        if let Some(given) = options.values("function").find(is_malformed) {
            let text = format!("--function takes NAME=VALUE, not `{given}`");
            return Err(Message::new(codes::AMP0010, text));
        }
        Ok(settings)
    }

    pub(crate) fn allows_unknown(&self) -> bool {
        self.allow_unknown
    }

    pub(crate) fn annotates(&self) -> bool {
        self.annotate
    }

    pub(crate) fn has(&self, switch: Switch) -> bool {
        self.now.switches.has(switch)
    }

    pub(crate) fn optable(&self) -> Optable {
        self.now.optable
    }

    /// The table before any ACONTROL.
    pub(crate) fn first_optable(&self) -> Optable {
        self.first_optable
    }

    /// What PCONTROL puts in the place of PRINT.
    pub(crate) fn print_control(&self) -> Print {
        self.print_control
    }

    pub(crate) fn sysparm(&self) -> &str {
        &self.sysparm
    }

    pub(crate) fn take_profile(&mut self) -> Option<String> {
        self.profile.take()
    }

    pub(crate) fn has_profile(&self) -> bool {
        self.profile.is_some()
    }

    pub(crate) fn prologue(&self) -> Prologue {
        self.prologue
    }

    pub(crate) fn set_prologue(&mut self, prologue: Prologue) {
        self.prologue = prologue;
    }

    /// Applies options of the source, and returns what must be said of those that are left out.
    pub(crate) fn apply(&mut self, list: &str, origin: Origin, cx: &mut Context) -> Vec<Problem> {
        let problem = |(option, refusal)| match refusal {
            Refusal::NoBearing => None,
            Refusal::Unsupported(reason) => Some(Problem::IgnoredOption(option, reason)),
            Refusal::NotUnderstood if origin == Origin::Acontrol => {
                Some(Problem::OperandFormat(format!("ACONTROL does not take `{option}`")))
            }
            Refusal::NotUnderstood => Some(Problem::IgnoredOption(option, "it is not understood")),
        };
        self.apply_list(list, origin, cx).into_iter().filter_map(problem).collect()
    }

    fn apply_list(
        &mut self,
        list: &str,
        origin: Origin,
        cx: &mut Context,
    ) -> Vec<(String, Refusal)> {
        let refused = self.read_list(list, origin, cx.codepage(), &cx.options().limits);
        self.tell_rules(cx);
        refused
    }

    /// Applies options to these settings alone, as for a text that is not run.
    pub(crate) fn read_list(
        &mut self,
        list: &str,
        origin: Origin,
        page: Charset,
        limits: &Limits,
    ) -> Vec<(String, Refusal)> {
        let Ok(options) = syntax::parse(Rule::options, list, Alphabet::of(page), limits) else {
            return vec![(list.to_owned(), Refusal::NotUnderstood)];
        };
        let mut refused = Vec::new();
        for option in options.pairs().filter(|option| option.as_rule() == Rule::option) {
            self.apply_one(option, origin, page, &mut refused);
        }
        refused
    }

    fn apply_one(
        &mut self,
        option: Pair<'_>,
        origin: Origin,
        page: Charset,
        refused: &mut Vec<(String, Refusal)>,
    ) {
        let written = option.as_str();
        let mut parts = option.into_inner();
        let name = parts.next().map_or("", |name| name.as_str()).to_ascii_uppercase();
        if name == "OVERRIDE" && origin != Origin::Acontrol {
            return parts.for_each(|inner| self.apply_one(inner, Origin::Override, page, refused));
        }
        let strings = || {
            parts
                .clone()
                .map(|part| (part.as_rule() == Rule::quoted).then(|| unquoted(part.as_str())))
        };
        let suboptions: Vec<String> =
            parts.clone().map(|part| part.as_str().to_ascii_uppercase()).collect();
        let first = suboptions.first().map_or("", String::as_str);
        let mut note = |result: Result<(), Refusal>| {
            refused.extend(result.err().map(|refusal| (written.to_owned(), refusal)));
        };
        match without_no(&name) {
            (bare, _) if origin == Origin::Acontrol && !OF_ACONTROL.contains(&bare) => {
                note(Err(Refusal::NotUnderstood))
            }
            (bare @ ("OPTABLE" | "OP" | "MACHINE" | "MAC"), true) => {
                let find =
                    if bare.starts_with("OP") { Optable::named } else { Optable::of_machine };
                for table in suboptions.iter().filter(|word| without_no(word).0 != "LIST") {
                    let table = find(table).ok_or(Refusal::NotUnderstood);
                    note(table.map(|table| self.set_optable(table, origin)));
                }
                note(if suboptions.is_empty() { Err(Refusal::NotUnderstood) } else { Ok(()) })
            }
            ("PROFILE" | "PROF", on) => {
                if origin.takes(&mut self.is_profile_fixed) {
                    let member = if first.is_empty() { "ASMAPROF" } else { first };
                    self.profile = on.then(|| member.to_owned());
                }
            }
            ("PCONTROL" | "PC", true) => suboptions.iter().for_each(|suboption| {
                let named = Shown::named(suboption).ok_or(Refusal::NotUnderstood);
                note(named.map(|(shown, on)| self.control_print(shown as usize, Some(on), origin)))
            }),
            ("PCONTROL" | "PC", false) => (0..self.print_control.len())
                .for_each(|index| self.control_print(index, None, origin)),
            ("SYSPARM", true) if origin == Origin::Invocation => {
                let value = written.get(name.len() + 1..written.len() - 1).unwrap_or_default();
                let is_quoted = suboptions.len() == 1 && strings().all(|it| it.is_some());
                self.sysparm = if is_quoted { unquote(value) } else { value.to_owned() };
            }
            ("SYSPARMQ", true) if origin == Origin::Invocation => {
                let value = strings().collect::<Option<String>>().ok_or(Refusal::NotUnderstood);
                note(value.map(|value| self.sysparm = value));
            }
            ("SYSPARM" | "SYSPARMQ", true) => {
                note(Err(Refusal::Unsupported("give its value with --sysparm")))
            }
            ("COMPAT" | "CPAT", false) => ["SYSLIST", "MACROCASE"]
                .iter()
                .for_each(|each| note(self.set("COMPAT", each, false, origin, page))),
            (bare, on) if suboptions.is_empty() => note(self.set(bare, "", on, origin, page)),
            (option, is_on) => {
                for (bare, on) in suboptions.iter().map(|suboption| without_no(suboption)) {
                    // The suboption of GOFF is another option, and does not turn it off.
                    let on = is_on && (on || switch(option, "").is_some());
                    note(self.set(option, bare, on, origin, page));
                }
            }
        }
    }

    fn set(
        &mut self,
        option: &str,
        suboption: &str,
        on: bool,
        origin: Origin,
        page: Charset,
    ) -> Result<(), Refusal> {
        let Some(switch) = switch(option, suboption) else {
            return other_option(option, suboption, on, page);
        };
        let mut is_fixed = self.fixed_switches.has(switch);
        if origin.takes(&mut is_fixed) {
            self.now.switches.set(switch, on);
        }
        self.fixed_switches.set(switch, is_fixed);
        Ok(())
    }

    fn control_print(&mut self, index: usize, on: Option<bool>, origin: Origin) {
        if origin.takes(&mut self.is_print_control_fixed[index]) {
            self.print_control[index] = on;
        }
    }

    fn set_optable(&mut self, optable: Optable, origin: Origin) {
        if origin.takes(&mut self.is_optable_fixed) {
            self.now.optable = optable;
            if origin != Origin::Acontrol {
                self.first_optable = optable;
            }
        }
    }

    pub(crate) fn push(&mut self) {
        self.pushed.push(self.now);
    }

    pub(crate) fn pop(&mut self, cx: &mut Context) {
        self.now = self.pushed.pop().unwrap_or(self.now);
        self.tell_rules(cx);
    }

    pub(crate) fn tell_rules(&self, cx: &mut Context) {
        let rules = cx.rules_mut();
        rules.graphic_terms = self.has(Switch::Dbcs);
        let code = self.has(Switch::FlagSubstr).then_some(ASMA094I);
        rules.respond(FaultKind::SliceCut, code, Recovery::Continue);
    }
}
