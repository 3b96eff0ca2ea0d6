//! Reads the old tree and makes nodes of the new one.

use indexmap::IndexMap;

use super::{Built, Upgrade};
use crate::document::tree::{Tree, Value};
use crate::document::{LoadError, NodeId};

/// How many references are followed in a row before the linker is left to report a loop.
const CHAIN: usize = 32;
/// Room for the levels that OpenAPI 3 puts above a schema.
const DEPTH: usize = 8;

impl Upgrade<'_, '_> {
    pub(super) fn tree(&self) -> &Tree {
        &self.linker.loader.tree
    }

    pub(super) fn tree_mut(&mut self) -> &mut Tree {
        &mut self.linker.loader.tree
    }

    pub(super) fn get(&self, map: NodeId, key: &str) -> Option<NodeId> {
        self.tree().get(map, key)
    }

    pub(super) fn text(&self, map: NodeId, key: &str) -> Option<String> {
        self.tree().as_str(self.get(map, key)?).map(str::to_owned)
    }

    pub(super) fn is_true(&self, map: NodeId, key: &str) -> bool {
        self.get(map, key)
            .is_some_and(|flag| matches!(self.tree()[flag].value, Value::Bool(true)))
    }

    /// The strings of a list, each with its node.
    fn strings(&self, map: NodeId, key: &str) -> IndexMap<String, NodeId> {
        let tree = self.tree();
        let items = self
            .get(map, key)
            .into_iter()
            .flat_map(|list| tree.children(list).iter().copied().chain([list]));
        items
            .filter_map(|item| Some((tree.as_str(item)?.to_owned(), item)))
            .collect()
    }

    pub(super) fn listed(&self, map: NodeId, key: &str) -> Vec<String> {
        self.strings(map, key).into_keys().collect()
    }

    /// What an operation `consumes` or `produces`: its own list, or else the document's, or else JSON.
    pub(super) fn media_types(
        &self,
        operation: NodeId,
        key: &str,
        fallback: NodeId,
    ) -> IndexMap<String, NodeId> {
        let declared = [operation, self.old]
            .into_iter()
            .map(|owner| self.strings(owner, key))
            .find(|types| !types.is_empty());
        declared.unwrap_or_else(|| IndexMap::from([("application/json".to_owned(), fallback)]))
    }

    /// Whether a component, which has the document's media types, serves an operation too.
    pub(super) fn can_share(&self, component: NodeId, operation: NodeId, key: &str) -> bool {
        let types = |owner| self.media_types(owner, key, component).into_keys();
        self.is_component(component)
            && (self.get(component, "schema").is_none() || types(operation).eq(types(self.old)))
    }

    pub(super) fn is_component(&self, id: NodeId) -> bool {
        self.tree()
            .parent(id)
            .and_then(|section| self.tree().parent(section))
            == Some(self.old)
    }

    /// The object at the end of a chain of references; the last reference, if the chain is broken.
    pub(super) fn follow(&mut self, mut id: NodeId) -> Built {
        for _ in 0..CHAIN {
            let Some(text) = self.linker.reference_text(id) else {
                break;
            };
            match self.linker.locate_quietly(text)? {
                Some(found) if self.tree().is_map(found) => id = found,
                _ => break,
            }
        }
        Ok(id)
    }

    pub(super) fn named(&mut self, id: NodeId, key: &str) -> NodeId {
        self.tree_mut().set_key(id, key);
        id
    }

    pub(super) fn copy_as(&mut self, id: NodeId, key: &str) -> Built {
        let copy = self.linker.copy(id, DEPTH, id)?;
        Ok(self.named(copy, key))
    }

    pub(super) fn copy_entries(
        &mut self,
        map: NodeId,
        keep: impl Fn(&str) -> bool,
    ) -> Result<Vec<NodeId>, LoadError> {
        let mut entries = if self.tree().is_map(map) {
            self.linker.children(map)
        } else {
            Vec::new()
        };
        entries.retain(|&entry| keep(self.tree().key(entry)));
        entries
            .into_iter()
            .map(|entry| self.linker.copy(entry, DEPTH, entry))
            .collect()
    }

    /// A map with the same keys, and each object converted. Extensions are copied.
    pub(super) fn convert_each(
        &mut self,
        map: NodeId,
        key: &str,
        convert: impl Fn(&mut Self, NodeId) -> Built,
    ) -> Built {
        let map = self.follow(map)?;
        if !self.tree().is_map(map) {
            return self.copy_as(map, key);
        }
        let mut entries = Vec::new();
        for entry in self.linker.children(map) {
            let name = self.tree().key(entry).to_owned();
            let is_object =
                self.tree().is_map(entry) && (key == "headers" || !name.starts_with("x-"));
            let converted = if is_object {
                convert(self, entry)?
            } else {
                self.copy_as(entry, "")?
            };
            entries.push(self.named(converted, &name));
        }
        let converted = self.successor(map, &entries);
        Ok(self.named(converted, key))
    }

    /// The map that takes the place of `old`, and that references to `old` lead to.
    pub(super) fn successor(&mut self, old: NodeId, entries: &[NodeId]) -> NodeId {
        let id = self.new_map(old, "", entries);
        self.tree_mut()[id].place = self.tree()[old].place;
        id
    }

    pub(super) fn new_value(&mut self, origin: NodeId, key: &str, value: Value) -> NodeId {
        let id = self.tree_mut().synthesize(value, origin);
        self.named(id, key)
    }

    pub(super) fn new_text(&mut self, origin: NodeId, key: &str, text: &str) -> NodeId {
        let text = self.tree_mut().intern(text);
        self.new_value(origin, key, Value::Text(text))
    }

    pub(super) fn new_map(&mut self, origin: NodeId, key: &str, entries: &[NodeId]) -> NodeId {
        let id = self.new_value(origin, key, Value::Null);
        self.tree_mut().set_entries(id, entries);
        id
    }

    pub(super) fn new_list(&mut self, origin: NodeId, key: &str, items: &[NodeId]) -> NodeId {
        let id = self.new_value(origin, key, Value::Null);
        self.tree_mut().set_items(id, items);
        id
    }
}
