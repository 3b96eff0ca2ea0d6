//! Bounds on what the loader accepts. Each is far above any real document.

use std::fmt;

const MEBIBYTE: usize = 1024 * 1024;

/// The size of all the files of one document together.
pub(super) const SOURCE_BYTES: usize = 256 * MEBIBYTE;
pub(super) const FILES: usize = 50_000;
pub(super) const DEPTH: usize = 200;
/// What aliases and bundled references may add, with each value counted as [`NODE_BYTES`] plus its text.
pub(super) const EXPANSION_BYTES: usize = 256 * MEBIBYTE;
pub(super) const NODE_BYTES: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) enum Exceeded {
    Size,
    Files,
    Depth,
    Expansion,
}

impl fmt::Display for Exceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size => write!(
                f,
                "the document is larger than the limit of {} MiB",
                SOURCE_BYTES / MEBIBYTE
            ),
            Self::Files => write!(f, "the document has more than the limit of {FILES} files"),
            Self::Depth => write!(
                f,
                "values are nested deeper than the limit of {DEPTH} levels"
            ),
            Self::Expansion => write!(
                f,
                "aliases and references to other files expand beyond the limit of {} MiB",
                EXPANSION_BYTES / MEBIBYTE
            ),
        }
    }
}
