//! From a statement's name to its lowering.

use ampersat_core::ir::Bool;

use super::start::EnterUnicodeMode;
use crate::lower::{Lowered, Lowering};
use crate::problem::Problem;
use crate::syntax::names::Statement;
use crate::syntax::parts::Parts;

impl<'a, 'b> Lowering<'a, 'b> {
    /// Parses a named statement's operands by its rule, and lowers them. Only `@GOTO` is given a
    /// condition.
    pub(super) fn dispatch(
        &mut self,
        (statement, name): (Statement, &'static str),
        operands: &str,
        condition: Option<Bool>,
    ) -> Lowered {
        use Statement::*;
        let rule = statement.rule();
        let lower: fn(&mut Lowering<'a, 'b>, Parts<'_>) -> Lowered = match statement {
            Comment | Ignored => return Ok(()),
            Params if self.b.is_surveying() => {
                self.b.comment();
                return Ok(());
            }
            Params => return Err(Problem::MisplacedParams.into()),
            Dialog => return self.require_outermost("DIALOG"),
            Refused => return Err(Problem::NeedsBs2000(name).into()),
            // Unicode mode is the one that runs, and the only one here.
            Mode => {
                let refusal = |_| Problem::NeedsBs2000("MODE to any but Unicode mode").into();
                return self
                    .parsed(rule, operands, |l, _| {
                        if l.is_compatible { l.finish(EnterUnicodeMode) } else { Ok(()) }
                    })
                    .map_err(refusal);
            }
            Goto => {
                return self
                    .parsed(rule, operands, |l, mut parts| l.goto(parts.need()?, condition));
            }

            Set => Self::set,
            Create => Self::create,

            Proc => Self::proc,
            End => Self::end,
            Do => Self::r#do,
            If => Self::r#if,
            Return => Self::r#return,
            System => Self::system,
            Exec => |l, parts| l.exec(false, parts),
            Load => |l, parts| l.exec(true, parts),
            Halt => Self::halt,
            Reset => Self::reset,
            Input => Self::input,

            Copy => Self::copy,
            Move => Self::r#move,
            Delete => Self::delete,
            Drop => Self::drop,
            Renumber => Self::renumber,
            Prefix => |l, parts| l.affix(true, parts),
            Suffix => |l, parts| l.affix(false, parts),
            Column => Self::column,
            Convert => Self::convert,
            Sequence => Self::sequence,
            Separate => Self::separate,
            Sort => Self::sort,
            Compare => Self::compare,
            Tabs => Self::tabs,
            On => Self::on,

            Print => Self::print,
            List => Self::list,
            Limits => Self::limits,
            Status => Self::status,

            Codename => Self::codename,
            Par => Self::par,
            Setf => Self::setf,
            Quote => Self::quote,
            Symbols => Self::symbols,
            Range => Self::range_symbol,
            Delimit => Self::delimit,
            SearchOption => Self::search_option,
            Syntax => Self::test_mode,
            Edit => Self::edit,

            Read => |l, parts| l.read(false, parts),
            Get => |l, parts| l.read(true, parts),
            Write => Self::write,
            Save => Self::save,
            Elim => Self::elim,
            Unsave => Self::unsave,
            File => Self::file,
            Open => Self::open,
            Close => Self::close,
            Xcopy => Self::xcopy,
            Xopen => Self::xopen,
            Xwrite => Self::xwrite,
            Fstat => Self::fstat,
            Show => Self::show,

            Setvar => Self::setvar,
            Getvar => Self::getvar,
            Setlist => Self::setlist,
            Getlist => Self::getlist,
            Setjv => Self::setjv,
            Getjv => Self::getjv,
            Erajv => Self::erajv,
            Stajv => Self::stajv,
            Setsw => Self::setsw,
        };
        self.parsed(rule, operands, lower)
    }
}
