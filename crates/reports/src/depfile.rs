//! `--depfile`: one rule, in the syntax that Make and Ninja share.

use std::path::{Path, PathBuf};

use crate::{portable, slashed};

/// What decides for the two characters on which the tools disagree.
pub struct Reader<'a> {
    /// Whether it is known to be Make.
    pub is_make: bool,
    /// Whether a name, taken as a pattern, fits some other file.
    pub is_ambiguous: &'a dyn Fn(&Path) -> bool,
}

impl Reader<'_> {
    /// A file's name as a word of a rule. Neither tool has an escape for some characters.
    fn word(&self, path: &Path) -> Result<String, String> {
        let is_special = |c: char| c.is_control() || "\\;=|*?<>\"'`^".contains(c);
        let name = slashed(path);
        let refusal = || format!("a depfile cannot hold the name {}", portable(path));
        // Make takes `a(b)` for a member of an object library.
        if path.to_str().is_none() || name.contains(is_special) || name.ends_with(')') {
            return Err(refusal());
        }
        if name.contains('&') && !self.is_make {
            return Err(
                refusal() + ", which Ninja 1.11 cuts at the &, unless Make runs this command"
            );
        }
        let word = name.replace('$', "$$").replace('#', "\\#").replace(' ', "\\ ");
        // On Windows a colon is a drive's, and the tools there know it as one.
        let word = if cfg!(windows) { word } else { word.replace(':', "\\:") };
        // Make takes `[` for the start of a pattern. Ninja knows no escape for it, and with one
        // would run the command every time.
        let needs_escape = name.contains('[') && (self.is_make || (self.is_ambiguous)(path));
        Ok(if needs_escape { word.replace('[', "\\[") } else { word })
    }

    /// Says that `target` is made from the files.
    pub fn rule(&self, target: &Path, files: &[PathBuf]) -> Result<String, String> {
        // In a target a percent sign would make a pattern of the rule, and `&:` a group.
        let target = self.word(target)?.replace('%', "\\%");
        let mut rule = format!("{target}{}:", if target.ends_with('&') { " " } else { "" });
        for file in files {
            rule.push_str(&format!(" \\\n  {}", self.word(file)?));
        }
        Ok(rule + "\n")
    }
}
