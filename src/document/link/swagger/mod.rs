//! Upgrades Swagger 2.0 to OpenAPI 3.0.
//!
//! The new tree is built from copies, so each node still knows where it is written. References keep their
//! text and are resolved against the tree as it was parsed; the linker then finds the copy of their target.

mod build;
mod parameters;
mod responses;
mod security;

use super::Linker;
use crate::document::tree::{Layout, Value};
use crate::document::{LoadError, METHODS, NodeId};

type Built = Result<NodeId, LoadError>;

/// The fields of the root that OpenAPI 3 has elsewhere.
const MOVED: [&str; 12] = [
    "swagger",
    "openapi",
    "host",
    "basePath",
    "schemes",
    "consumes",
    "produces",
    "paths",
    "definitions",
    "parameters",
    "responses",
    "securityDefinitions",
];

struct Upgrade<'a, 'b> {
    linker: &'b mut Linker<'a>,
    /// The root as it was parsed.
    old: NodeId,
}

impl Linker<'_> {
    /// Replaces the root by its upgrade.
    pub(super) fn upgrade(&mut self) -> Result<(), LoadError> {
        let old = self.root;
        let (root, components) = Upgrade { linker: self, old }.root()?;
        self.root = root;
        // Of several copies of one node, the component is the one that references mean.
        let mut unvisited: Vec<_> = [root].into_iter().chain(components).collect();
        while let Some(id) = unvisited.pop() {
            let slot = self.loader.tree[id];
            if slot.place.layout != Layout::Synthetic && slot.place.source == 0 {
                self.bundle.copies.entry(slot.written).or_insert(id);
            }
            unvisited.extend(self.loader.tree.children(id));
        }
        Ok(())
    }

    /// Respells the few keywords in which a schema differs.
    pub(super) fn upgrade_schema(&mut self, schema: NodeId) {
        let mut upgrade = Upgrade {
            old: self.root,
            linker: self,
        };
        let mut added = Vec::new();
        if let Some(kind) = upgrade
            .get(schema, "type")
            .filter(|&kind| upgrade.tree().as_str(kind) == Some("file"))
        {
            upgrade.tree_mut().set_text(kind, "string");
            match upgrade.get(schema, "format") {
                Some(format) => upgrade.tree_mut().set_text(format, "binary"),
                None => added.push(upgrade.new_text(kind, "format", "binary")),
            }
        }
        if let Some(flag) = upgrade
            .get(schema, "x-nullable")
            .filter(|_| upgrade.get(schema, "nullable").is_none())
        {
            let value = upgrade.tree()[flag].value;
            added.extend(
                matches!(value, Value::Bool(_)).then(|| upgrade.new_value(flag, "nullable", value)),
            );
        }
        if let Some((field, name)) = upgrade
            .get(schema, "discriminator")
            .zip(upgrade.text(schema, "discriminator"))
        {
            let property = upgrade.new_text(field, "propertyName", &name);
            upgrade.tree_mut().set_entries(field, &[property]);
        }
        if !added.is_empty() {
            upgrade.tree_mut().extend(schema, &added);
        }
    }
}

impl Upgrade<'_, '_> {
    /// The new root, and its `components`.
    fn root(&mut self) -> Result<(NodeId, Option<NodeId>), LoadError> {
        let old = self.old;
        let mut entries =
            vec![self.new_text(self.get(old, "swagger").unwrap_or(old), "openapi", "3.0.3")];
        entries.extend(self.copy_entries(old, |key| {
            !MOVED.contains(&key) && !matches!(key, "servers" | "components")
        })?);
        entries.extend(self.servers(self.get(old, "schemes")));
        if let Some(paths) = self.get(old, "paths") {
            entries.push(self.convert_each(paths, "paths", Self::path_item)?);
        }
        let components = self.components()?;
        entries.extend(components);
        Ok((self.successor(old, &entries), components))
    }

    fn servers(&mut self, schemes: Option<NodeId>) -> Option<NodeId> {
        let old = self.old;
        let origin = self.get(old, "basePath").or(self.get(old, "host"))?;
        let path = self.text(old, "basePath").unwrap_or_default();
        let slash = if path.is_empty() || path.starts_with('/') {
            ""
        } else {
            "/"
        };
        let listed = schemes
            .map(|schemes| self.linker.children(schemes))
            .unwrap_or_default();
        let urls: Vec<_> = match self.text(old, "host") {
            None => vec![(origin, format!("{slash}{path}"))],
            Some(host) if listed.is_empty() => {
                vec![(origin, format!("https://{host}{slash}{path}"))]
            }
            Some(host) => (listed.into_iter())
                .filter_map(|node| Some((node, self.tree().as_str(node)?)))
                .map(|(node, scheme)| {
                    (
                        if scheme == "https" { origin } else { node },
                        format!("{scheme}://{host}{slash}{path}"),
                    )
                })
                .collect(),
        };
        let server = |(origin, url): (NodeId, String)| {
            let url = self.new_text(origin, "url", &url);
            self.new_map(origin, "", &[url])
        };
        let servers: Vec<_> = urls.into_iter().map(server).collect();
        Some(self.new_list(origin, "servers", &servers))
    }

    fn components(&mut self) -> Result<Option<NodeId>, LoadError> {
        let old = self.old;
        let mut sections = Vec::new();
        if let Some(definitions) = self.get(old, "definitions") {
            sections.push(self.copy_as(definitions, "schemas")?);
        }
        if let Some(parameters) = self.get(old, "parameters") {
            sections.extend(self.shared_parameters(parameters)?);
        }
        if let Some(responses) = self.get(old, "responses") {
            sections.push(self.convert_each(responses, "responses", |this, response| {
                this.response(response, old)
            })?);
        }
        if let Some(schemes) = self.get(old, "securityDefinitions") {
            sections.push(self.convert_each(schemes, "securitySchemes", Self::security_scheme)?);
        }
        Ok((!sections.is_empty()).then(|| self.new_map(old, "components", &sections)))
    }

    fn path_item(&mut self, entry: NodeId) -> Built {
        let item = self.follow(entry)?;
        let mut entries =
            self.copy_entries(item, |key| key != "parameters" && !METHODS.contains(&key))?;
        entries.extend(self.parameter_list(item)?);
        for field in self.linker.children(item) {
            let method = self.tree().key(field).to_owned();
            if METHODS.contains(&method.as_str()) {
                let operation = self.operation(field, item)?;
                entries.push(self.named(operation, &method));
            }
        }
        Ok(self.successor(item, &entries))
    }

    fn operation(&mut self, field: NodeId, path_item: NodeId) -> Built {
        let operation = self.follow(field)?;
        if !self.tree().is_map(operation) {
            return self.copy_as(operation, "");
        }
        let mut entries = self.copy_entries(operation, |key| {
            !matches!(
                key,
                "parameters" | "responses" | "consumes" | "produces" | "schemes"
            )
        })?;
        let own_schemes = self
            .get(operation, "schemes")
            .filter(|_| self.listed(operation, "schemes") != self.listed(self.old, "schemes"));
        entries.extend(own_schemes.and_then(|schemes| self.servers(Some(schemes))));
        entries.extend(self.parameter_list(operation)?);
        entries.extend(self.request_body(operation, path_item)?);
        if let Some(responses) = self.get(operation, "responses") {
            entries.push(self.convert_each(responses, "responses", |this, response| {
                this.response(response, operation)
            })?);
        }
        Ok(self.successor(operation, &entries))
    }
}
