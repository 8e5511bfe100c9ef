//! Finding which libraries an estate needs, and in which order.
//!
//! Libraries are added as runs ask for their members. Where two have a member, runs decide again:
//! a library moves ahead of another if that leaves more programs clean.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet};
use std::path::PathBuf;

use ampersat_engine::Missing;
use ampersat_engine::internal::Role;

use crate::estate::{Fate, Standing};

/// A library is tried in a new place at most this often in all.
const MOST_TRIALS: usize = 40;
/// A trial starts with this many of the programs that hope to gain by it.
const HOPEFUL_TRIED: usize = 12;
/// It is decided by this many of the programs that it affects.
const AFFECTED_TRIED: usize = 150;
/// A run costs in proportion to its libraries. So it gets this many from the head of the order,
/// and about as many of the rest, among them all that have something for it.
const LIBRARIES_GIVEN: usize = 32;

/// The folders and archives that could be libraries, and what each holds.
#[derive(Default)]
pub(crate) struct Stock {
    pub(crate) libraries: Vec<PathBuf>,
    /// For each member's name, the libraries that have a file of it, and what that is.
    holders: HashMap<String, Vec<(usize, Option<Role>)>>,
}

impl Stock {
    /// The files of one library need not come together.
    pub(crate) fn of<'a>(
        files: impl Iterator<Item = (&'a std::path::Path, String, Option<Role>)>,
    ) -> Stock {
        let (mut stock, mut indices) = (Stock::default(), HashMap::new());
        for (library, name, role) in files {
            let index = *indices.entry(library).or_insert_with(|| {
                stock.libraries.push(library.to_owned());
                stock.libraries.len() - 1
            });
            stock.holders.entry(name).or_default().push((index, role));
        }
        stock
    }

    fn holders(&self, name: &str) -> &[(usize, Option<Role>)] {
        self.holders.get(name).map_or(&[], Vec::as_slice)
    }

    fn suppliers(&self, name: &str, is_called: bool) -> BTreeSet<usize> {
        let holders = self.holders(name).iter();
        holders.filter(|(_, role)| Role::supplies(*role, is_called)).map(|one| one.0).collect()
    }
}

/// Tells where a search in one order finds each name.
struct Finder<'a> {
    stock: &'a Stock,
    /// Each library's place in the order.
    places: HashMap<usize, usize>,
    known: HashMap<String, Option<usize>>,
}

impl<'a> Finder<'a> {
    fn new(stock: &'a Stock, order: &[usize]) -> Finder<'a> {
        Finder { stock, places: order.iter().copied().zip(0..).collect(), known: HashMap::new() }
    }

    fn library_of(&mut self, name: &str) -> Option<usize> {
        if let Some(&known) = self.known.get(name) {
            return known;
        }
        let holders = self.stock.holders(name).iter().map(|&(library, _)| library);
        let searched = holders.filter(|library| self.places.contains_key(library));
        let first = searched.min_by_key(|library| self.places[library]);
        *self.known.entry(name.to_owned()).or_insert(first)
    }

    /// The libraries that have what a run looked for.
    fn libraries_of(&mut self, fate: &Fate) -> BTreeSet<usize> {
        names(fate).filter_map(|name| self.library_of(name)).collect()
    }
}

/// Runs the programs of these indices with the libraries of those.
pub(crate) type Runner<'a> = &'a dyn Fn(&[usize], &[usize]) -> Vec<Fate>;

/// The names that a run looked for, found or not.
fn names(fate: &Fate) -> impl Iterator<Item = &str> {
    fate.checked().into_iter().flat_map(|checked| {
        let read = checked.members.iter().map(|member| member.name.as_str());
        read.chain(checked.missing().map(|missing| missing.name.as_str()))
    })
}

/// At most `most` of the programs, evenly spread.
fn sample(programs: &[usize], most: usize) -> Vec<usize> {
    programs.iter().copied().step_by(programs.len().div_ceil(most).max(1)).collect()
}

/// Whether a run has found a file for a macro that it calls, and that was no macro.
fn is_misled(fate: &Fate) -> bool {
    fate.checked().is_some_and(|checked| {
        checked.missing().any(|lacked| checked.members.iter().any(|read| read.name == lacked.name))
    })
}

/// More is better. A clean program outweighs several that are only spared their faults.
fn worth(fate: &Fate) -> usize {
    match fate.standing() {
        Some(Standing::Clean | Standing::Partial) => 8,
        Some(Standing::Lacking) if !is_misled(fate) => 1,
        _ => 0,
    }
}

pub(crate) struct Search<'a> {
    stock: &'a Stock,
    run: Runner<'a>,
    order: Vec<usize>,
    /// What each program gives under `order`, or if it is `stale`, under an earlier one.
    fates: Vec<Fate>,
    stale: BTreeSet<usize>,
}

impl<'a> Search<'a> {
    /// `fates` is what the programs give without any library.
    pub(crate) fn new(stock: &'a Stock, fates: Vec<Fate>, run: Runner<'a>) -> Search<'a> {
        Search { stock, run, order: Vec::new(), fates, stale: BTreeSet::new() }
    }

    /// What the programs give under an order. One that looks for a name in a library that it was
    /// not given runs again.
    fn results(&self, programs: &[usize], order: &[usize]) -> Vec<Fate> {
        let mut finder = Finder::new(self.stock, order);
        let with_needs = |&program: &usize| (program, finder.libraries_of(&self.fates[program]));
        let mut waiting: Vec<_> = programs.iter().rev().map(with_needs).collect();
        let mut results = HashMap::new();
        while !waiting.is_empty() {
            let mut given: BTreeSet<usize> = order.iter().copied().take(LIBRARIES_GIVEN).collect();
            let mut batch = Vec::new();
            while given.len() <= 2 * LIBRARIES_GIVEN
                && let Some((program, needs)) = waiting.pop()
            {
                given.extend(&needs);
                batch.push((program, needs));
            }
            let mut libraries = Vec::from_iter(given.iter().copied());
            libraries.sort_by_key(|library| finder.places[library]);
            let programs: Vec<usize> = batch.iter().map(|&(program, _)| program).collect();
            for ((program, mut needs), fate) in
                batch.into_iter().zip((self.run)(&programs, &libraries))
            {
                needs.extend(finder.libraries_of(&fate));
                match needs.is_subset(&given) {
                    true => drop(results.insert(program, fate)),
                    false => waiting.push((program, needs)),
                }
            }
        }
        programs.iter().filter_map(|program| results.remove(program)).collect()
    }

    /// The programs that would find some name elsewhere under another order.
    fn affected(&self, order: &[usize]) -> Vec<usize> {
        let [mut old, mut new] = [&self.order, order].map(|order| Finder::new(self.stock, order));
        let mut has_moved = |name| old.library_of(name) != new.library_of(name);
        (0..self.fates.len()).filter(|&at| names(&self.fates[at]).any(&mut has_moved)).collect()
    }

    fn adopt(&mut self, order: Vec<usize>, programs: &[usize], fates: Vec<Fate>) {
        for (program, fate) in programs.iter().zip(fates) {
            self.fates[*program] = fate;
            self.stale.remove(program);
        }
        self.order = order;
    }

    /// Runs those of the programs again whose results are stale.
    fn refresh(&mut self, programs: &[usize]) {
        let stale: Vec<_> =
            programs.iter().copied().filter(|one| self.stale.contains(one)).collect();
        let fates = self.results(&stale, &self.order);
        self.adopt(self.order.clone(), &stale, fates);
    }

    /// Adds the libraries that have what is missing, first the one that meets most needs.
    fn supply(&mut self) -> bool {
        let mut needs = HashMap::<&Missing, usize>::new();
        let missing = self.fates.iter().filter_map(Fate::checked).flat_map(|one| one.missing());
        missing.for_each(|missing| *needs.entry(missing).or_default() += 1);
        // For each library, the needs that it would meet.
        let mut offers = BTreeMap::<usize, Vec<&Missing>>::new();
        for &missing in needs.keys() {
            for library in self.stock.suppliers(&missing.name, missing.is_called) {
                offers.entry(library).or_default().push(missing);
            }
        }
        let mut order = self.order.clone();
        order.iter().flat_map(|known| offers.get(known)).flatten().for_each(|met| {
            needs.remove(met);
        });
        // A demand only falls, so only that of the leader need be counted anew.
        let mut ranking: BinaryHeap<_> =
            offers.keys().map(|&one| (usize::MAX, Reverse(one))).collect();
        while let Some((counted, Reverse(library))) = ranking.pop() {
            match offers[&library].iter().filter_map(|need| needs.get(need)).sum() {
                0 => {}
                demand if demand < counted => ranking.push((demand, Reverse(library))),
                _ => {
                    order.push(library);
                    offers[&library].iter().for_each(|met| _ = needs.remove(met));
                }
            }
        }
        let has_grown = order.len() > self.order.len();
        let programs = self.affected(&order);
        let fates = self.results(&programs, &order);
        self.adopt(order, &programs, fates);
        has_grown
    }

    /// The library that most failing programs might gain by, the one that hides members of it from
    /// them, and those programs.
    fn best_hope(&self, tried: &HashSet<(usize, usize)>) -> Option<((usize, usize), Vec<usize>)> {
        let mut readers = BTreeMap::<&str, Vec<usize>>::new();
        for (program, fate) in self.fates.iter().enumerate().filter(|(_, fate)| fate.has_failed()) {
            names(fate).for_each(|name| readers.entry(name).or_default().push(program));
        }
        let mut finder = Finder::new(self.stock, &self.order);
        let mut hidden_names = BTreeMap::<(usize, usize), Vec<&str>>::new();
        for &name in readers.keys() {
            let Some(hiding) = finder.library_of(name) else { continue };
            for hidden in self.stock.suppliers(name, false) {
                if hidden != hiding && !tried.contains(&(hidden, hiding)) {
                    hidden_names.entry((hidden, hiding)).or_default().push(name);
                }
            }
        }
        // Many libraries may have copies of the same members, and the first stands for them all.
        let mut seen = HashSet::new();
        let hopes =
            hidden_names.iter().filter(|(_, names)| seen.insert(*names)).map(|(&pair, names)| {
                let programs: BTreeSet<_> = names.iter().flat_map(|name| &readers[name]).collect();
                (pair, Vec::from_iter(programs.into_iter().copied()))
            });
        hopes.min_by_key(|(_, programs)| Reverse(programs.len()))
    }

    fn gains(&self, programs: &[usize], fates: &[Fate]) -> bool {
        let before: usize = programs.iter().map(|&program| worth(&self.fates[program])).sum();
        fates.iter().map(worth).sum::<usize>() > before
    }

    /// Keeps another order if a sample shows it to be better.
    fn try_order(&mut self, order: Vec<usize>, hopeful: &[usize]) {
        let hopeful = sample(hopeful, HOPEFUL_TRIED);
        self.refresh(&hopeful);
        if !self.gains(&hopeful, &self.results(&hopeful, &order)) {
            return;
        }
        let affected = self.affected(&order);
        let programs = sample(&affected, AFFECTED_TRIED);
        self.refresh(&programs);
        let fates = self.results(&programs, &order);
        if self.gains(&programs, &fates) {
            self.stale.extend(affected);
            self.adopt(order, &programs, fates);
        }
    }

    /// Drops each library in which runs find programs in place of members, if more programs lose
    /// by it than gain. A folder of programs that each call the macro of their own name is one.
    fn drop_traps(&mut self) {
        let (mut finder, mut traps) = (Finder::new(self.stock, &self.order), BTreeSet::new());
        for name in self.fates.iter().filter(|fate| fate.has_failed()).flat_map(names) {
            let is_program =
                |&one: &usize| self.stock.holders(name).contains(&(one, Some(Role::Program)));
            traps.extend(finder.library_of(name).filter(is_program));
        }
        for trap in traps.into_iter().take(MOST_TRIALS) {
            let order = Vec::from_iter(self.order.iter().copied().filter(|&one| one != trap));
            let programs = self.affected(&order);
            let fates = self.results(&programs, &order);
            let merit = |fate: &Fate| {
                (worth(fate), Reverse(fate.checked().map(|one| one.missing().count())))
            };
            let changes = programs
                .iter()
                .zip(&fates)
                .map(|(&at, new)| merit(new).cmp(&merit(&self.fates[at])));
            if changes.map(|change| change as isize).sum::<isize>() > 0 {
                self.adopt(order, &programs, fates);
            }
        }
    }

    /// Each library of the best order found, with the number of programs that read from it, and
    /// what each program gives.
    pub(crate) fn finish(mut self) -> (Vec<(usize, usize)>, Vec<Fate>) {
        while self.supply() {}
        let mut tried = HashSet::new();
        while tried.len() < MOST_TRIALS {
            let Some(((hidden, hiding), hopeful)) = self.best_hope(&tried) else { break };
            tried.insert((hidden, hiding));
            let mut order = self.order.clone();
            order.retain(|&library| library != hidden);
            order.insert(order.iter().take_while(|&&other| other != hiding).count(), hidden);
            self.try_order(order, &hopeful);
        }
        self.refresh(&Vec::from_iter(0..self.fates.len()));
        while self.supply() {}
        self.drop_traps();
        let mut readers = HashMap::<usize, usize>::new();
        let mut finder = Finder::new(self.stock, &self.order);
        for library in self.fates.iter().flat_map(|fate| finder.libraries_of(fate)) {
            *readers.entry(library).or_default() += 1;
        }
        let used = self.order.iter().filter_map(|library| Some((*library, *readers.get(library)?)));
        (used.collect(), self.fates)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::path::Path;

    use ampersat_engine::{HLASM, MemoryHost, Options, Report, Session};

    use super::*;
    use crate::estate::Checked;

    /// The libraries that all runs open, when each program has a macro in a folder of its own that
    /// calls one in a further folder.
    fn libraries_opened(programs: usize) -> usize {
        let names: Vec<String> = (0..2 * programs).map(|index| format!("M{index}")).collect();
        let stock = Stock::of(
            names.iter().map(|name| (Path::new(name), name.clone(), Some(Role::Definition))),
        );
        let opened = Cell::new(0);
        let run_one = |program: usize, libraries: &[usize]| {
            let (mut host, mut options) = (MemoryHost::new(), Options::default());
            for &library in libraries {
                let (name, inner) = (&names[library], names.get(library + programs));
                let text =
                    format!(" MACRO\n {name}\n {}\n MEND\n", inner.map_or("ANOP", |inner| inner));
                host = host.with_file(format!("{name}/{name}"), text);
                options = options.with("library", name);
            }
            opened.set(opened.get() + libraries.len());
            let mut session = Session::with(HLASM, options, host).unwrap();
            let report = session.run("", format!(" M{program}\n")).unwrap();
            let Report { diagnostics, members, external, failed, .. } = report;
            let (dialect, role) = (HLASM, Role::Program);
            Fate::Checked(Checked {
                dialect,
                role,
                diagnostics,
                members,
                external,
                uses: Vec::new(),
                failed,
                is_partial: false,
                is_fragment: false,
                note: None,
            })
        };
        let run = |chosen: &[usize], libraries: &[usize]| {
            chosen.iter().map(|&program| run_one(program, libraries)).collect()
        };
        let first = run(&Vec::from_iter(0..programs), &[]);
        let (order, fates) = Search::new(&stock, first, &run).finish();
        assert_eq!(order, Vec::from_iter((0..2 * programs).map(|library| (library, 1))));
        assert!(fates.iter().all(|fate| !fate.has_failed()));
        opened.get()
    }

    #[test]
    fn a_folder_for_each_program_costs_in_proportion() {
        assert!(libraries_opened(1000) <= 13 * libraries_opened(100));
    }
}
