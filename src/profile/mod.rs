//! The REST guidelines that a document can follow.

use serde::{Deserialize, Serialize};

/// A guideline: a set of lint rules and a wire style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Profile {
    #[default]
    Eads,
}
