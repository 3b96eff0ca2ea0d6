//! The union of all resources, as one version names it.

use super::rules;
use super::side::{Place, Side};
use crate::model::resources::{FieldKind, Legacy, Resource, ResourceId, Resources, View, ViewId};

/// All the resources, with the names and views of one version. It has no operations.
pub(super) fn as_version<'d>(
    union: &Resources<'d>,
    side: &Side<'d>,
    later: &[Side<'d>],
) -> Resources<'d> {
    let mut version = Resources {
        edition: union.edition,
        resources: union.resources.clone(),
        views: side.views(later, 0),
        ..Resources::default()
    };
    let is_taken = |name: &str| {
        side.resources
            .resources
            .iter()
            .any(|it| it.collection == name || it.name == name)
    };
    for (index, resource) in version.resources.iter_mut().enumerate() {
        let own = side
            .resource(ResourceId(index))
            .map(|it| (&side.resources[it], &side.places[it.0]));
        resource.legacy = Legacy::default();
        for field in &mut resource.fields {
            // They point into another document.
            if let FieldKind::Attribute(attribute) = &mut field.kind {
                attribute.schemas.clear();
            }
        }
        match own {
            Some((own, place)) => rename(resource, own, place),
            None => {
                resource.name = free_name(&resource.name, is_taken);
                resource.collection = free_name(&resource.collection, is_taken);
                resource.route = format!("/{}", resource.collection);
                (resource.detail, resource.summary) =
                    (ViewId(version.views.len()), ViewId(version.views.len()));
                version.views.push(View {
                    resource: ResourceId(index),
                    members: Vec::new(),
                    schema: resource.schema.clone(),
                });
            }
        }
    }
    for (index, of_union) in union.resources.iter().enumerate() {
        let from = (union, ResourceId(index));
        let access = rules::respell(&of_union.access, from, |resource, field| {
            &version[resource].fields[field]
        });
        let resource = &mut version.resources[index];
        resource.access = access;
        for name in resource.searches.iter_mut().flatten() {
            if let Some(position) = of_union.position(name) {
                name.clone_from(&resource.fields[position].name);
            }
        }
    }
    version
}

/// Gives a resource of the union the names that one version has for it, and free ones for the rest.
fn rename<'d>(resource: &mut Resource<'d>, own: &Resource<'d>, place: &Place) {
    resource.name.clone_from(&own.name);
    resource.collection.clone_from(&own.collection);
    resource.route.clone_from(&own.route);
    resource
        .address
        .parameter
        .clone_from(&own.address.parameter);
    (resource.detail, resource.summary) = (own.detail, own.summary);
    let of_union = resource.clone();
    let free = |name: &str| {
        free_name(name, |it| {
            has_member(own, it) || (it != name && has_member(&of_union, it))
        })
    };
    for (index, field) in resource.fields.iter_mut().enumerate() {
        field.name = free(&field.name);
        field.alias = field.alias.as_deref().map(free);
        let Some(known) = place
            .fields
            .iter()
            .position(|it| *it == index)
            .map(|it| &own.fields[it])
        else {
            continue;
        };
        field.name.clone_from(&known.name);
        field.alias = known.alias.clone().or(field.alias.take());
        field.replaceable = known.replaceable;
        match (&mut field.kind, &known.kind) {
            (FieldKind::Attribute(attribute), FieldKind::Attribute(own)) => {
                attribute.schemas.clone_from(&own.schemas);
                attribute.choices.clone_from(&own.choices);
                let needed = attribute.default.take().filter(|_| attribute.required);
                attribute.default = own.default.clone().or(needed);
            }
            (FieldKind::ToMany(to_many), FieldKind::ToMany(own)) => {
                to_many.segment.clone_from(&own.segment)
            }
            (kind @ FieldKind::Computed(_), own) => *kind = own.clone(),
            _ => {}
        }
    }
}

pub(super) fn free_name(wish: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let others = (2..).map(|number| format!("{wish}_{number}"));
    let mut names = [wish.to_owned()].into_iter().chain(others);
    names.find(|it| !is_taken(it)).unwrap_or_default()
}

pub(super) fn has_member(resource: &Resource<'_>, name: &str) -> bool {
    resource.fields.iter().any(|it| it.answers_to(name))
}
