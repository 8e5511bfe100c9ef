//! Random edits, against a plain sorted list.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[derive(Debug, Clone)]
enum Operation {
    Put(LineNumber, String),
    Remove(LineNumber),
    Adopt(Vec<(LineNumber, String)>),
    Append(Numbers, String),
    RemoveShort(Numbers, usize),
    Reverse(Numbers),
    Renumber(i64),
    Clear,
}

fn number() -> impl Strategy<Value = LineNumber> {
    (1..300i64).prop_map(|units| LineNumber::new(units).unwrap())
}

fn numbers() -> impl Strategy<Value = Numbers> {
    (number(), number()).prop_map(|(a, b)| a.min(b)..=a.max(b))
}

/// Some texts are long, so that blocks fill up, are freed and are evacuated.
fn text() -> impl Strategy<Value = String> {
    let word = prop::sample::select(vec!["", "a", "größe ", "€"]);
    (word, prop_oneof![0..4usize, 2000..4000usize]).prop_map(|(word, count)| word.repeat(count))
}

/// Lines that are numbered as those of a file are, and so are packed unless they are too long.
fn file() -> impl Strategy<Value = Vec<(LineNumber, String)>> {
    (number(), 1..4i64, prop::collection::vec(text(), 0..30)).prop_map(|(first, step, texts)| {
        let numbers = (0..).map(|index| LineNumber::new(first.units() + index * step).unwrap());
        numbers.zip(texts).collect()
    })
}

fn operation() -> impl Strategy<Value = Operation> {
    prop_oneof![
        8 => (number(), text()).prop_map(|(number, text)| Operation::Put(number, text)),
        3 => number().prop_map(Operation::Remove),
        2 => prop::collection::vec((number(), text()), 0..60).prop_map(Operation::Adopt),
        2 => file().prop_map(Operation::Adopt),
        1 => (numbers(), "[xy]{0,3}").prop_map(|(numbers, text)| Operation::Append(numbers, text)),
        1 => (numbers(), 0..20_000usize).prop_map(|(numbers, least)| Operation::RemoveShort(numbers, least)),
        1 => numbers().prop_map(Operation::Reverse),
        1 => Just(Operation::Clear),
        1 => (1..3i64).prop_map(Operation::Renumber),
    ]
}

type Model = Vec<(LineNumber, String)>;

fn put(model: &mut Model, number: LineNumber, text: &str) {
    model.retain(|line| line.0 != number);
    model.insert(model.partition_point(|line| line.0 < number), (number, text.to_owned()));
}

fn apply(operation: &Operation, lines: &mut NumberedLines, model: &mut Model) {
    match operation {
        Operation::Put(number, text) => {
            lines.put(*number, text, Tags::default());
            put(model, *number, text);
        }
        Operation::Remove(number) => {
            lines.remove(*number);
            model.retain(|line| line.0 != *number);
        }
        Operation::Adopt(new) => {
            let (mut buffer, mut parts) = (String::new(), Vec::new());
            for (number, text) in new {
                parts.push((*number, buffer.len()..buffer.len() + text.len()));
                buffer += text;
                put(model, *number, text);
            }
            lines.adopt(buffer, parts.into_iter());
        }
        Operation::Append(numbers, suffix) => {
            let append = |line: Line<'_>, out: &mut String, _| {
                out.extend([line.text, suffix]);
                Ok::<_, ()>(Edit::Replace)
            };
            lines.edit(numbers.clone(), append).unwrap();
            model
                .iter_mut()
                .filter(|line| numbers.contains(&line.0))
                .for_each(|line| line.1 += suffix);
        }
        Operation::RemoveShort(numbers, least) => {
            let judge = |line: Line<'_>, _: &mut String, _| {
                Ok::<_, ()>(if line.text.len() < *least { Edit::Remove } else { Edit::Keep })
            };
            lines.edit(numbers.clone(), judge).unwrap();
            model.retain(|line| !numbers.contains(&line.0) || line.1.len() >= *least);
        }
        Operation::Reverse(numbers) => {
            let inside = model.iter().filter(|line| numbers.contains(&line.0));
            let mut texts: Vec<String> = inside.map(|line| line.1.clone()).collect();
            lines.permute(numbers.clone(), (0..texts.len()).rev());
            model
                .iter_mut()
                .filter(|line| numbers.contains(&line.0))
                .for_each(|line| line.1 = texts.pop().unwrap());
        }
        Operation::Clear => {
            lines.clear();
            model.clear();
        }
        Operation::Renumber(step) => {
            let numbers = || (1..).map(|index| LineNumber::new(index * step).unwrap());
            lines.renumber(numbers());
            model.iter_mut().zip(numbers()).for_each(|(line, number)| line.0 = number);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(2000),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn lines_agree_with_a_sorted_list(operations in prop::collection::vec((operation(), number(), -5..5i64), 1..250)) {
        let (mut lines, mut model) = (NumberedLines::default(), Model::new());
        for (operation, probe, steps) in &operations {
            apply(operation, &mut lines, &mut model);
            let expected = model.iter().map(|(number, text)| (*number, text.as_str()));
            prop_assert!(lines.walk().eq(expected.clone()));
            prop_assert_eq!(lines.count(&(*probe..=LineNumber::MAX)), model.iter().filter(|line| line.0 >= *probe).count());
            prop_assert!(lines.range(ALL).map(|line| (line.number, line.text)).eq(expected));
            for units in probe.units()..probe.units() + 40 {
                let number = LineNumber::new(units).unwrap();
                let expected = model.iter().find(|line| line.0 == number).map(|line| line.1.as_str());
                prop_assert_eq!(lines.get(number), expected);
            }

            let mut numbers = model.iter().map(|line| line.0);
            let stepped = match *steps {
                0 => Some(*probe),
                1.. => numbers.by_ref().filter(|number| number > probe).nth(*steps as usize - 1),
                _ => numbers.rev().filter(|number| number < probe).nth(-*steps as usize - 1),
            };
            prop_assert_eq!(lines.step(*probe, *steps), stepped);

            let live: usize = model.iter().map(|line| line.1.len()).sum();
            prop_assert!(lines.footprint() < 3 * live + (2 << 20), "unused text is given back");
        }
    }
}

fn file_of(texts: &[String]) -> NumberedLines {
    let (mut lines, mut start) = (NumberedLines::default(), 0);
    let parts = texts.iter().zip(1..).map(|(text, units)| {
        start += text.len() + 1;
        (LineNumber::new(units).unwrap(), start - 1 - text.len()..start - 1)
    });
    lines.adopt(texts.join("\n"), parts);
    lines
}

fn change(lines: &mut NumberedLines, old: &str, new: &str) {
    let replace = |line: Line<'_>, out: &mut String, _| {
        out.push_str(&line.text.replace(old, new));
        Ok::<_, ()>(if line.text.contains(old) { Edit::Replace } else { Edit::Keep })
    };
    lines.edit(ALL, replace).unwrap();
}

#[test]
fn changed_lines_take_the_place_of_the_old() {
    let mut lines = file_of(&vec![format!("old {:76}", ""); 20_000]);
    let before = lines.heap.allocated();
    change(&mut lines, "old", "newer");
    assert!(lines.heap.allocated() < before + before / 10);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2000),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_change_writes_over_another_line(
        mut texts in prop::collection::vec("[abc]{0,6}|[abc]{9}|[abc]{0,9}|ä", 1..12),
        changes in prop::collection::vec(("[abc]", "[abc]{0,3}|ö"), 1..6),
    ) {
        let mut lines = file_of(&texts);
        for (old, new) in &changes {
            change(&mut lines, old, new);
            texts.iter_mut().for_each(|text| *text = text.replace(old, new));
            prop_assert_eq!(&lines.range(ALL).map(|line| line.text).collect::<Vec<_>>(), &texts);
        }
    }
}
