//! The REST guidelines that a document can follow.
//!
//! A profile has four parts, each in a file or folder of its own: a [`Layout`] here, rules in
//! `lint::rules`, a dialect in `init::dialects`, and a wire style in the support code.

mod data_errors;
mod eads;
mod hypermedia;
mod layout;
mod problem;
mod result;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::document::{Document, Schema, is_json};
pub use layout::{Layout, PagingNames, Scheme};

/// A guideline: a set of lint rules and a wire style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Profile {
    /// The EADS Handbook: {meta, data} and {error}
    #[default]
    Eads,
    /// Bare resources with href, template, schema and operations
    Hypermedia,
    /// {result}, {results, range} and {exception, message}
    Result,
    /// Bare resources with links, {items} pages and application/problem+json
    Problem,
    /// {data} and {errors}, with embedded relationships and integer ids
    DataErrors,
}

impl Profile {
    pub const ALL: [Self; 5] = [
        Self::Eads,
        Self::Hypermedia,
        Self::Result,
        Self::Problem,
        Self::DataErrors,
    ];

    pub fn layout(self) -> &'static Layout {
        match self {
            Self::Eads => &eads::LAYOUT,
            Self::Hypermedia => &hypermedia::LAYOUT,
            Self::Result => &result::LAYOUT,
            Self::Problem => &problem::LAYOUT,
            Self::DataErrors => &data_errors::LAYOUT,
        }
    }

    /// Those that a document may follow, by the first failure that it describes. Without one, any.
    pub fn candidates(document: &Document) -> impl Iterator<Item = Self> {
        let operations = document.operations().into_iter();
        let responses = operations.flat_map(|operation| operation.responses());
        let failure = responses
            .filter(|(status, _)| status.starts_with(['4', 'd']))
            .flat_map(|(_, response)| response.entries_of("content"))
            .filter(|(media_type, _)| is_json(media_type))
            .find_map(|(media_type, media)| Some((media_type, Schema::new(media.get("schema")?))));
        Self::ALL.into_iter().filter(move |profile| {
            let is_failure = profile.layout().is_failure;
            (failure.as_ref()).is_none_or(|(media_type, body)| is_failure(media_type, body))
        })
    }

    /// As it is written after `--profile`.
    pub fn name(self) -> &'static str {
        self.layout().name
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
