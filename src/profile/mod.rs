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
