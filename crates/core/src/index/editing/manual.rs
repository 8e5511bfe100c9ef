//! The help on a dialect's words, as a front end keeps it in a text file.

use super::heading::{Heading, Passing};

/// Entries that blank lines part. An entry has a line of names, an indented line for each form of
/// the syntax, and then its sentences. In the syntax, `{}` stands for the name, and each parameter
/// is between backquotes. One that is written `NAME=value` may also be given by that keyword.
#[derive(Clone, Copy)]
pub struct Manual(pub &'static str);

/// The help on one name.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The name.
    pub name: &'static str,
    body: &'static str,
}

impl Manual {
    /// An entry for each name.
    pub fn entries(self) -> impl Iterator<Item = Entry> {
        let paragraphs = self.0.split("\n\n").filter_map(|paragraph| paragraph.split_once('\n'));
        paragraphs.flat_map(|(names, body)| names.split(' ').map(move |name| Entry { name, body }))
    }

    /// The entry for a name in any case.
    pub fn find(self, name: &str) -> Option<Entry> {
        self.entries().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    /// Its names, sorted.
    pub fn names(self) -> Vec<&'static str> {
        let mut names = Vec::from_iter(self.entries().map(|entry| entry.name));
        names.sort_unstable();
        names
    }
}

impl Entry {
    /// Its syntax and its sentences.
    pub fn heading(self) -> Heading {
        let (forms, sentences): (Vec<_>, Vec<_>) =
            self.body.lines().partition(|line| line.starts_with(' '));
        let syntax = Vec::from_iter(forms.into_iter().map(str::trim_start)).join("\n");
        let mut heading = Heading { comment: sentences.join(" "), ..Heading::default() };
        for (number, part) in syntax.replace("{}", self.name).split('`').enumerate() {
            match part.split_once('=') {
                _ if number % 2 == 0 => heading.text += part,
                Some((name, _)) => heading.push(part, name.to_owned(), Passing::Either, None),
                None => heading.push(part, part.to_owned(), Passing::Position, None),
            }
        }
        heading
    }
}
