//! The shapes that many messages have in common.

use ampersat_project::Failure;
use serde::{Deserialize, Deserializer, Serialize};
pub(crate) use serde_json::{Value as Json, json};

/// The scheme of the texts that an editor cannot open by itself, such as a member of an archive.
pub(crate) const OWN_SCHEME: &str = "ampersat";

/// Lines count from 0, and characters in units of UTF-16.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub(crate) struct Position {
    #[serde(deserialize_with = "within_bounds")]
    pub(crate) line: usize,
    #[serde(deserialize_with = "within_bounds")]
    pub(crate) character: usize,
}

/// Editors say "the end" with a huge number. One that is bounded can be counted on with.
fn within_bounds<'de, D: Deserializer<'de>>(number: D) -> Result<usize, D::Error> {
    Ok(f64::deserialize(number)?.clamp(0.0, i32::MAX.into()) as usize)
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) struct Range {
    pub(crate) start: Position,
    pub(crate) end: Position,
}

#[derive(Deserialize)]
pub(crate) struct Identifier {
    pub(crate) uri: String,
}

/// A request about a document. Those about a position or a range have that too.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct About {
    pub(crate) text_document: Identifier,
    #[serde(default)]
    pub(crate) position: Position,
    pub(crate) range: Option<Range>,
}

/// Why a request has no answer.
#[derive(Debug)]
pub(crate) enum Refusal {
    NoJson(String),
    NotStarted,
    OutOfTurn(&'static str),
    UnknownMethod(String),
    WrongParameters(String),
    /// In words for the user.
    Because(String),
    /// A later edit has ended the work, or the client no longer wants it.
    Interrupted,
}

impl Refusal {
    pub(crate) fn into_json(self) -> Json {
        let (code, message) = match self {
            Refusal::NoJson(flaw) => (-32700, flaw),
            Refusal::NotStarted => (-32002, "the first request must be initialize".into()),
            Refusal::OutOfTurn(why) => (-32600, why.to_owned()),
            Refusal::UnknownMethod(method) => (-32601, format!("there is no method {method}")),
            Refusal::WrongParameters(flaw) => (-32602, flaw),
            Refusal::Interrupted => (-32801, "the work was given up for a later message".into()),
            Refusal::Because(why) => (-32803, ampersat_engine::printable(&why).into_owned()),
        };
        json!({ "code": code, "message": message })
    }
}

impl From<String> for Refusal {
    fn from(why: String) -> Refusal {
        Refusal::Because(why)
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        Refusal::Because(failure.to_string())
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Refusal {
        Refusal::WrongParameters(error.to_string())
    }
}

pub(crate) type Reply<T = Json> = Result<T, Refusal>;
