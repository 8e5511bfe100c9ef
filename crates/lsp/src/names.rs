//! Following a name from one mention to the others, in whatever files they are.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use ampersat_engine::internal::index::{Access, Home, Index, Mention, Sort, Spelling};

use crate::file::File;
use crate::protocol::Reply;
use crate::workspace::Workspace;

/// A block of a file.
#[derive(Clone)]
pub(crate) struct Part {
    pub(crate) file: Rc<File>,
    pub(crate) block: usize,
}

impl Part {
    pub(crate) fn is(&self, other: &Part) -> bool {
        (self.block, &self.file.uri) == (other.block, &other.file.uri)
    }

    pub(crate) fn mentions(&self) -> impl Iterator<Item = &Mention> {
        let index = self.file.index();
        let lines = index.blocks.get(self.block).map_or(0..0, |block| block.lines.clone());
        let line = |mention: &Mention| index.statements[mention.statement].lines.start;
        let [start, end] =
            [lines.start, lines.end].map(|at| index.mentions.partition_point(|one| line(one) < at));
        // The name of a procedure may stand in the block around it, and a label in one within.
        index.mentions[start..end.max(start)].iter().filter(move |one| {
            index.block_of(one) == self.block || one.home == Home::Block(self.block)
        })
    }

    /// The mentions of the members that become a part of it.
    pub(crate) fn inclusions(&self) -> impl Iterator<Item = &Mention> {
        self.mentions().filter(|one| (one.sort, one.access) == (Sort::Member, Access::Read))
    }
}

/// The mentions of one name in one file, by their numbers.
pub(crate) struct Occurrences {
    pub(crate) file: Rc<File>,
    numbers: Vec<usize>,
}

impl Occurrences {
    pub(crate) fn mentions(&self) -> impl Iterator<Item = &Mention> + Clone {
        self.numbers.iter().map(|&number| &self.file.index().mentions[number])
    }
}

/// How far the search for a name goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// The files that run together with the one where it was met.
    Programs,
    /// Also the sources of the workspace that have the name in one piece.
    Workspace,
    /// Also those that split it over two records, which takes far longer.
    Everything,
}

/// What a mention stands for.
pub(crate) struct Name<'a> {
    workspace: &'a Workspace,
    /// Where it was met.
    pub(crate) file: Rc<File>,
    pub(crate) text: Box<str>,
    pub(crate) sort: Sort,
    /// Its block and the members that are joined with that. It has none if it holds in a whole run.
    pub(crate) parts: Vec<Part>,
}

fn is_declaration(mention: &Mention, name: &str, sort: Sort) -> bool {
    (mention.sort, mention.access, &*mention.name) == (sort, Access::Declared, name)
        && mention.spelling != Spelling::Made
}

fn is_variable(sort: Sort) -> bool {
    matches!(sort, Sort::Variable | Sort::Parameter)
}

/// The block that a routine's name leads to. Of several, it is the last to start before `line`.
fn block_named(index: &Index, name: &str, line: usize) -> Option<usize> {
    let has_name = |&block: &usize| {
        index.blocks[block].name.is_some_and(|at| *index.mentions[at].name == *name)
    };
    let mut named = (0..index.blocks.len()).filter(has_name);
    let before = named.clone().rfind(|&block| index.blocks[block].lines.start <= line);
    before.or_else(|| named.next())
}

impl Workspace {
    /// A block, and the open code of the members that it includes at any depth.
    pub(crate) fn with_included(&self, context: &Rc<File>, part: Part) -> Vec<Part> {
        let mut seen =
            HashSet::<String>::from_iter((part.block == 0).then(|| part.file.uri.clone()));
        let (mut parts, mut asked, mut next) = (vec![part], HashSet::new(), 0);
        while let Some(part) = parts.get(next).cloned() {
            for member in part.inclusions().filter(|member| asked.insert(member.name.clone())) {
                let found = self.member(context, &member.name, false);
                let found = found.map(|(file, _)| Part { file, block: 0 });
                parts.extend(found.filter(|new| seen.insert(new.file.uri.clone())));
            }
            next += 1;
        }
        parts
    }

    /// The macro or procedure that a name calls in a line of a file.
    pub(crate) fn routine(&self, file: &Rc<File>, name: &str, line: usize) -> Option<Part> {
        let within = |file: &Rc<File>, line| {
            Some(Part { block: block_named(file.index(), name, line)?, file: file.clone() })
        };
        let included = || {
            let parts = self.with_included(file, Part { file: file.clone(), block: 0 });
            parts[1..].iter().find_map(|part| within(&part.file, 0))
        };
        let in_library = || {
            let (member, line) = self.member(file, name, true)?;
            // The members of a deck are in one file, and a procedure is its whole file.
            let index = member.index();
            let is_own = |&block: &usize| index.blocks[block].lines.start >= line;
            let own = (1..index.blocks.len()).find(is_own).filter(|_| file.has_libraries());
            let own = own.and_then(|first| within(&member, index.blocks[first].lines.start));
            own.or((!file.has_libraries()).then_some(Part { file: member, block: 0 }))
        };
        let elsewhere = || self.family(file).ok()?.iter().find_map(|other| within(other, 0));
        within(file, line).or_else(included).or_else(in_library).or_else(elsewhere)
    }

    /// A file, then the programs that read it, and all that any of them reads.
    pub(crate) fn family(&self, file: &Rc<File>) -> Reply<Vec<Rc<File>>> {
        let mut family = vec![file.clone()];
        let own = (0..file.index().blocks.len()).map(|block| Part { file: file.clone(), block });
        family.extend(own.flat_map(|part| self.with_included(file, part)).map(|part| part.file));
        for program in self.programs(file)? {
            let Ok(verdict) = self.verdict(&program) else { continue };
            family.push(program.clone());
            family
                .extend(verdict.members.iter().filter_map(|one| self.source(&program, &one.file)));
            let called = program.index().mentions.iter().filter(|one| {
                (one.sort, one.access) == (Sort::Member, Access::Called)
                    && one.spelling != Spelling::Made
            });
            let called = HashSet::<&str>::from_iter(called.map(|one| &*one.name));
            family.extend(
                called.into_iter().filter_map(|name| Some(self.member(&program, name, true)?.0)),
            );
        }
        let mut seen = HashSet::new();
        family.retain(|file| seen.insert(file.uri.clone()));
        Ok(family)
    }
}

impl<'a> Name<'a> {
    /// There is none for a name that substitution makes, or a keyword of an unknown macro.
    pub(crate) fn of(
        workspace: &'a Workspace,
        file: &Rc<File>,
        mention: &Mention,
    ) -> Option<Name<'a>> {
        (mention.spelling != Spelling::Made).then_some(())?;
        let (text, sort) = (mention.name.clone(), mention.sort);
        let mut name = Name { workspace, file: file.clone(), text, sort, parts: Vec::new() };
        let part = match &mention.home {
            Home::Global => return Some(name),
            &Home::Block(block) => Part { file: file.clone(), block },
            Home::Callee(callee) => workspace.routine(file, callee, mention.start.line)?,
        };
        name.parts = workspace.with_included(file, part.clone());
        if part.block == 0 && part.file.may_be_copied() {
            name.add_includers(&part);
        }
        let own = || name.parts.iter().flat_map(Part::mentions).filter(|one| name.is_spelt_by(one));
        let is_parameter = own().any(|one| is_declaration(one, &name.text, Sort::Parameter));
        let is_global = own().any(|one| one.home == Home::Global);
        match () {
            () if is_parameter => name.sort = Sort::Parameter,
            () if is_global => name.parts.clear(),
            () => {}
        }
        Some(name)
    }

    /// The name that has another text in the same place.
    pub(crate) fn spelt(&self, text: &str) -> Name<'a> {
        Name { text: text.into(), file: self.file.clone(), parts: self.parts.clone(), ..*self }
    }

    /// Joins a member with the blocks that include it in the open programs.
    fn add_includers(&mut self, member: &Part) {
        for file in self.workspace.family(&member.file).unwrap_or_default() {
            for block in 0..file.index().blocks.len() {
                let joined =
                    self.workspace.with_included(&file, Part { file: file.clone(), block });
                if joined.iter().any(|part| part.is(member)) {
                    let new =
                        joined.into_iter().filter(|new| !self.parts.iter().any(|it| it.is(new)));
                    self.parts.extend(Vec::from_iter(new));
                }
            }
        }
    }

    fn is_spelt_by(&self, mention: &Mention) -> bool {
        mention.name == self.text
            && mention.spelling != Spelling::Made
            && (mention.sort == self.sort || is_variable(mention.sort) && is_variable(self.sort))
            && !matches!(mention.home, Home::Callee(_))
    }

    /// Whether a member that a block includes declares the name as a global.
    fn is_global_in(&self, part: Part) -> bool {
        let parts = self.workspace.with_included(&self.file, part);
        parts[1..]
            .iter()
            .flat_map(Part::mentions)
            .any(|one| self.is_spelt_by(one) && one.home == Home::Global)
    }

    /// The mentions in one file that mean it.
    pub(crate) fn in_file(&self, file: &Rc<File>) -> Occurrences {
        let mut known = HashMap::new();
        // To look up every macro that has such a keyword would read them all.
        let macro_name =
            self.parts.first().filter(|part| part.file.has_libraries()).and_then(|part| {
                let index = part.file.index();
                Some(index.mentions[index.blocks.get(part.block)?.name?].name.clone())
            });
        let is_meant = |home: &Home, line| match home {
            Home::Global => self.parts.is_empty(),
            &Home::Block(block) if self.parts.is_empty() => {
                self.sort == Sort::Variable && self.is_global_in(Part { file: file.clone(), block })
            }
            &Home::Block(block) => {
                self.parts.iter().any(|part| part.is(&Part { file: file.clone(), block }))
            }
            Home::Callee(callee) if macro_name.as_ref().is_some_and(|own| own != callee) => false,
            Home::Callee(callee) => {
                let routine = self.workspace.routine(file, callee, line);
                routine.is_some_and(|routine| self.parts.iter().any(|part| part.is(&routine)))
            }
        };
        let mentions = file.index().mentions.iter().enumerate().filter(|(_, one)| {
            let is_keyword = matches!(one.home, Home::Callee(_)) && self.sort == Sort::Parameter;
            (self.is_spelt_by(one) || is_keyword && one.name == self.text)
                && *known.entry(&one.home).or_insert_with(|| is_meant(&one.home, one.start.line))
        });
        Occurrences { numbers: mentions.map(|(number, _)| number).collect(), file: file.clone() }
    }

    /// The routine that it names, or whose parameter it is.
    pub(crate) fn routine(&self) -> Option<Part> {
        match self.sort {
            Sort::Routine => self.workspace.routine(&self.file, &self.text, usize::MAX),
            Sort::Parameter => self
                .parts
                .iter()
                .find(|part| {
                    part.mentions().any(|one| is_declaration(one, &self.text, Sort::Parameter))
                })
                .cloned(),
            _ => None,
        }
    }

    /// Whether programs may have it that are not open, and share nothing else with this one.
    pub(crate) fn is_public(&self, found: &[Occurrences]) -> bool {
        let is_shared =
            |part: Part| part.block == 0 || part.file.is_member() || part.file.uri != self.file.uri;
        match self.sort {
            Sort::Member => true,
            Sort::Parameter => self.routine().is_some_and(is_shared),
            Sort::Routine => self.file.has_libraries() && self.routine().is_none_or(is_shared),
            Sort::Variable if self.parts.is_empty() => found.iter().any(|one| one.file.is_member()),
            Sort::Symbol => self.file.is_member(),
            _ => false,
        }
    }

    /// Adds the members that use a global which the block around them has declared.
    fn add_included(&self, found: &mut Vec<Occurrences>) {
        let blocks = found.iter().flat_map(|one @ Occurrences { file, .. }| {
            let blocks = BTreeSet::from_iter(one.mentions().map(|it| file.index().block_of(it)));
            blocks.into_iter().map(|block| Part { file: file.clone(), block })
        });
        let parts =
            Vec::from_iter(blocks.flat_map(|part| self.workspace.with_included(&self.file, part)));
        let mut seen = HashSet::<String>::from_iter(found.iter().map(|one| one.file.uri.clone()));
        for part in parts.into_iter().filter(|part| seen.insert(part.file.uri.clone())) {
            let own =
                Name { parts: vec![part.clone()], ..self.spelt(&self.text) }.in_file(&part.file);
            found.extend((!own.numbers.is_empty()).then_some(own));
        }
    }

    /// Its mentions, first those in the file where it was met.
    pub(crate) fn occurrences(&self, extent: Extent) -> Reply<Vec<Occurrences>> {
        let mut files = vec![self.file.clone()];
        files.extend(self.parts.iter().map(|part| part.file.clone()));
        if self.parts.is_empty() || self.sort == Sort::Parameter {
            files.extend(self.workspace.family(&self.file)?);
        }
        let mut seen = HashSet::new();
        let mut look = |files: Vec<Rc<File>>| {
            let new = files.into_iter().filter(|file| seen.insert(file.uri.clone()));
            Vec::from_iter(
                new.map(|file| self.in_file(&file)).filter(|one| !one.numbers.is_empty()),
            )
        };
        let mut found = look(files);
        if extent >= Extent::Workspace && self.is_public(&found) {
            let (text, bare) = (&self.text, self.text.trim_start_matches('&'));
            let word = if extent == Extent::Workspace { bare } else { "" };
            let has_name = |index: &Index| index.mentions.iter().any(|one| one.name == *text);
            let mut files = self.workspace.search(Some(&self.file), word, usize::MAX, has_name)?;
            // Another program may have a macro of its own under the name.
            let own = self.routine().filter(|_| self.sort == Sort::Routine);
            files.retain(|file| {
                let other = || self.workspace.routine(file, text, usize::MAX);
                file.has_libraries() == self.file.has_libraries()
                    && own.as_ref().is_none_or(|own| {
                        other().is_none_or(|other| other.file.uri == own.file.uri)
                    })
            });
            found.extend(look(files));
        }
        if self.sort == Sort::Variable && self.parts.is_empty() {
            self.add_included(&mut found);
        }
        Ok(found)
    }
}
