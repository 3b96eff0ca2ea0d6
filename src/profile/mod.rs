//! The REST guidelines that a document can follow.

mod layout;

use serde::{Deserialize, Serialize};

pub use layout::Layout;

/// A guideline: a set of lint rules and a wire style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Profile {
    #[default]
    Eads,
}

impl Profile {
    pub fn layout(self) -> &'static Layout {
        match self {
            Self::Eads => &layout::EADS,
        }
    }
}
