//! The text of a hover. All that a user has written stands in blocks of code, where it stays text.

use ampersat_engine::internal::index::editing::Heading;
use ampersat_engine::printable;

use crate::protocol::{Json, json};

const LONGEST_LINE: usize = 400;

#[derive(Default)]
pub(crate) struct Markdown(String);

impl Markdown {
    /// A paragraph of our own words.
    pub(crate) fn say(&mut self, words: &str) {
        self.0 += &format!("{words}\n\n");
    }

    /// Lines of a language, or of `text`.
    pub(crate) fn code<S: AsRef<str>>(
        &mut self,
        language: &str,
        lines: impl IntoIterator<Item = S>,
    ) {
        let shown = |line: S| {
            let line = line.as_ref().trim_end();
            let cut =
                line.char_indices().nth(LONGEST_LINE).map(|(end, _)| format!("{}…", &line[..end]));
            printable(&cut.as_deref().unwrap_or(line).replace('\t', " ")).into_owned() + "\n"
        };
        let body: String = lines.into_iter().map(shown).collect();
        let longest = body.split(|character| character != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        if !body.is_empty() {
            self.0 += &format!("{fence}{language}\n{body}{fence}\n\n");
        }
    }

    /// The syntax of a word, and our sentences on it.
    pub(crate) fn help(&mut self, Heading { text, comment, .. }: &Heading) {
        self.code("text", text.lines());
        let escape = |character| "\\`*_[]<>&#~|$".contains(character).then_some('\\');
        let words = comment.chars().flat_map(|one| escape(one).into_iter().chain([one]));
        self.say(&String::from_iter(words));
    }

    /// The prototype of a routine, and the comment that its author gave it.
    pub(crate) fn heading(&mut self, language: &str, Heading { text, comment, .. }: &Heading) {
        self.code(language, text.lines());
        self.code("text", comment.lines());
    }

    /// `None` if it is empty.
    pub(crate) fn into_json(self) -> Option<Json> {
        let text = self.0.trim_end();
        (!text.is_empty()).then(|| json!({ "kind": "markdown", "value": text }))
    }
}
