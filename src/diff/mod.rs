//! What changed between two versions of an API, and whether its clients notice.
//!
//! A change is judged by direction: what a client may send must not narrow, and what it may receive
//! must not widen. Only the wire counts, so the names and order of components do not.

mod change;
mod graph;
mod mapping;
mod members;
mod messages;
mod operations;
mod parts;
mod schema;
mod security;
mod tree;
mod version;
mod walk;

pub use change::{Change, Kind, Side};
pub(crate) use operations::without_names;
pub(crate) use parts::Parts;
pub use version::Version;

use crate::document::Document;
use walk::Walk;

/// How one version of an API differs from an earlier one.
pub struct Comparison {
    /// The breaking ones come first.
    pub changes: Vec<Change>,
    pub old_version: Version,
    pub new_version: Version,
}

impl Comparison {
    pub fn breaking(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(|change| change.breaking)
    }

    /// Whether the version has risen, which is how clients are told of breaking changes.
    pub fn is_new_version(&self) -> bool {
        self.new_version.succeeds(&self.old_version)
    }
}

pub fn compare(old: &Document, new: &Document) -> Comparison {
    let mut walk = Walk::new(old, new);
    walk.operations(old, new);
    Comparison {
        changes: [walk.finish(), mapping::changes(old, new)].concat(),
        old_version: Version::of(old),
        new_version: Version::of(new),
    }
}
