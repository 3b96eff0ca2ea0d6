//! One version's own resources, and where each of them is in the union of all.

use crate::document::Document;
use crate::model::resources::{
    Action, Address, Field, FieldKind, Member, Resource, ResourceId, Resources, View, ViewId,
};
use crate::storage::Keys;

/// One version, with the place in the union of each of its resources.
#[derive(Clone)]
pub(super) struct Side<'d> {
    pub name: String,
    pub document: &'d Document,
    pub resources: Resources<'d>,
    pub places: Vec<Place>,
    keys: Keys,
}

#[derive(Clone)]
pub(super) struct Place {
    pub resource: ResourceId,
    pub fields: Vec<usize>,
}

/// What makes a resource or a field the same one in two versions.
#[derive(Clone, PartialEq)]
pub(super) enum Mark {
    Stored(u32),
    /// A table that exists already, its columns, or what the service works out.
    Named(String),
}

impl<'d> Side<'d> {
    pub fn new(name: String, document: &'d Document, resources: Resources<'d>, keys: Keys) -> Self {
        Self {
            name,
            document,
            resources,
            places: Vec::new(),
            keys,
        }
    }

    /// Its own resource for one of the union.
    pub fn resource(&self, of_union: ResourceId) -> Option<ResourceId> {
        (self.places.iter().position(|it| it.resource == of_union)).map(ResourceId)
    }

    /// Its own field for one of the union.
    pub fn field(&self, resource: ResourceId, field: usize) -> Option<(ResourceId, usize)> {
        let own = self.resource(resource)?;
        Some((
            own,
            self.places[own.0]
                .fields
                .iter()
                .position(|it| *it == field)?,
        ))
    }

    /// Whether any of its representations has a field of the union.
    pub fn shows(&self, resource: ResourceId, field: usize) -> bool {
        self.field(resource, field).is_some_and(|(own, field)| {
            let views = self.resources.views.iter().filter(|it| it.resource == own);
            views.flat_map(|it| &it.members).any(|it| it.field == field)
        })
    }

    /// Whether it stores an attribute or a to-one that none of its answers has.
    pub fn hides(&self, resource: ResourceId, at: usize) -> bool {
        self.field(resource, at).is_some_and(|(own, field)| {
            let mut reads = self
                .resources
                .operations
                .iter()
                .filter(|it| it.resource == own && it.action == Action::GetToOne);
            matches!(
                self.resources[own].fields[field].kind,
                FieldKind::Attribute(_) | FieldKind::ToOne(_)
            ) && !self.shows(resource, at)
                && reads.all(|it| it.relationship != Some(field))
        })
    }

    /// Its views on the union, less what a later version hides. `first` is the number of the first.
    pub fn views(&self, later: &[Side<'_>], first: usize) -> Vec<View<'d>> {
        let view = |view: &View<'d>| {
            let place = &self.places[view.resource.0];
            let members = view.members.iter().map(|member| Member {
                field: place.fields[member.field],
                form: member.form.map(|nested| ViewId(first + nested.0)),
                ..member.clone()
            });
            let is_shown = |it: &Member| {
                later
                    .iter()
                    .all(|side| !side.hides(place.resource, it.field))
            };
            View {
                resource: place.resource,
                members: members.filter(is_shown).collect(),
                schema: view.schema.clone(),
            }
        };
        Vec::from_iter(self.resources.views.iter().map(view))
    }

    pub fn mark(&self, resource: &Resource<'_>) -> Option<Mark> {
        match &resource.table {
            Some(table) => Some(Mark::Named(format!("{:?}", (&table.schema, &table.name)))),
            None => self.keys.table(&resource.collection).map(Mark::Stored),
        }
    }

    pub fn field_mark(&self, resource: &Resource<'_>, field: &Field<'_>) -> Option<Mark> {
        let columns =
            |field: &Field<'_>| Vec::from_iter(field.columns.iter().map(|it| it.name.clone()));
        let table = |target: ResourceId| self.resources[target].table.as_ref().map(|it| &it.name);
        Some(Mark::Named(match &field.kind {
            FieldKind::Id | FieldKind::Href | FieldKind::CreatedAt | FieldKind::UpdatedAt => {
                format!("{:?}", field.kind)
            }
            FieldKind::Computed(_) => format!("computed {}", field.name),
            _ if resource.table.is_none() => {
                return self
                    .keys
                    .member(&resource.collection, &field.name)
                    .map(Mark::Stored);
            }
            FieldKind::Attribute(_) => format!("{:?}", columns(field)),
            FieldKind::ToOne(it) => format!("{:?}", (columns(field), table(it.target))),
            FieldKind::ToMany(it) => {
                let through = field
                    .through
                    .as_ref()
                    .map(|it| (&it.table, &it.from, &it.to));
                let inverse = it
                    .inverse
                    .map(|index| columns(&self.resources[it.target].fields[index]));
                format!(
                    "{:?}",
                    (
                        through,
                        inverse.filter(|_| through.is_none()),
                        table(it.target)
                    )
                )
            }
        }))
    }
}

pub(super) fn placed_address(address: &Address, place: &Place) -> Address {
    Address {
        parent: address.parent.map(|it| place.fields[it]),
        attribute: address.attribute.map(|it| place.fields[it]),
        parameter: address.parameter.clone(),
    }
}
