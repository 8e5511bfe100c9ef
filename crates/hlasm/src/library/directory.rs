//! What one library holds. That depends on no run, so runs whose hosts share what they read share
//! it too.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ampersat_archive::deck::{Deck, Records, unescaped};
use ampersat_archive::{Archive, Refusal, is_binary};
use ampersat_core::{Context, Footprint, Prepared, inner};
use foldhash::HashMap;

use crate::source::alphabet::Alphabet;
use crate::source::key::Key;
use crate::source::record::Place;

/// The entry of a member, with its path.
const MEMBER_BYTES: usize = 256;

pub(super) enum Member {
    /// Paths, or names in the library's archive.
    Files(Vec<PathBuf>),
    /// Lines of the library's deck.
    InDeck(Records),
    /// What the running job has written.
    InJob(Place),
}

#[derive(Default)]
pub(super) struct Directory {
    pub(super) members: HashMap<Key, Member>,
    pub(super) archive: Option<Arc<Archive>>,
    pub(super) deck: Arc<Prepared>,
    /// Why it has no members, or not all.
    pub(super) complaint: Option<String>,
}

impl Footprint for Directory {
    fn footprint(&self) -> usize {
        let archived = self.archive.iter().flat_map(|archive| archive.members());
        let archived: usize = archived.filter_map(|(_, one)| Some(one.content().ok()?.len())).sum();
        MEMBER_BYTES * self.members.len() + self.deck.footprint() + archived
    }
}

impl Directory {
    pub(super) fn shared(name: &str, alphabet: Alphabet, cx: &mut Context) -> Arc<Directory> {
        cx.host().note_library(Path::new(name));
        inner::shared(cx, Path::new(name), |cx| Directory::read(name, alphabet, cx))
    }

    /// Takes the members of a deck, and says which of its cards are not carried out.
    fn add_deck(&mut self, Deck { parts, faults, .. }: Deck, alphabet: Alphabet) -> Option<String> {
        let made = parts.into_iter().filter_map(|part| Some((part.name, part.records?)));
        self.members
            .extend(made.map(|(name, at)| (alphabet.operation_key(&name), Member::InDeck(at))));
        let (line, fault) = faults.first()?;
        let others = if faults.len() > 1 {
            format!(", the first of {}", faults.len())
        } else {
            String::new()
        };
        Some(format!("has a fault in line {}{others}: {fault}", line + 1))
    }

    /// The bytes of a file, if the library is an archive.
    pub(super) fn archived(&self, file: &Path) -> Option<Vec<u8>> {
        Some(self.archive.as_ref()?.get(&file.to_string_lossy())?.content().ok()?.to_vec())
    }

    fn read(name: &str, alphabet: Alphabet, cx: &mut Context) -> Directory {
        let (path, mut directory) = (Path::new(name), Directory::default());
        let filled = match cx.host().list_library(path) {
            Err(error) if error.kind() == io::ErrorKind::NotADirectory => {
                directory.read_file(name, alphabet, cx)
            }
            listed => listed.map(|files| {
                directory.members.reserve(files.len());
                for file in files.iter().filter(|file| !file.starts_with('.')) {
                    let mut whole = PathBuf::with_capacity(name.len() + 1 + file.len());
                    whole.extend([name, file]);
                    directory.add_file(file, whole, alphabet);
                }
                for member in directory.members.values_mut() {
                    if let Member::Files(files) = member {
                        files.sort_unstable();
                    }
                }
                None
            }),
        };
        directory.complaint = match filled {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Some("does not exist".into()),
            Err(error) => Some(format!("cannot be read: {error}")),
            Ok(None) if directory.members.is_empty() => {
                Some("is empty: it has no member files, and no `./ ADD NAME=` lines".to_owned())
            }
            Ok(complaint) => complaint,
        };
        directory
    }

    /// Takes the members of an archive or a deck, and says what is refused.
    fn read_file(
        &mut self,
        name: &str,
        alphabet: Alphabet,
        cx: &mut Context,
    ) -> io::Result<Option<String>> {
        let limit = cx.options().limits.file_size;
        let bytes = cx.host().peek_library(Path::new(name), limit)?;
        match Archive::open(&bytes, limit) {
            Ok(Some(archive)) if is_binary(&bytes) => {
                Ok(self.add_archive(&Arc::new(archive), alphabet))
            }
            Err(refusal) if is_binary(&bytes) || matches!(refusal, Refusal::Unsupported { .. }) => {
                Ok(Some(refusal.to_string()))
            }
            // The members of a deck are read where they stand, so that places are in its file.
            _ => {
                let Prepared { lines, doubt } =
                    inner::prepare(cx, bytes).map_err(io::Error::other)?;
                let complaint = self.add_deck(Deck::of(&lines), alphabet);
                self.deck = Arc::new(Prepared { lines: unescaped(&lines).unwrap_or(lines), doubt });
                Ok(complaint)
            }
        }
    }

    fn add_file(&mut self, name: &str, file: PathBuf, alphabet: Alphabet) {
        let member = alphabet.operation_key(name.split('.').next().unwrap_or_default());
        let entry =
            self.members.entry(member).or_insert_with(|| Member::Files(Vec::with_capacity(1)));
        if let Member::Files(files) = entry {
            files.push(file);
        }
    }

    /// Takes the members of an archive, and says which are refused. An outer member hides those
    /// of inner archives, and a deck is itself a member only if no other has its name.
    fn add_archive(&mut self, archive: &Arc<Archive>, alphabet: Alphabet) -> Option<String> {
        let level = |member: &ampersat_archive::Member| (member.is_archive(), member.depth());
        let mut members: Vec<_> = archive.members().collect();
        members.sort_by_key(|(_, member)| level(member));
        let mut refused = Vec::new();
        for equals in members.chunk_by(|one, next| level(one.1) == level(next.1)) {
            let mut new = Directory::default();
            for &(name, member) in equals {
                let file = name.rsplit('/').next().unwrap_or_default();
                match member.content() {
                    Ok(bytes) if ampersat_archive::is_binary(bytes) => {}
                    Ok(_) => new.add_file(file, name.into(), alphabet),
                    Err(refusal) => refused.push((name, refusal)),
                }
            }
            for (name, member) in new.members {
                self.members.entry(name).or_insert(member);
            }
        }
        self.archive = Some(archive.clone());
        let (name, refusal) = refused.first()?;
        Some(format!("is read without {} of its files: {name} {refusal}", refused.len()))
    }
}
