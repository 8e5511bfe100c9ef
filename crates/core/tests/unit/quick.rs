//! Each quick instruction against the general code. No program can choose between the two, so
//! `eval/quick.rs` includes this file and it calls both directly.

use std::cell::RefCell;
use std::collections::BTreeMap;

use ampersat_charset::Charset;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::context::Conventions;
use crate::lowered::{Int, Op, Register, Text, TextOp};
use crate::{
    Context, IntFormat, IntSyntax, MemoryHost, Options, Rules, SliceEnd, TextOrder, TextValue,
};

/// So few that an operand is often the result too.
const REGISTERS: Register = 4;

#[derive(Debug, Clone)]
struct State {
    rules: Rules,
    texts: Vec<(String, Charset)>,
    numbers: Vec<i32>,
}

impl State {
    fn context(&self) -> Context {
        let conventions = Conventions {
            codepage: Charset::IBM_1047,
            rules: self.rules.clone(),
            tab_width: None,
            lay_out: |line, out| out.push_str(line),
        };
        let mut cx = Context::new(conventions, Options::default(), Box::new(MemoryHost::new()));
        cx.store.texts = self.texts.iter().map(|(text, set)| TextValue::new(text, *set)).collect();
        cx.store.numbers.clone_from(&self.numbers);
        cx
    }
}

fn state() -> impl Strategy<Value = State> {
    let rules = (
        prop_oneof![0..14usize, Just(4064)],
        select(&[SliceEnd::Rest, SliceEnd::Blanks][..]),
        select(&[TextOrder::LengthFirst, TextOrder::LeftToRight][..]),
    );
    let rules = rules.prop_map(|(longest_text, slice_end, text_order)| {
        let mut rules = Rules::default();
        (rules.longest_text, rules.slice_end, rules.text_order) =
            (longest_text, slice_end, text_order);
        rules
    });
    let text = "[aB1 ]{0,8}|[aBäÖ€]{0,5}|[0-9]{1,11}|[-+ ][0-9]{1,3}| {0,3}[0-9 ]{0,4}";
    let set = prop_oneof![4 => Just(Charset::IBM_1047), 1 => Just(Charset::UTF8)];
    let number = prop_oneof![4 => -1..7, 1 => any::<i32>(), 1 => select(&[i32::MIN, i32::MAX][..])];
    let count = REGISTERS as usize;
    (rules, prop::collection::vec((text, set), count), prop::collection::vec(number, count))
        .prop_map(|(rules, texts, numbers)| State { rules, texts, numbers })
}

/// The registers, with each text's length and character set.
fn outcome(cx: &Context) -> (Vec<(&str, usize, Charset)>, &[i32]) {
    let texts = cx.store.texts.iter().map(|text| (text.as_str(), text.len(), text.charset()));
    (texts.collect(), &cx.store.numbers)
}

/// Whether the quick way took the instruction. If it did, the general way must do the same without
/// a fault. If not, it must have changed nothing.
fn agree(
    name: &str,
    state: &State,
    quickly: impl Fn(&mut Context) -> bool,
    generally: impl Fn(&mut Context) -> bool,
) -> bool {
    let (mut quick, mut general) = (state.context(), state.context());
    let has_run = quickly(&mut quick);
    if has_run {
        assert!(generally(&mut general), "{name} passed over a fault");
    }
    assert_eq!(outcome(&quick), outcome(&general), "{name}");
    has_run
}

#[test]
fn quick_instructions_do_what_the_general_code_does() {
    let config = Config {
        cases: 6000,
        rng_seed: RngSeed::Fixed(390),
        failure_persistence: None,
        ..Config::default()
    };
    let operands = prop::array::uniform4(0..REGISTERS);
    let parts = prop::collection::vec((0..REGISTERS).prop_map(Text), 0..4);
    let taken = RefCell::new(BTreeMap::new());
    let check = |(state, [result, a, b, c], parts): (State, [Register; 4], Vec<Text>)| {
        let mut taken = taken.borrow_mut();
        let mut count = |name, has_run| *taken.entry(name).or_insert(0) += u32::from(has_run);
        for (name, op) in [
            ("copy", TextOp::Copy(Text(a))),
            ("upper", TextOp::Upper(Text(a))),
            ("lower", TextOp::Lower(Text(a))),
            ("slice", TextOp::Slice(Text(a), Int(b), Int(c))),
            ("columns", TextOp::Columns(Text(a), Int(b), Int(c))),
            ("join", TextOp::Join(0, parts.len() as u32)),
            ("format", TextOp::Format(IntFormat::Magnitude, Int(a))),
        ] {
            let quickly = |cx: &mut Context| cx.compute_quickly(result, &op, &parts);
            let generally = |cx: &mut Context| cx.compute_text(result, op, &parts).is_ok();
            count(name, agree(name, &state, quickly, generally));
        }
        let general = |op| move |cx: &mut Context| cx.measure_text(op).is_ok();
        let (left, right) = (Text(a), Text(b));
        let order = |cx: &mut Context| cx.order_quickly(result, left, right);
        count("order", agree("order", &state, order, general(Op::Order(result, left, right))));
        for (name, syntax) in [("term", IntSyntax::Term), ("field", IntSyntax::SpacedDecimal)] {
            let parse = |cx: &mut Context| cx.parse_quickly(syntax, result, left);
            count(name, agree(name, &state, parse, general(Op::ParseInt(syntax, result, left))));
        }
        Ok(())
    };
    TestRunner::new(config).run(&(state(), operands, parts), check).unwrap();
    assert!(taken.borrow().values().all(|&count| count > 100), "too seldom quick: {taken:?}");
}
