//! No files of a crate import one another in a circle, apart from a module and its own children.
//!
//! A path counts as an import of the file that defines what it names, through any re-exports.
//! Calls of methods name no path, and are not seen.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::support::{files_below, in_project};

const DEFINING_WORDS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];

/// A path such as `crate::a::b`. A module is named by its path from the root, which is empty.
type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// The module whose file it stands in, which is itself unless it is inline.
    owner: Segments,
    defined: BTreeSet<String>,
    imported: BTreeMap<String, Segments>,
    globs: Vec<Segments>,
    /// Every path and name in it.
    mentioned: BTreeSet<Segments>,
}

enum Found {
    Module(Segments),
    ItemOf(Segments),
}

struct Crate {
    src: PathBuf,
    modules: BTreeMap<Segments, Module>,
}

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

fn joined(path: &[String], name: &str) -> Segments {
    [path, &[name.to_owned()]].concat()
}

impl Module {
    /// Notes the trees of a `use`, which stand between commas and begin with `prefix`.
    fn import(&mut self, prefix: &[String], trees: &[TokenTree]) {
        for tree in trees.split(|token| is(Some(token), ",")) {
            let mut halves = tree.split(|token| is(Some(token), "as"));
            let words = halves.next().unwrap().iter().filter(|t| matches!(t, TokenTree::Ident(_)));
            let mut path = prefix.to_vec();
            path.extend(words.map(TokenTree::to_string));
            match tree.last() {
                None => {}
                Some(TokenTree::Group(inner)) => {
                    self.import(&path, &Vec::from_iter(inner.stream()))
                }
                last if is(last, "*") => {
                    self.mentioned.insert(joined(&path, "*"));
                    self.globs.push(path);
                }
                _ => {
                    path.pop_if(|last| last == "self");
                    let alias = halves.next().map(|alias| alias[0].to_string());
                    self.imported.insert(alias.or(path.last().cloned()).unwrap(), path.clone());
                    self.mentioned.insert(path);
                }
            }
        }
    }
}

impl Crate {
    fn read(src: &Path) -> Crate {
        let mut read = Crate { src: src.to_owned(), modules: BTreeMap::new() };
        read.read_file(&[]);
        read
    }

    fn file(&self, module: &[String]) -> String {
        let path = module.join("/");
        let names = match module {
            [] => ["lib.rs".to_owned(), "main.rs".to_owned()],
            _ => [format!("{path}.rs"), format!("{path}/mod.rs")],
        };
        let found = names.into_iter().find(|name| self.src.join(name).is_file());
        found.unwrap_or_else(|| panic!("{} has no module `{path}`", self.src.display()))
    }

    fn module(&mut self, path: &[String]) -> &mut Module {
        self.modules.entry(path.to_vec()).or_default()
    }

    fn read_file(&mut self, module: &[String]) {
        let text = fs::read_to_string(self.src.join(self.file(module))).unwrap();
        self.module(module).owner = module.to_vec();
        self.scan(module, text.parse().unwrap());
    }

    fn scan(&mut self, here: &[String], stream: TokenStream) {
        let tokens = Vec::from_iter(stream);
        let mut rest = &tokens[..];
        while let Some((token, after)) = rest.split_first() {
            rest = match token {
                // `#[path = ..] mod tests;` names a test that lies outside the crate's source.
                TokenTree::Group(attribute) if attribute.to_string().starts_with("[path =") => {
                    &after[3..]
                }
                TokenTree::Group(group) => {
                    self.scan(here, group.stream());
                    after
                }
                TokenTree::Ident(word) => self.scan_word(here, word.to_string(), after),
                _ => after,
            };
        }
    }

    /// Notes what begins with a word, and returns the tokens after that.
    fn scan_word<'a>(
        &mut self,
        here: &[String],
        word: String,
        mut rest: &'a [TokenTree],
    ) -> &'a [TokenTree] {
        use TokenTree::{Group, Ident};
        match (word.as_str(), rest) {
            ("pub", [Group(scope), ..]) if scope.delimiter() == Delimiter::Parenthesis => {
                return &rest[1..];
            }
            ("mod", [Ident(name), body, ..]) => {
                let child = joined(here, &name.to_string());
                if let Group(body) = body {
                    self.module(&child).owner = self.module(here).owner.clone();
                    self.scan(&child, body.stream());
                } else {
                    self.read_file(&child);
                }
                return &rest[2..];
            }
            ("use", _) if !is(rest.first(), "<") => {
                let end = rest.iter().position(|token| is(Some(token), ";")).unwrap_or(rest.len());
                self.module(here).import(&[], &rest[..end]);
                return &rest[end..];
            }
            ("macro_rules", [_, Ident(name), ..]) => {
                // One that is exported is found at the root.
                let path = joined(&[&["crate".to_owned()], here].concat(), &name.to_string());
                self.module(&[]).imported.entry(name.to_string()).or_insert(path);
                self.module(here).defined.insert(name.to_string());
            }
            (word, [Ident(name), ..]) if DEFINING_WORDS.contains(&word) => {
                self.module(here).defined.insert(name.to_string());
            }
            _ => {}
        }
        let mut path = vec![word];
        while is(rest.first(), ":")
            && let [_, colon, Ident(name), after @ ..] = rest
            && is(Some(colon), ":")
        {
            path.push(name.to_string());
            rest = after;
        }
        self.module(here).mentioned.insert(path);
        rest
    }

    /// What a path means in a module; `None` if it is not of this crate. `asked` holds the
    /// questions under way, for globs may lead back to one.
    fn resolve(
        &self,
        from: &[String],
        path: &[String],
        asked: &mut Vec<Segments>,
    ) -> Option<Found> {
        let mut at = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            match name.as_str() {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" => {}
                _ => match self.look_up(&at, name, asked) {
                    Some(Found::Module(module)) => at = module,
                    // A glob's traits, and what a macro defines, have no name to be found by.
                    None if index > 0 && !self.modules[&at].imported.contains_key(name) => {
                        return Some(Found::ItemOf(at));
                    }
                    other => return other,
                },
            }
        }
        Some(Found::Module(at))
    }

    fn look_up(&self, at: &[String], name: &str, asked: &mut Vec<Segments>) -> Option<Found> {
        let (module, child) = (&self.modules[at], joined(at, name));
        if self.modules.contains_key(&child) {
            return Some(Found::Module(child));
        }
        if asked.contains(&child) {
            return None;
        }
        asked.push(child);
        let found = match module.imported.get(name) {
            Some(path) => self.resolve(at, path, asked),
            None if module.defined.contains(name) => Some(Found::ItemOf(at.to_vec())),
            None => module.globs.iter().find_map(|glob| match self.resolve(at, glob, asked)? {
                Found::Module(source) => self.look_up(&source, name, asked),
                Found::ItemOf(_) => None,
            }),
        };
        asked.pop();
        found
    }

    /// For the module of each file, those of the other files that it imports.
    fn imports(&self) -> BTreeMap<&Segments, BTreeSet<&Segments>> {
        let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
        for (here, module) in &self.modules {
            let own = imports.entry(&module.owner).or_default();
            for path in &module.mentioned {
                if let Some(Found::ItemOf(other)) = self.resolve(here, path, &mut Vec::new()) {
                    own.insert(&self.modules[&other].owner);
                }
            }
            own.remove(&module.owner);
        }
        imports
    }

    /// The shortest circles, each as `a.rs -> b.rs -> a.rs`. One that passes through a module
    /// which holds all its other files is left out.
    fn circles(&self) -> Vec<String> {
        let imports = self.imports();
        let mut circles = BTreeSet::new();
        for (&start, targets) in &imports {
            for &next in
                targets.iter().filter(|to| !to.starts_with(start) && !start.starts_with(to))
            {
                let shared = start.iter().zip(next).take_while(|(one, other)| one == other).count();
                // The parent of both is left out, and with it the circles that it holds.
                let parent = &start[..shared];
                let mut seen = BTreeSet::from([next]);
                let mut ways = VecDeque::from([vec![next]]);
                while let Some(mut way) = ways.pop_front() {
                    let last = way[way.len() - 1];
                    if last == start {
                        let first = (0..way.len()).min_by_key(|&index| way[index]).unwrap();
                        way.rotate_left(first);
                        let files = way.iter().chain(&way[..1]).map(|module| self.file(module));
                        circles.insert(Vec::from_iter(files).join(" -> "));
                        break;
                    }
                    let onward = imports[last].iter().filter(|&&to| {
                        to.starts_with(parent) && to.len() > shared && seen.insert(to)
                    });
                    ways.extend(onward.map(|&to| [&way[..], &[to]].concat()));
                }
            }
        }
        Vec::from_iter(circles)
    }
}

#[test]
fn no_files_import_one_another_in_a_circle() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("crates")).unwrap() {
        let folder = entry.unwrap().path();
        let (read, name) = (Crate::read(&folder.join("src")), folder.display());
        let has_import = read.imports().values().any(|own| !own.is_empty());
        // The two files of `wire` have nothing to do with each other.
        assert!(has_import || folder.ends_with("wire"), "no import seen in {name}");
        let circles = read.circles();
        assert!(circles.is_empty(), "circles in {name}:\n{}", circles.join("\n"));
    }
}

/// The circles of a crate in which `a.rs` imports `b/c.rs`, and `b/c.rs` has this text too.
fn circles_with(text: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("b")).unwrap();
    for (name, content) in [
        ("lib.rs", "mod a; mod b; mod e; pub use a::A as Renamed; pub use b::*; pub struct Root;"),
        ("a.rs", "use crate::C; pub struct A(C); #[macro_export] macro_rules! shout { () => {} }"),
        ("b/mod.rs", "mod c; mod d; pub use c::C; pub struct B(C, d::D);"),
        ("b/c.rs", &format!("pub struct C; {text}")),
        ("b/d.rs", "pub struct D(super::C);"),
        ("e.rs", "pub struct E(crate::Renamed);"),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    Crate::read(folder.path()).circles()
}

#[test]
fn a_planted_circle_is_found_however_it_is_spelt() {
    for text in [
        "use crate::a::A;",
        "use super::super::a::A;",
        "use crate::{Root, a::{self, A as Other}};",
        "use crate::Renamed;",
        "use crate::a::*;",
        "use crate::*; fn f(_: Renamed) {}",
        "use crate::a; fn f(_: a::A) {}",
        "fn f() { let _ = vec![crate::a::A::new()]; }",
        "fn f(_: crate::Renamed) {}",
        "crate::shout!();",
        "mod inner { use super::super::super::a::A; }",
    ] {
        assert_eq!(circles_with(text), ["a.rs -> b/c.rs -> a.rs"], "{text}");
    }
    assert_eq!(circles_with("use crate::e::E;"), ["a.rs -> b/c.rs -> e.rs -> a.rs"]);
    assert_eq!(circles_with("use super::d::D;"), ["b/c.rs -> b/d.rs -> b/c.rs"]);
}

#[test]
fn parents_comments_and_strings_make_no_circle() {
    for text in [
        "use super::B;",
        "use crate::Root;",
        "use std::a::A;",
        "/// [`crate::a::A`]\nconst TEXT: &str = \"crate::a::A\"; // crate::a::A",
    ] {
        assert_eq!(circles_with(text), [""; 0], "{text}");
    }
}

/// A program can use a hidden item all the same, so what is not to last should not be exported.
#[test]
fn few_items_are_hidden() {
    let sources = files_below(&in_project("crates"));
    let hidden =
        |file| fs::read_to_string(file).unwrap_or_default().matches("#[doc(hidden)]").count();
    let count: usize = sources.into_iter().map(hidden).sum();
    assert!((1..=25).contains(&count), "{count} items are hidden");
}
