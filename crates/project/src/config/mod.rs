//! `ampersat.toml`: the options that a project repeats.

pub mod amending;
pub mod text;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use ampersat_engine::{Dialect, OptionKind};
use ampersat_reports::unicode_text;
use serde::Deserialize;

use crate::{Failure, Selection, Settings};

pub const FILE_NAME: &str = "ampersat.toml";
pub(crate) const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "an unknown key, or a value that is not true, false, a text or a list of texts"
)]
enum Setting {
    Flag(bool),
    One(String),
    Many(Vec<String>),
}

/// Most code pages are known by a number, which needs no quotes.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a name in quotes, or a number")]
enum Name {
    Text(String),
    Number(u32),
}

impl Name {
    fn into_text(self) -> String {
        match self {
            Name::Text(text) => text,
            Name::Number(number) => number.to_string(),
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(untagged, expecting = "a text, or a list of texts")]
enum Texts {
    One(String),
    Many(Vec<String>),
    #[default]
    #[serde(skip)]
    None,
}

impl Texts {
    fn each<T>(self, read: impl Fn(&str) -> Result<T, String>) -> Result<Vec<T>, String> {
        match self {
            Texts::One(text) => Ok(vec![read(&text)?]),
            Texts::Many(texts) => texts.iter().map(|text| read(text)).collect(),
            Texts::None => Ok(Vec::new()),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct File {
    dialect: Option<String>,
    codepage: Option<Name>,
    encoding: Option<Name>,
    records: Option<String>,
    output_encoding: Option<Name>,
    output_records: Option<String>,
    now: Option<String>,
    max_steps: Option<u64>,
    max_memory: Option<usize>,
    max_file_size: Option<usize>,
    #[serde(default)]
    set: Vec<String>,
    #[serde(default)]
    exclude: Texts,
    #[serde(default)]
    deny: Texts,
    #[serde(default)]
    allow: Texts,
    lint: Option<bool>,
    snapshots: Option<String>,
    #[serde(default, rename = "override")]
    overrides: Vec<File>,
    /// Only an override has them.
    files: Option<Texts>,
    /// `version`, and a table for each dialect.
    #[serde(flatten)]
    rest: toml::Table,
}

/// The nearest configuration in a folder or above it, as a path that is relative if `folder` is.
pub(crate) fn find(folder: &Path) -> Option<PathBuf> {
    let real = Path::new(".").join(folder).canonicalize().ok()?;
    let levels = real.ancestors().position(|folder| folder.join(FILE_NAME).is_file())?;
    let mut found = folder.to_owned();
    for _ in 0..levels {
        match found.file_name().is_some() && !found.is_symlink() {
            true => drop(found.pop()),
            false => found.push(".."),
        }
    }
    Some(found.join(FILE_NAME))
}

fn parsed<T: FromStr<Err: Display>>(key: &str, text: Option<String>) -> Result<Option<T>, String> {
    text.map(|text| text.parse().map_err(|error| format!("{key}: {error}"))).transpose()
}

pub(crate) fn read(path: &Path, bytes: &[u8], dialects: &[Dialect]) -> Result<Settings, Failure> {
    let folder = path.parent().unwrap_or(Path::new(""));
    unicode_text(bytes)
        .ok_or_else(|| "this is not Unicode text; save it as UTF-8".to_owned())
        .and_then(|text| parse(&text, folder, dialects))
        .map_err(|cause| Failure::Usage(format!("{}: {cause}", path.display())))
}

fn parse(text: &str, folder: &Path, dialects: &[Dialect]) -> Result<Settings, String> {
    let place = |error: toml::de::Error| {
        let line = |span: Range<usize>| 1 + text[..span.start].matches('\n').count();
        let place = error.span().map(|span| format!("line {}: ", line(span)));
        place.unwrap_or_default() + error.message()
    };
    let version = toml::from_str::<toml::Table>(text).map_err(place)?.remove("version");
    if version.is_some_and(|version| version.as_integer() != Some(VERSION.into())) {
        return Err(format!("this release reads only version = {VERSION}"));
    }
    let mut file: File = toml::from_str(text).map_err(place)?;
    file.rest.remove("version");
    if file.files.is_some() {
        return Err("`files` belongs under [[override]]".to_owned());
    }
    settings_of(file, folder, dialects)
}

fn override_of(
    mut table: File,
    folder: &Path,
    dialects: &[Dialect],
) -> Result<(Vec<Selection>, Settings), String> {
    let files = table.files.take().ok_or("it needs `files`, a list of patterns")?;
    if !table.overrides.is_empty() || !matches!(table.exclude, Texts::None) {
        return Err("`exclude` and `override` belong at the top".to_owned());
    }
    // A dialect's key needs no table of its own here.
    for (key, value) in table.rest.clone() {
        for owner in dialects.iter().filter(|one| one.options().iter().any(|it| it.name == key)) {
            table.rest.remove(&key);
            let own = table.rest.entry(owner.name()).or_insert(toml::Table::new().into());
            own.as_table_mut().map(|own| own.insert(key.clone(), value.clone()));
        }
    }
    Ok((files.each(|text| Selection::new(text, folder))?, settings_of(table, folder, dialects)?))
}

fn settings_of(file: File, folder: &Path, dialects: &[Dialect]) -> Result<Settings, String> {
    let is_known =
        |name: &&String| dialects.iter().any(|one| one.name().eq_ignore_ascii_case(name));
    if let Some(name) = file.dialect.as_ref().filter(|name| !is_known(name)) {
        let names = Vec::from_iter(dialects.iter().map(Dialect::name)).join(", ");
        return Err(format!("unknown dialect `{name}`; there are {names}"));
    }
    let overrides = file.overrides.into_iter().zip(1..).map(|(table, number)| {
        override_of(table, folder, dialects)
            .map_err(|cause| format!("[[override]] number {number}: {cause}"))
    });
    let mut settings = Settings {
        exclude: file.exclude.each(|text| Selection::new(text, folder))?,
        deny: file.deny.each(|code| Settings::code("deny", code, dialects))?,
        allow: file.allow.each(|code| Settings::code("allow", code, dialects))?,
        snapshots: file.snapshots.map(|below| (folder.join(below), folder.to_owned())),
        overrides: overrides.collect::<Result<_, _>>()?,
        dialect: file.dialect,
        set: file.set,
        now: parsed("now", file.now)?,
        codepage: parsed("codepage", file.codepage.map(Name::into_text))?,
        encoding: parsed("encoding", file.encoding.map(Name::into_text))?,
        records: parsed("records", file.records)?,
        output_encoding: parsed("output-encoding", file.output_encoding.map(Name::into_text))?,
        output_records: parsed("output-records", file.output_records)?,
        lint: file.lint,
        max_steps: file.max_steps,
        max_memory: file.max_memory,
        max_file_size: file.max_file_size,
        ..Settings::default()
    };
    for (name, table) in file.rest {
        let owner = dialects
            .iter()
            .find(|dialect| dialect.options().iter().any(|option| option.name == name));
        match (dialects.iter().find(|dialect| dialect.name() == name), owner) {
            (Some(dialect), _) => {
                let table = table
                    .try_into()
                    .map_err(|error: toml::de::Error| format!("[{name}]: {}", error.message()))?;
                add_table(&mut settings, dialect, table, folder)?;
            }
            (None, Some(owner)) => {
                return Err(format!("`{name}` belongs under [{}]", owner.name()));
            }
            // It may be for a program that has other dialects.
            (None, None) if table.is_table() && dialects != ampersat_engine::DIALECTS => {}
            (None, None) => return Err(format!("unknown key `{name}`")),
        }
    }
    Ok(settings)
}

fn add_table(
    settings: &mut Settings,
    dialect: &Dialect,
    table: BTreeMap<String, Setting>,
    folder: &Path,
) -> Result<(), String> {
    for (key, setting) in table {
        let Some(option) = dialect.options().iter().find(|option| option.name == key) else {
            let known = Vec::from_iter(dialect.options().iter().map(|option| option.name));
            let (table, known) = (dialect.name(), known.join(", "));
            return Err(format!("unknown key `{key}` under [{table}]; it takes {known}"));
        };
        let values = match (option.kind, setting) {
            (OptionKind::Flag, Setting::Flag(on)) => vec![on.to_string()],
            (OptionKind::Flag, _) => return Err(format!("`{key}` is true or false")),
            (_, Setting::One(value)) => vec![value],
            (OptionKind::Text, _) | (_, Setting::Flag(_)) => {
                return Err(format!("`{key}` takes a text"));
            }
            (_, Setting::Many(values)) => values,
        };
        for mut value in values {
            if option.kind == OptionKind::Libraries {
                value = folder.join(value).to_string_lossy().into_owned();
            }
            settings.options.push((*dialect, option.name, value));
        }
    }
    Ok(())
}
