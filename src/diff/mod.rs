//! What changed between two versions of an API, and whether its clients notice.
//!
//! A change is judged by direction: what a client may send must not narrow, and what it may receive
//! must not widen. Only the wire counts, so the names and order of components do not.

mod change;
mod comparison;
mod graph;
mod members;
mod messages;
mod operations;
mod schema;
mod security;
mod tree;
mod version;

use serde_json::Value;

pub use change::{Change, Kind, Side};
pub use version::Version;

use comparison::Comparison;

/// One version of an API.
#[derive(Clone, Copy)]
pub struct Api<'d> {
    /// A self-contained OpenAPI 3 document.
    pub document: &'d Value,
    /// What the URL of every operation starts with, such as `/v1`.
    pub base_path: &'d str,
    /// The part of the base path that the keys of `paths` leave out.
    pub server_path: &'d str,
}

/// Every change from `old` to `new`, the breaking ones first.
pub fn compare<'d>(old: Api<'d>, new: Api<'d>) -> Vec<Change> {
    let mut comparison = Comparison::new(old.document, new.document);
    comparison.operations(old, new);
    comparison.finish()
}
