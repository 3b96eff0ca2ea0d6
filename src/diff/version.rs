//! The version of an API, as its clients see it.

use std::fmt;

use crate::document::Document;

/// The last `vN` segment of the base path or, without one, the major part of `info.version`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Version {
    InPath(String),
    Declared(String),
}

impl Version {
    pub(crate) fn of(api: &Document) -> Self {
        let is_version = |segment: &&str| {
            segment
                .strip_prefix(['v', 'V'])
                .and_then(leading_number)
                .is_some()
        };
        if let Some(segment) = api.base_path().rsplit('/').find(is_version) {
            return Self::InPath(segment.to_owned());
        }
        let declared = api
            .at("/info/version")
            .map(|it| it.to_json())
            .unwrap_or_default();
        let text = declared
            .as_str()
            .map_or_else(|| declared.to_string(), str::to_owned);
        // As in semantic versioning, each 0.x is a version of its own.
        let parts = if text.starts_with("0.") { 2 } else { 1 };
        Self::Declared(text.split('.').take(parts).collect::<Vec<_>>().join("."))
    }

    /// Whether this is a later version than `old`, and so may break its clients.
    pub fn succeeds(&self, old: &Self) -> bool {
        match (old, self) {
            (Self::Declared(_), Self::InPath(_)) => true,
            (Self::InPath(_), Self::Declared(_)) => false,
            _ => self != old && self.number() >= old.number(),
        }
    }

    /// How to declare the next version, as an instruction.
    pub fn how_to_raise(&self) -> String {
        match self {
            Self::InPath(segment) => {
                let next = self.number().unwrap_or_default().saturating_add(1);
                format!("move the base path from /{segment} to /v{next}")
            }
            Self::Declared(_) => "raise the major part of info.version".to_owned(),
        }
    }

    fn number(&self) -> Option<u64> {
        let (Self::InPath(text) | Self::Declared(text)) = self;
        leading_number(text.trim_start_matches(['v', 'V']))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::InPath(text) | Self::Declared(text)) = self;
        f.write_str(text)
    }
}

fn leading_number(text: &str) -> Option<u64> {
    text.split(|character: char| !character.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}
