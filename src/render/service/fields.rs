//! The enum of all that a query on a resource can name.

use serde_json::{Value, json};

use super::Service;
use crate::model::resources::{Form, ResourceId, Resources, ViewId};
use crate::names::{Case, Names, Wish};

impl Service<'_, '_> {
    /// The context of `fields.rs`.
    pub(super) fn query_fields(&self, id: ResourceId, names: &mut Names) -> Value {
        let resources = self.source.resources;
        let mut paths = indexmap::IndexSet::new();
        list_paths(resources, resources[id].detail, "", &mut paths);
        let scope = format!("query fields of {}", self.tables.module(id));
        // The trait's constant would be hidden by a variant of its name.
        names.reserve(&scope, &["ALL"]);
        let wishes: Vec<Wish> = paths.iter().map(|path| Wish::from_text(path)).collect();
        let variants: Vec<Value> = (names
            .assign_all(&scope, Case::Type, &wishes)
            .iter()
            .zip(&paths))
        .map(|(name, path)| json!({"name": name, "path": path}))
        .collect();
        json!({"name": self.tables.field_enum(id), "variants": variants})
    }
}

fn list_paths(
    resources: &Resources<'_>,
    view: ViewId,
    prefix: &str,
    paths: &mut indexmap::IndexSet<String>,
) {
    let view = &resources[view];
    for member in &view.members {
        let path = format!(
            "{prefix}{}",
            resources[view.resource].fields[member.field].name_in(member)
        );
        paths.insert(path.clone());
        match member.form {
            Form::Nested(nested) => list_paths(resources, nested, &format!("{path}."), paths),
            Form::Counted => paths.extend([format!("{path}.href"), format!("{path}.totalCount")]),
            _ => {}
        }
    }
}
