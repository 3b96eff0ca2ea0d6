//! An earlier version as its generated tests must take it: with what later ones have made tighter.

use anyhow::Result;
use serde_json::{Value, json};

use super::Earlier;
use crate::document::Document;
use crate::model::resources::access::Access;
use crate::model::resources::{CompoundIndex, FieldKind, Resources};
use crate::validation::exact;

impl Earlier<'_> {
    /// Its document, in which a sample value fits every version.
    pub fn trial_document(&self) -> Result<Document> {
        let mut json = self.frozen.document.to_exact_json();
        self.security.apply(&mut json);
        for (pointer, bounds) in &self.bounds {
            let Some(schema) = json.pointer_mut(pointer).filter(|it| it.is_object()) else {
                continue;
            };
            if schema.get("$ref").is_some() {
                *schema = json!({"allOf": [schema.take()]});
            }
            for (keyword, bound) in bounds.as_object().into_iter().flatten() {
                match (schema.get_mut(keyword), bound) {
                    (Some(Value::Array(own)), Value::Array(later))
                        if own.iter().any(|it| later.contains(it)) =>
                    {
                        own.retain(|it| it.is_null() || later.contains(it));
                    }
                    (_, Value::Array(_)) => {}
                    _ => schema[keyword] = bound.clone(),
                }
            }
        }
        Ok(Document::parse(
            &self.frozen.name,
            &exact::to_string(&json),
        )?)
    }

    /// Gives the resources of that document the constraints that hold now.
    pub fn constrain(&self, trial: &mut Resources<'_>) {
        for (resource, place) in trial.resources.iter_mut().zip(&self.own.places) {
            let now = &self.resources[place.resource];
            let own = |field: &usize| place.fields.iter().position(|it| it == field);
            for (field, &index) in resource.fields.iter_mut().zip(&place.fields) {
                match (&mut field.kind, &now.fields[index].kind) {
                    (FieldKind::Attribute(own), FieldKind::Attribute(now)) => {
                        (own.index, own.required) = (now.index, own.required || now.required);
                        own.default.clone_from(&now.default);
                    }
                    (FieldKind::ToOne(own), FieldKind::ToOne(now)) => {
                        (own.required, own.on_delete) = (now.required, now.on_delete);
                    }
                    _ => {}
                }
            }
            resource.indexes = Vec::from_iter(now.indexes.iter().filter_map(|it| {
                Some(CompoundIndex {
                    members: it.members.iter().map(own).collect::<Option<_>>()?,
                    hashed: Vec::new(),
                    unique: it.unique,
                })
            }));
        }
        for (view, now) in trial.views.iter_mut().zip(&self.resources.views) {
            let place = &self.own.places[view.resource.0];
            (view.members).retain(|own| {
                now.members
                    .iter()
                    .any(|it| it.field == place.fields[own.field])
            });
        }
        // The newest version's tests try the newest rules.
        if !self.has_own_rules() {
            (trial.resources.iter_mut()).for_each(|it| it.access = Access::default());
        }
    }
}
