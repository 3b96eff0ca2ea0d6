//! Responses, and the `content` that a schema and a list of media types become.

use super::{Built, Upgrade};
use crate::document::NodeId;

impl Upgrade<'_, '_> {
    /// `operation` says which media types it has; for a component it is the root.
    pub(super) fn response(&mut self, entry: NodeId, operation: NodeId) -> Built {
        let response = self.follow(entry)?;
        if response != entry && self.can_share(response, operation, "produces") {
            return self.copy_as(entry, "");
        }
        let mut entries = self.copy_entries(response, |key| {
            !matches!(key, "schema" | "examples" | "headers")
        })?;
        if let Some(headers) = self.get(response, "headers") {
            entries.push(self.convert_each(headers, "headers", Self::parameter)?);
        }
        if self.get(response, "schema").is_some() {
            entries.push(self.content(response, operation, "produces")?);
        }
        Ok(self.successor(response, &entries))
    }

    /// The schema and examples of a response or body parameter, under each media type in `list`.
    pub(super) fn content(&mut self, owner: NodeId, operation: NodeId, list: &str) -> Built {
        let mut content = Vec::new();
        for (name, origin) in self.media_types(operation, list, owner) {
            let example = self
                .get(owner, "examples")
                .and_then(|examples| self.get(examples, &name));
            let mut entries = Vec::new();
            for (key, node) in [("schema", self.get(owner, "schema")), ("example", example)] {
                entries.extend(node.map(|node| self.copy_as(node, key)).transpose()?);
            }
            content.push(self.new_map(origin, &name, &entries));
        }
        Ok(self.new_map(owner, "content", &content))
    }
}
