//! Sorts operations into modules, and names both.

use std::collections::HashMap;

use eads_model::address::below_item;
use heck::ToSnakeCase;
use indexmap::IndexMap;

use crate::document::{Document, Node, Operation};
use crate::model::resources::{Action, ResourceId, Resources, StoredOperation};
use crate::names::{Case, Names, Wish};

/// The neighbours of a module in `src/generated/`, its own children, and what it would shadow.
const RESERVED_MODULES: &[&str] = &[
    "api",
    "clippy",
    "dto",
    "eads_runtime",
    "eads_versions",
    "fields",
    "generated",
    "handlers",
    "messages",
    "routes",
    "rustfmt",
    "stored",
    "table",
];

/// What generated code imports beside the modules of resources.
const IMPORTED_MODULES: &[&str] = &["store", "wire"];

pub struct Group<'d> {
    pub name: String,
    pub title: String,
    pub resource: Option<ResourceId>,
    pub operations: Vec<Operation<'d>>,
}

/// An operation goes with the resource that its route starts with, or else with its first tag.
pub fn group<'d>(
    document: &'d Document,
    resources: &Resources<'d>,
    names: &mut Names,
) -> Vec<Group<'d>> {
    let collections: HashMap<&str, ResourceId> = (resources.resources.iter().enumerate())
        .map(|(index, resource)| (resource.collection.as_str(), ResourceId(index)))
        .collect();
    let mut by_title: IndexMap<&str, Vec<Operation>> = IndexMap::new();
    let stored: HashMap<Operation, &str> = (resources.operations.iter())
        .map(|it| (it.operation, resources[it.resource].collection.as_str()))
        .collect();
    let mut operations = document.operations();
    operations.retain(|operation| !resources.answered.contains(operation));
    for operation in operations {
        let route = operation.route.trim_matches('/');
        let shorter = route.rmatch_indices('/').map(|(end, _)| &route[..end]);
        // A child comes after its parent, so the last that fits is the deepest.
        let child = (resources.resources.iter().rev()).find(|it| {
            it.address.parent.is_some() && below_item(operation.route, &it.route).is_some()
        });
        let collection = (stored.get(&operation).copied().into_iter())
            .chain(child.map(|it| it.collection.as_str()))
            .chain([route])
            .chain(shorter)
            .find(|it| collections.contains_key(it));
        let tag = || operation.node.get("tags")?.items().find_map(Node::as_str);
        let segment = || {
            route
                .split('/')
                .find(|it| !it.is_empty() && !it.contains('{'))
        };
        let title = collection.or_else(tag).or_else(segment).unwrap_or("root");
        by_title.entry(title).or_default().push(operation);
    }
    names.reserve("modules", RESERVED_MODULES);
    for collection in collections.keys().map(|it| Case::Module.convert(it)) {
        if IMPORTED_MODULES.contains(&collection.as_str()) {
            names.reserve("modules", &[&collection]);
        }
    }
    let wishes: Vec<Wish> = by_title
        .keys()
        .map(|title| Wish::from_text(title))
        .collect();
    let module_names = names.assign_all("modules", Case::Module, &wishes);
    (by_title.into_iter().zip(module_names))
        .map(|((title, operations), name)| Group {
            name,
            title: title.to_owned(),
            resource: collections.get(title).copied(),
            operations,
        })
        .collect()
}

/// The method name of each operation of a group.
pub fn handler_names<'a, 'd: 'a>(
    group: &Group<'d>,
    resources: &Resources<'d>,
    stored_of: &impl Fn(&Operation<'d>) -> Option<&'a StoredOperation<'d>>,
    names: &mut Names,
) -> Vec<String> {
    let wish = |operation: &Operation<'d>| {
        let id = operation.id().filter(|id| !id.trim().is_empty());
        let preferred = match (id, stored_of(operation)) {
            (Some(id), _) => id.to_owned(),
            (None, Some(stored)) => name_of_action(stored, resources),
            (None, None) => name_of_route(operation),
        };
        Wish::new(
            format!("{preferred} {} {}", operation.method, operation.route),
            preferred,
        )
    };
    let wishes: Vec<Wish> = group.operations.iter().map(wish).collect();
    let scope = format!("handlers of {}", group.name);
    // `routes.rs` has a function for each handler, beside these.
    names.reserve(&scope, &["add_routes", "all_routes"]);
    names.assign_all(&scope, Case::Field, &wishes)
}

fn name_of_action(stored: &StoredOperation<'_>, resources: &Resources<'_>) -> String {
    let resource = &resources[stored.resource];
    let verb = match stored.action {
        Action::List => return format!("list {}", resource.collection),
        Action::ListToMany => "list",
        Action::Create | Action::CreateInToMany | Action::CreateEach => "create",
        Action::Get | Action::GetToOne => "get",
        Action::Update => "update",
        Action::Replace | Action::ReplaceToMany => "replace",
        Action::Delete => "delete",
        Action::SetToOne => "set",
        Action::ClearToOne => "clear",
        Action::AddToMany => "add",
        Action::RemoveFromToMany => "remove",
    };
    let member = stored
        .relationship
        .map(|field| &resource.fields[field].name);
    let noun = resource.name.to_snake_case();
    member.map_or_else(
        || format!("{verb} {noun}"),
        |member| format!("{verb} {noun} {member}"),
    )
}

/// `GET /things/{id}/parts` is `get things by id parts`.
fn name_of_route(operation: &Operation<'_>) -> String {
    let words = operation
        .route
        .replace('{', " by ")
        .replace(['}', '/'], " ");
    format!("{} {}", operation.method, words.trim())
        .trim()
        .to_owned()
}
