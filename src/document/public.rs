//! The document as anyone may read it: what a service serves, and `bundle` prints.

use std::collections::HashSet;

use serde_json::Value;

use super::{Document, Node};

pub(crate) const ACCESS: &str = "x-eads-access";
pub(crate) const FALLBACK: &str = "x-eads-fallback";
pub(crate) const SET: &str = "x-eads-set";

/// The extensions that tell how a service is run, and so are kept out of its public document.
const PRIVATE: &[&str] = &[
    ACCESS,
    SET,
    FALLBACK,
    "x-eads-renamed-from",
    "x-eads-table",
    "x-eads-column",
    "x-eads-through",
];

impl Document {
    /// [`to_json`](Self::to_json) without the private extensions.
    pub fn to_public_json(&self) -> Value {
        let private = self.root().descendants().filter(|it| is_private(*it));
        // A rule that a YAML alias repeats may be written under an extension of the author's own.
        let written = private.flat_map(Node::descendants).map(Node::written);
        let anchors = written.filter(|it| it.is_in_extension()).collect();
        public(self.root(), &anchors)
    }
}

/// They go wherever they stand: a misplaced one, or one in a YAML anchor, tells just as much.
fn is_private(node: Node<'_>) -> bool {
    node.key().is_some_and(|key| PRIVATE.contains(&key))
}

fn public<'d>(node: Node<'d>, anchors: &HashSet<Node<'d>>) -> Value {
    let is_shown = |it: &Node<'d>| !is_private(*it) && !anchors.contains(it);
    if node.is_map() {
        let shown = node.entries().filter(|(_, value)| is_shown(value));
        shown.map(|(key, it)| (key, public(it, anchors))).collect()
    } else if node.is_list() {
        let shown = node.items().filter(is_shown);
        shown.map(|it| public(it, anchors)).collect()
    } else {
        node.to_json()
    }
}
