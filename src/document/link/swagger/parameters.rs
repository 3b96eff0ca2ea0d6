//! Parameters, of which those `in: body` and `in: formData` become a request body.

use indexmap::IndexMap;

use super::{Built, Upgrade};
use crate::document::tree::Value;
use crate::document::{Fault, FaultKind, LoadError, NodeId, Role, media_essence};

const MULTIPART: &str = "multipart/form-data";
const URL_ENCODED: &str = "application/x-www-form-urlencoded";

/// Whether a field of a parameter or header belongs to its schema.
fn describes_value(key: &str) -> bool {
    key == "x-nullable"
        || (Role::Schema.shape_of(key).is_some() && Role::Parameter.shape_of(key).is_none())
}

impl Upgrade<'_, '_> {
    fn place(&self, parameter: NodeId) -> String {
        self.text(parameter, "in").unwrap_or_default()
    }

    /// The sections `parameters` and `requestBodies`. Form fields have none, and are copied to where they are used.
    pub(super) fn shared_parameters(&mut self, section: NodeId) -> Result<Vec<NodeId>, LoadError> {
        let section = self.follow(section)?;
        let (mut parameters, mut bodies) = (Vec::new(), Vec::new());
        for entry in self.linker.children(section) {
            let (name, parameter) = (self.tree().key(entry).to_owned(), self.follow(entry)?);
            let (list, converted) = match self.place(parameter).as_str() {
                "formData" => continue,
                "body" => (&mut bodies, self.body(parameter, self.old)?),
                _ => (&mut parameters, self.parameter(parameter)?),
            };
            self.linker.bundle.copies.insert(entry, converted);
            list.push(self.named(converted, &name));
        }
        let sections = [("parameters", parameters), ("requestBodies", bodies)]
            .into_iter()
            .filter(|(_, entries)| !entries.is_empty());
        Ok(sections
            .map(|(key, entries)| self.new_map(section, key, &entries))
            .collect())
    }

    /// Each entry of an owner's `parameters`, with the parameter that it stands for.
    fn declared(&mut self, owner: NodeId) -> Result<Vec<(NodeId, NodeId)>, LoadError> {
        let entries = self
            .get(owner, "parameters")
            .map(|list| self.linker.children(list))
            .unwrap_or_default();
        entries
            .into_iter()
            .map(|entry| Ok((entry, self.follow(entry)?)))
            .collect()
    }

    pub(super) fn parameter_list(&mut self, owner: NodeId) -> Result<Option<NodeId>, LoadError> {
        let mut items = Vec::new();
        for (entry, parameter) in self.declared(owner)? {
            match self.place(parameter).as_str() {
                "body" | "formData" => {}
                _ if self.is_component(parameter) => items.push(self.copy_as(entry, "")?),
                _ => items.push(self.parameter(parameter)?),
            }
        }
        let list = self.get(owner, "parameters").filter(|_| !items.is_empty());
        Ok(list.map(|list| self.new_list(list, "parameters", &items)))
    }

    /// A parameter or a header.
    pub(super) fn parameter(&mut self, parameter: NodeId) -> Built {
        if self.get(parameter, "type").is_none() || self.get(parameter, "schema").is_some() {
            return self.copy_as(parameter, "");
        }
        let mut entries = self.copy_entries(parameter, |key| {
            !describes_value(key) && key != "collectionFormat"
        })?;
        entries.extend(self.style(parameter, self.place(parameter) == "query"));
        entries.push(self.schema(parameter, "schema", describes_value)?);
        Ok(self.successor(parameter, &entries))
    }

    fn schema(&mut self, owner: NodeId, key: &str, keep: fn(&str) -> bool) -> Built {
        let mut entries = self.copy_entries(owner, |key| keep(key) && key != "items")?;
        if let Some(items) = self.get(owner, "items") {
            entries.push(self.schema(items, "items", |key| key != "collectionFormat")?);
        }
        Ok(self.new_map(owner, key, &entries))
    }

    /// The `style` and `explode` that say what an array's `collectionFormat` does.
    fn style(&mut self, parameter: NodeId, is_form: bool) -> Vec<NodeId> {
        if self.text(parameter, "type").as_deref() != Some("array") {
            return Vec::new();
        }
        let origin = self.get(parameter, "collectionFormat").unwrap_or(parameter);
        let (style, explode) = match (self.tree().as_str(origin).unwrap_or("csv"), is_form) {
            ("csv", false) => return Vec::new(),
            ("csv", true) => ("form", false),
            ("multi", true) => ("form", true),
            ("ssv", true) => ("spaceDelimited", false),
            ("pipes", true) => ("pipeDelimited", false),
            (other, _) => {
                let message = format!(
                    "OpenAPI 3 has no `collectionFormat: {other}` here, so commas separate the values"
                );
                self.linker.loader.faults.push(Fault::new(
                    FaultKind::NotUnderstood,
                    origin,
                    message,
                    "use `csv`",
                ));
                return if is_form {
                    vec![self.new_value(origin, "explode", Value::Bool(false))]
                } else {
                    Vec::new()
                };
            }
        };
        vec![
            self.new_text(origin, "style", style),
            self.new_value(origin, "explode", Value::Bool(explode)),
        ]
    }

    pub(super) fn request_body(
        &mut self,
        operation: NodeId,
        path_item: NodeId,
    ) -> Result<Option<NodeId>, LoadError> {
        let declared = [self.declared(path_item)?, self.declared(operation)?].concat();
        let in_form = declared
            .iter()
            .filter(|&&(_, parameter)| self.place(parameter) == "formData");
        let fields: IndexMap<_, _> = in_form
            .filter_map(|&(_, field)| Some((self.text(field, "name")?, field)))
            .collect();
        let body = match declared
            .iter()
            .rfind(|&&(_, parameter)| self.place(parameter) == "body")
        {
            Some(&(entry, parameter)) if self.can_share(parameter, operation, "consumes") => {
                self.copy_as(entry, "")?
            }
            Some(&(_, parameter)) => self.body(parameter, operation)?,
            None if fields.is_empty() => return Ok(None),
            None => self.form(&fields, operation)?,
        };
        Ok(Some(self.named(body, "requestBody")))
    }

    fn body(&mut self, parameter: NodeId, operation: NodeId) -> Built {
        let mut entries = self.copy_entries(parameter, |key| {
            matches!(key, "description" | "required") || key.starts_with("x-")
        })?;
        entries.push(self.content(parameter, operation, "consumes")?);
        Ok(self.successor(parameter, &entries))
    }

    fn form(&mut self, fields: &IndexMap<String, NodeId>, operation: NodeId) -> Built {
        let first = fields[0];
        let mut types = self.media_types(operation, "consumes", first);
        types.retain(|name, _| [MULTIPART, URL_ENCODED].contains(&media_essence(name).as_str()));
        if types.is_empty() {
            let has_file = fields
                .values()
                .any(|&field| self.text(field, "type").as_deref() == Some("file"));
            types.insert(
                if has_file { MULTIPART } else { URL_ENCODED }.to_owned(),
                first,
            );
        }
        let mut content = Vec::new();
        for (name, origin) in types {
            let mut entries = vec![self.form_schema(fields)?];
            let mut encodings = Vec::new();
            for (field_name, &field) in fields {
                let style = self.style(field, true);
                encodings
                    .extend((!style.is_empty()).then(|| self.new_map(field, field_name, &style)));
            }
            entries.extend(
                (!encodings.is_empty()).then(|| self.new_map(first, "encoding", &encodings)),
            );
            content.push(self.new_map(origin, &name, &entries));
        }
        let is_required = fields
            .values()
            .any(|&field| self.is_true(field, "required"));
        let entries = [
            self.new_value(first, "required", Value::Bool(is_required)),
            self.new_map(first, "content", &content),
        ];
        Ok(self.new_map(first, "", &entries))
    }

    fn form_schema(&mut self, fields: &IndexMap<String, NodeId>) -> Built {
        let first = fields[0];
        let (mut properties, mut required) = (Vec::new(), Vec::new());
        for (name, &field) in fields {
            properties.push(self.schema(field, name, |key| {
                describes_value(key) || key == "description"
            })?);
            required.extend(
                self.is_true(field, "required")
                    .then(|| self.new_text(field, "", name)),
            );
        }
        let mut entries = vec![
            self.new_text(first, "type", "object"),
            self.new_map(first, "properties", &properties),
        ];
        entries.extend((!required.is_empty()).then(|| self.new_list(first, "required", &required)));
        Ok(self.new_map(first, "schema", &entries))
    }
}
