//! Conversions between types. Each is an instruction of its own, chosen by the rules.

use ampersat_charset::Charset;

use super::Builder;
use crate::conversions::rules::Digits;
use crate::lowered::{Bool, Int, Line, LineForm, Op, Operand, Text, TextOp, Var, Variable};
use crate::{IntFormat, IntSyntax, Type};

#[allow(clippy::wrong_self_convention, reason = "it is the operand that is converted")]
impl<E> Builder<'_, E> {
    /// A value as an integer: a truth value is 0 or 1, a line number counts ten-thousandths.
    #[inline]
    pub fn to_int(&mut self, value: impl Into<Operand>) -> Int {
        match value.into() {
            Operand::Int(int) => int,
            other => self.convert_to_int(other),
        }
    }

    #[inline(never)]
    fn convert_to_int(&mut self, value: Operand) -> Int {
        let bits = match value {
            Operand::Int(int) => return int,
            Operand::Text(text) => return self.parse_int(text, self.cx.rules.text_to_int),
            Operand::Bool(truth) => self.materialise(truth),
            Operand::Line(line) => line.0,
        };
        Int(self.compute(Type::Int, |result| Op::Widen(result, bits)))
    }

    /// A value as a truth value: whether, as an integer, it is not 0.
    pub fn to_bool(&mut self, value: impl Into<Operand>) -> Bool {
        match value.into() {
            Operand::Bool(truth) => truth,
            Operand::Text(text) if let Some(syntax) = self.cx.rules.text_to_bool => {
                Bool::non_zero(self.parse_int(text, syntax).0)
            }
            other => Bool::non_zero(self.to_int(other).0),
        }
    }

    /// A value as a line number: an integer counts ten-thousandths, text may hold blanks.
    pub fn to_line(&mut self, value: impl Into<Operand>) -> Line {
        match value.into() {
            Operand::Line(line) => line,
            Operand::Text(text) => {
                Line(self.compute(Type::Line, |line| Op::ParseLine(LineForm::Decimal, line, text)))
            }
            other => {
                let int = self.to_int(other);
                Line(self.compute(Type::Line, |line| Op::IntToLine(line, int)))
            }
        }
    }

    /// A value as text: a truth value follows the rules, a line number takes nine columns.
    pub fn to_text(&mut self, value: impl Into<Operand>) -> Text {
        match value.into() {
            Operand::Text(text) => text,
            Operand::Int(int) => self.format_int(int, self.cx.rules.int_to_text),
            Operand::Line(line) => self.text_op(TextOp::FormatLine(LineForm::Decimal, line)),
            truth @ Operand::Bool(_) => {
                let digit = self.to_int(truth);
                self.format_int(digit, self.cx.rules.bool_to_text)
            }
        }
    }

    /// The register that holds a value as this type.
    pub(super) fn convert(&mut self, value: Operand, ty: Type) -> Variable {
        match ty {
            Type::Int => Var(self.to_int(value)).into(),
            Type::Line => Var(self.to_line(value)).into(),
            Type::Text => Var(self.to_text(value)).into(),
            Type::Bool => {
                let truth = self.to_bool(value);
                Var(Bool::non_zero(self.materialise(truth))).into()
            }
        }
    }

    /// An integer as text in a named format.
    pub fn format_int(&mut self, int: Int, format: IntFormat) -> Text {
        self.text_op(TextOp::Format(format, int))
    }

    /// Text as an integer in a named syntax.
    pub fn parse_int(&mut self, text: Text, syntax: IntSyntax) -> Int {
        Int(self.compute(Type::Int, |result| Op::ParseInt(syntax, result, text)))
    }

    /// A line number as text, without the blanks that [`to_text`](Self::to_text) puts before it.
    pub fn format_line(&mut self, line: Line) -> Text {
        self.text_op(TextOp::FormatLine(LineForm::Unpadded, line))
    }

    /// The four characters whose half bytes are the digits of a line number.
    pub fn pack_line(&mut self, line: Line) -> Text {
        self.text_op(TextOp::FormatLine(LineForm::Packed, line))
    }

    /// The line number whose digits are the half bytes of a text.
    pub fn unpack_line(&mut self, text: Text) -> Line {
        Line(self.compute(Type::Line, |line| Op::ParseLine(LineForm::Packed, line, text)))
    }

    /// The bits that some digits stand for, in other digits and filled with zeros on the left.
    pub fn regroup(&mut self, text: Text, from: Digits, to: Digits) -> Text {
        self.text_op(TextOp::Regroup(from, to, text))
    }

    /// A text's characters in another character set.
    pub fn recode(&mut self, text: Text, charset: Charset) -> Text {
        self.text_op(TextOp::Recode(charset, text))
    }
}
