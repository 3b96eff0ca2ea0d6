//! The tables that tell the support code what a resource stores and shows.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context as _, Result};
use serde_json::{Value, json};

use super::Service;
use crate::model::operations::Module;
use crate::model::resources::{FieldKind, Form, ResourceId, Resources, ToMany, ViewId};
use crate::names::{Case, Names, Wish};

/// The Rust names in each resource's `table` module.
pub struct TableNames {
    tables: Vec<Table>,
    views: Vec<String>,
}

#[derive(Clone, Default)]
struct Table {
    module: String,
    field_enum: String,
    fields: Vec<String>,
    /// The constant of each field's alias, by the field's index.
    aliases: BTreeMap<usize, String>,
    views: Vec<ViewId>,
}

impl TableNames {
    pub fn new(resources: &Resources<'_>, modules: &[Module<'_, '_>], names: &mut Names) -> Self {
        let mut tables = vec![Table::default(); resources.resources.len()];
        for (index, view) in resources.views.iter().enumerate() {
            tables[view.resource.0].views.push(ViewId(index));
        }
        let mut views = vec![String::new(); resources.views.len()];
        for module in modules {
            let Some(id) = module.resource else { continue };
            let (resource, table) = (&resources[id], &mut tables[id.0]);
            let others = table
                .views
                .iter()
                .filter(|view| ![resource.detail, resource.summary].contains(view));
            let others: Vec<ViewId> = others.copied().collect();
            let aliases: BTreeMap<usize, &String> = (resource.fields.iter().enumerate())
                .filter_map(|(index, field)| Some((index, field.alias.as_ref()?)))
                .collect();
            let wishes: Vec<Wish> = (resource.fields.iter().map(|field| &field.name))
                .chain(aliases.values().copied())
                .map(|name| Wish::new(format!(".{name}"), name))
                .chain((1..=others.len()).map(|number| Wish::from_text(&format!("view {number}"))))
                .collect();
            let scope = format!("table of {}", module.name);
            names.reserve(&scope, &["DETAIL", "RESOURCE", "SUMMARY"]);
            table.fields = names.assign_all(&scope, Case::Constant, &wishes);
            let mut rest = table.fields.split_off(resource.fields.len()).into_iter();
            table.aliases = aliases.into_keys().zip(&mut rest).collect();
            for (view, name) in others.iter().zip(rest) {
                views[view.0] = name;
            }
            views[resource.summary.0] = "SUMMARY".to_owned();
            views[resource.detail.0] = "DETAIL".to_owned();
            table.module = module.name.clone();
            table.field_enum = Case::Type.convert(&format!("{} field", resource.name));
        }
        Self { tables, views }
    }

    pub fn module(&self, resource: ResourceId) -> &str {
        &self.tables[resource.0].module
    }

    pub fn field_enum(&self, resource: ResourceId) -> &str {
        &self.tables[resource.0].field_enum
    }

    pub fn field(&self, resource: ResourceId, field: usize) -> &str {
        &self.tables[resource.0].fields[field]
    }

    pub fn view(&self, view: ViewId) -> &str {
        &self.views[view.0]
    }
}

/// Writes paths from one resource's `table` module, and notes the modules that they need.
struct Paths<'a> {
    names: &'a TableNames,
    from: ResourceId,
    imports: BTreeSet<&'a str>,
}

impl Paths<'_> {
    fn to(&mut self, resource: ResourceId, item: &str) -> String {
        if resource == self.from {
            return item.to_owned();
        }
        let module = self.names.module(resource);
        self.imports.insert(module);
        format!("{module}::table::{item}")
    }
}

impl Service<'_, '_> {
    /// The context of `table.rs`.
    pub(super) fn table(&self, id: ResourceId) -> Result<Value> {
        let resource = &self.source.resources[id];
        let mut paths = Paths {
            names: &self.tables,
            from: id,
            imports: BTreeSet::new(),
        };
        let fields = (0..resource.fields.len())
            .map(|field| self.field(id, field, &mut paths))
            .collect::<Option<Vec<Value>>>();
        let views: Vec<Value> = (self.tables.tables[id.0].views.iter())
            .map(|&view| self.view(view, &mut paths))
            .collect();
        let unplanned = || format!("the stored model lacks a part of `{}`", resource.collection);
        Ok(json!({
            "name": resource.name,
            "collection": resource.collection,
            "path": format!("{}{}", self.source.document.base_path(), resource.route),
            "table": self.source.stored.table(&resource.collection).with_context(unplanned)?,
            "ids": resource.ids,
            "fields": fields.with_context(unplanned)?,
            "views": views,
            "summary": self.tables.view(resource.summary),
            "imports": paths.imports,
        }))
    }

    fn field(&self, id: ResourceId, index: usize, paths: &mut Paths<'_>) -> Option<Value> {
        let resource = &self.source.resources[id];
        let field = &resource.fields[index];
        let column = || self.source.stored.column(&resource.collection, &field.name);
        let (kind, details) = match &field.kind {
            FieldKind::Id => ("Id", Value::Null),
            FieldKind::Href => ("Href", Value::Null),
            FieldKind::CreatedAt => ("CreatedAt", Value::Null),
            FieldKind::UpdatedAt => ("UpdatedAt", Value::Null),
            FieldKind::Computed(shape) => ("Computed", json!(shape)),
            FieldKind::Attribute(attribute) => {
                let details = json!({
                    "column": column()?,
                    "value": attribute.value,
                    "required": attribute.required,
                    "unique": attribute.index == crate::model::resources::Indexing::Unique,
                    "default": attribute.default.as_ref().map(Value::to_string),
                    "schemas": attribute.schemas,
                });
                ("Attribute", details)
            }
            FieldKind::ToOne(to_one) => {
                let details = json!({
                    "column": column()?,
                    "target": paths.to(to_one.target, "RESOURCE"),
                    "required": to_one.required,
                    "on_delete": to_one.on_delete,
                });
                ("ToOne", details)
            }
            FieldKind::ToMany(to_many) => {
                ("ToMany", self.to_many(id, &field.name, to_many, paths)?)
            }
        };
        Some(json!({
            "constant": self.tables.field(id, index),
            "name": field.name,
            "alias": field.alias,
            "alias_constant": self.tables.tables[id.0].aliases.get(&index),
            "replaceable": field.replaceable,
            "kind": kind,
            "details": details,
        }))
    }

    fn to_many(
        &self,
        id: ResourceId,
        name: &str,
        to_many: &ToMany,
        paths: &mut Paths<'_>,
    ) -> Option<Value> {
        let resources = self.source.resources;
        let is_to_one = |field: &usize| {
            matches!(
                resources[to_many.target].fields[*field].kind,
                FieldKind::ToOne(_)
            )
        };
        let mut details =
            json!({"target": paths.to(to_many.target, "RESOURCE"), "segment": to_many.segment});
        if let Some(field) = to_many.inverse.filter(is_to_one) {
            details["foreign_key"] = paths
                .to(to_many.target, self.tables.field(to_many.target, field))
                .into();
        } else {
            let join = self.source.stored.join(&resources[id].collection, name)?;
            details["join"] = json!({"table": join.table, "owner": join.owner_column, "target": join.target_column});
        }
        Some(details)
    }

    fn view(&self, id: ViewId, paths: &mut Paths<'_>) -> Value {
        let resources = self.source.resources;
        let view = &resources[id];
        let members: Vec<Value> = (view.members.iter())
            .map(|member| {
                let form = match member.form {
                    Form::Nested(nested) => {
                        format!(
                            "Nested(&{})",
                            paths.to(resources[nested].resource, self.tables.view(nested))
                        )
                    }
                    plain => format!("{plain:?}"),
                };
                let field = match member.aliased {
                    true => &self.tables.tables[view.resource.0].aliases[&member.field],
                    false => self.tables.field(view.resource, member.field),
                };
                json!({"field": field, "nullable": member.nullable, "form": form})
            })
            .collect();
        json!({"constant": self.tables.view(id), "members": members})
    }
}
