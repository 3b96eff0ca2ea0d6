//! Copies what other files hold into the main document.
//!
//! Schemas, responses and the like become components. Anything else, such as a path item or a whole
//! section, replaces the reference to it.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use indexmap::IndexMap;

use super::{Link, Linker};
use crate::document::{LoadError, NodeId, Role};

#[derive(Default)]
pub(super) struct Bundle {
    /// The copy of each node of another file, or of a Swagger document before its upgrade.
    pub copies: HashMap<NodeId, NodeId>,
    /// New components, by section and name.
    added: IndexMap<&'static str, IndexMap<String, NodeId>>,
}

/// The depth of an entry of `components`.
const COMPONENT_DEPTH: usize = 3;

impl Linker<'_> {
    /// Whether a node is in a file as it was parsed, and not part of the document that is served.
    pub(super) fn is_foreign(&self, id: NodeId) -> bool {
        let tree = &self.loader.tree;
        let top = tree.above(id).last().unwrap_or(id);
        top != self.root && self.loader.roots[usize::from(tree[top].place.source)] == top
    }

    /// Fills in the components that only refer to another file, so that they keep the names given to them.
    pub(super) fn claim_components(&mut self) -> Result<(), LoadError> {
        let Some(components) = self.loader.tree.get(self.root, "components") else {
            return Ok(());
        };
        self.inline(components, false)?;
        for section in self.children(components) {
            if self.loader.tree.key(section).starts_with("x-") {
                continue;
            }
            self.inline(section, false)?;
            for component in self.children(section) {
                self.claim(component)?;
            }
        }
        Ok(())
    }

    fn claim(&mut self, component: NodeId) -> Result<(), LoadError> {
        let written = self.loader.tree[component].written;
        if self.loader.tree[written].place.source != 0 {
            // Its whole section came from another file.
            self.bundle.copies.entry(written).or_insert(component);
        }
        let is_bare = self.loader.tree.children(component).len() == 1;
        let Some(text) = self
            .reference_text(component)
            .filter(|&text| is_bare && self.leaves_main_file(text))
        else {
            return Ok(());
        };
        match self.locate_quietly(text)? {
            Some(found)
                if self.is_foreign(found)
                    && self.loader.tree.is_map(found)
                    && !self.bundle.copies.contains_key(&found) =>
            {
                self.bundle.copies.insert(found, component);
                self.replace(component, text, found)
            }
            _ => Ok(()),
        }
    }

    /// Replaces a reference by what it leads to. With `keep_local`, one within the main file stays.
    pub(super) fn inline(&mut self, id: NodeId, keep_local: bool) -> Result<(), LoadError> {
        let mut seen = HashSet::new();
        while let Some(text) = self
            .reference_text(id)
            .filter(|&text| !keep_local || self.leaves_main_file(text))
        {
            let Some(found) = self.locate(text)? else {
                break;
            };
            if !seen.insert(found) || found == id {
                self.broken_by_loop(text);
                break;
            }
            self.replace(id, text, found)?;
        }
        Ok(())
    }

    pub(super) fn reference_text(&self, id: NodeId) -> Option<NodeId> {
        self.loader
            .tree
            .get(id, "$ref")
            .filter(|&text| self.loader.tree.as_str(text).is_some())
    }

    fn leaves_main_file(&self, text: NodeId) -> bool {
        let tree = &self.loader.tree;
        tree[text].place.source != 0 || tree.as_str(text).is_some_and(|text| !text.starts_with('#'))
    }

    /// Overwrites `id` with a copy of `found`. What stood beside the `$ref` stays, and wins.
    fn replace(&mut self, id: NodeId, text: NodeId, found: NodeId) -> Result<(), LoadError> {
        let copy = self.copy(found, self.loader.tree.above(id).count(), text)?;
        let tree = &mut self.loader.tree;
        if tree.children(id).len() > 1 && tree.is_map(copy) {
            let own = tree.children(id).iter().filter(|&&entry| entry != text);
            let is_new =
                |&&entry: &&NodeId| tree.get(id, tree.key(entry)).is_none_or(|own| own == text);
            let entries: Vec<_> = tree
                .children(copy)
                .iter()
                .filter(is_new)
                .chain(own)
                .copied()
                .collect();
            tree.set_entries(copy, &entries);
        }
        tree.overwrite(id, copy);
        Ok(())
    }

    pub(super) fn copy(
        &mut self,
        found: NodeId,
        depth: usize,
        text: NodeId,
    ) -> Result<NodeId, LoadError> {
        self.loader
            .tree
            .expand(found, depth)
            .map_err(|limit| self.loader.error(text, limit.to_string()))
    }

    /// The component that holds a node of another file.
    pub(super) fn import(&mut self, found: NodeId, link: Link) -> Result<NodeId, LoadError> {
        let copies = &self.bundle.copies;
        if let Some(&copy) = copies
            .get(&found)
            .or_else(|| copies.get(&self.loader.tree[found].written))
        {
            return Ok(copy);
        }
        let section = link.role.section().unwrap_or("x-bundled");
        let name = self.free_name(section, found);
        let copy = self.copy(found, COMPONENT_DEPTH, link.text)?;
        self.loader.tree.set_key(copy, &name);
        self.bundle
            .added
            .entry(section)
            .or_default()
            .insert(name, copy);
        self.bundle.copies.insert(found, copy);
        Ok(copy)
    }

    /// The node's key or its file's stem, with a number if that is taken.
    fn free_name(&self, section: &str, found: NodeId) -> String {
        let tree = &self.loader.tree;
        let stem = || {
            Path::new(self.loader.source_of(found).name())
                .file_stem()
                .and_then(|stem| stem.to_str())
        };
        let wanted = Some(tree.key(found))
            .filter(|key| !key.is_empty())
            .or_else(stem)
            .unwrap_or(section);
        let wanted = wanted.replace(
            |c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c),
            "_",
        );
        let existing = tree
            .follow(self.root, &format!("/components/{section}"))
            .ok();
        let is_free = |name: &String| {
            existing.is_none_or(|existing| tree.get(existing, name).is_none())
                && self
                    .bundle
                    .added
                    .get(section)
                    .is_none_or(|added| !added.contains_key(name))
        };
        let numbered = (2u32..).map(|number| format!("{wanted}{number}"));
        [wanted.clone()]
            .into_iter()
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default()
    }

    pub(super) fn attach_bundled(&mut self) {
        let tree = &mut self.loader.tree;
        for (section, added) in std::mem::take(&mut self.bundle.added) {
            let components = tree.ensure_map(self.root, "components");
            tree[components].role = Some(Role::Components);
            let section = tree.ensure_map(components, section);
            tree.extend(section, &added.into_values().collect::<Vec<_>>());
        }
    }
}
