//! Changes a document's files in place, keeping comments, order and every other byte.

mod print;
mod splice;

use std::collections::{BTreeMap, HashSet};

use serde_json::Value;

pub use print::to_yaml;
use splice::Splice;

use super::{Document, LoadError, Node, NodeId, loader};

/// One change, to the text that a node was read from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    node: NodeId,
    change: Change,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Change {
    Insert {
        key: String,
        value: Value,
        after: Option<NodeId>,
    },
    Append(Value),
    Replace(Value),
}

impl Edit {
    /// Adds an entry at the end of a map.
    pub fn insert(map: Node<'_>, key: &str, value: Value) -> Self {
        Self {
            node: map.written().id(),
            change: Change::Insert {
                key: key.to_owned(),
                value,
                after: None,
            },
        }
    }

    /// Adds an entry under `map[section]`, and adds that section too if it is missing.
    pub fn insert_under(map: Node<'_>, section: &str, key: &str, value: Value) -> Self {
        match map.get(section) {
            Some(existing) => Self::insert(existing, key, value),
            None => Self::insert(map, section, [(key, value)].into_iter().collect()),
        }
    }

    /// Adds an item at the end of a list.
    pub fn append(list: Node<'_>, value: Value) -> Self {
        Self {
            node: list.written().id(),
            change: Change::Append(value),
        }
    }

    /// Gives `map[key]` a scalar value, whether or not it has one.
    pub fn set(map: Node<'_>, key: &str, value: Value) -> Self {
        match map.get(key) {
            Some(existing) => Self {
                node: existing.written().id(),
                change: Change::Replace(value),
            },
            None => Self::insert(map, key, value),
        }
    }

    /// Places an inserted entry after `sibling`, if there is one.
    #[must_use]
    pub fn after(mut self, sibling: Option<Node<'_>>) -> Self {
        if let Change::Insert { after, .. } = &mut self.change {
            *after = sibling.map(|sibling| sibling.written().id());
        }
        self
    }

    /// Whether the place is one that can be edited.
    pub fn fits(&self, document: &Document) -> bool {
        Splice::new(document, self).is_some()
    }
}

impl Document {
    /// The document that results from `edits`; nothing is written to disk. Compare [`Document::sources`]
    /// for the files that changed. Of several edits of one key, the first is made.
    pub fn edit(&self, edits: &[Edit]) -> Result<Self, LoadError> {
        let mut by_source: BTreeMap<usize, Vec<Splice>> = BTreeMap::new();
        let mut made = HashSet::new();
        for edit in edits.iter().filter(|edit| made.insert(edit.identity())) {
            let splice = Splice::new(self, edit).ok_or_else(|| self.refuse(edit.node))?;
            by_source.entry(splice.source).or_default().push(splice);
        }
        let mut edited = self.sources.iter().enumerate().map(|(number, source)| {
            source.with_text(splice::apply(
                source.text(),
                by_source.remove(&number).unwrap_or_default(),
            ))
        });
        let main = edited.next().ok_or_else(|| self.refuse(self.root))?;
        let result = loader::load(main, edited.collect())?;
        let replaced = edits
            .iter()
            .filter(|edit| matches!(edit.change, Change::Replace(_)))
            .map(|edit| edit.node)
            .collect();
        match first_loss(self.root(), result.root(), &replaced) {
            Some(lost) => Err(self.refuse(lost)),
            None => Ok(result),
        }
    }

    fn refuse(&self, id: NodeId) -> LoadError {
        let node = self.node(id);
        LoadError::at(
            node.source(),
            node.location().span,
            "this part of the document cannot be edited safely",
        )
        .help("make the change by hand")
    }
}

impl Edit {
    fn identity(&self) -> (NodeId, String) {
        let detail = match &self.change {
            Change::Insert { key, .. } => key.clone(),
            Change::Append(value) => value.to_string(),
            Change::Replace(_) => String::new(),
        };
        (self.node, detail)
    }
}

/// The first value of `old` that `new` does not hold unchanged: the proof that an edit only added.
fn first_loss(old: Node<'_>, new: Node<'_>, replaced: &HashSet<NodeId>) -> Option<NodeId> {
    let compare = |old: Node<'_>, new: Option<Node<'_>>| {
        new.map_or(Some(old.id()), |new| first_loss(old, new, replaced))
    };
    if old.is_map() && new.is_map() {
        return old
            .entries()
            .find_map(|(key, value)| compare(value, new.get(key)));
    }
    if old.is_list() && new.is_list() {
        let mut items = new.items();
        return old.items().find_map(|item| compare(item, items.next()));
    }
    let kept = replaced.contains(&old.written().id()) || old.to_json() == new.to_json();
    (!kept).then(|| old.id())
}
