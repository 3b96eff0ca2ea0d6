//! The operations of a version, and which of them are the same in another.

use eads_model::address::below_item;
use indexmap::IndexMap;

use super::side::Side;
use crate::diff;
use crate::document::Operation;
use crate::model::operations::{self, HandlerKind};
use crate::model::resources::{Action, ResourceId, StoredOperation};

/// What an operation does, on the resources of the union.
#[derive(Clone)]
pub(crate) enum Role<'d> {
    Stored(Box<StoredOperation<'d>>),
    /// With the member that holds the parts.
    Batch(ResourceId, Option<&'d str>),
    Plain,
}

impl Role<'_> {
    /// What makes two stored operations the same one.
    pub(super) fn identity(&self) -> Option<(ResourceId, Action, Option<usize>)> {
        match self {
            Self::Stored(it) => Some((it.resource, it.action, it.relationship)),
            Self::Batch(resource, _) => Some((*resource, Action::CreateEach, None)),
            Self::Plain => None,
        }
    }
}

/// The operations of a version that have a route.
pub(super) fn routes<'d>(side: &Side<'d>) -> Vec<(Operation<'d>, Role<'d>)> {
    let mut routes = Vec::new();
    for stored in &side.resources.operations {
        let place = &side.places[stored.resource.0];
        let placed = StoredOperation {
            resource: place.resource,
            relationship: stored.relationship.map(|it| place.fields[it]),
            ..stored.clone()
        };
        routes.push((stored.operation, Role::Stored(placed.into())));
        routes.extend(
            stored
                .batches
                .iter()
                .map(|it| (it.operation, Role::Batch(place.resource, it.wrapper))),
        );
    }
    let mut plain = side.document.operations();
    plain.retain(|it| {
        !side.resources.answered.contains(it) && routes.iter().all(|known| known.0 != *it)
    });
    routes.extend(plain.into_iter().map(|it| (it, Role::Plain)));
    routes
}

/// The same operation among the routes of a later version.
pub(super) fn successor<'r, 'd>(
    (side, operation, role): (&Side<'d>, Operation<'d>, &Role<'d>),
    (later, routes): (&Side<'d>, &'r [(Operation<'d>, Role<'d>)]),
) -> Option<&'r (Operation<'d>, Role<'d>)> {
    let alike = routes
        .iter()
        .filter(|it| role.identity().is_some() && it.1.identity() == role.identity());
    alike
        .min_by_key(|it| it.0.method != operation.method)
        .or_else(|| {
            // Two stored operations that are not alike are on different data, whatever their names.
            let is_open = |it: &&(Operation<'_>, Role<'_>)| {
                role.identity().is_none() || it.1.identity().is_none()
            };
            let mut candidates = routes
                .iter()
                .filter(is_open)
                .filter(|it| it.0.method == operation.method);
            let route = diff::without_names(&moved_route(side, later, operation.route));
            let by_route = candidates
                .clone()
                .find(|it| diff::without_names(it.0.route) == route);
            by_route.or_else(|| {
                candidates.find(|it| operation.id().is_some() && it.0.id() == operation.id())
            })
        })
}

/// A route at or under a collection, where that is in a later version.
fn moved_route(side: &Side<'_>, later: &Side<'_>, route: &str) -> String {
    let resources = side.resources.resources.iter().zip(&side.places).rev();
    let moved = resources.filter_map(|(own, place)| {
        let theirs = &later.resources[later.resource(place.resource)?].route;
        let beside = route
            .strip_prefix(&own.route)
            .filter(|it| it.is_empty() || it.starts_with(['/', ':']));
        match below_item(route, &own.route) {
            Some(rest) => Some(format!("{theirs}/{{}}{rest}")),
            None => Some(format!("{theirs}{}", beside?)),
        }
    });
    moved.into_iter().next().unwrap_or_else(|| route.to_owned())
}

/// What stands in for each `operationId`, in the order in which a service adds the routes.
pub(super) fn handler_names<'d>(side: &Side<'d>) -> IndexMap<Operation<'d>, String> {
    let mut modules = operations::without_types(side.document, &side.resources);
    modules.sort_by(|one, other| one.name.cmp(&other.name));
    let mut names = IndexMap::new();
    for handler in modules.into_iter().flat_map(|it| it.handlers) {
        names.insert(handler.operation, handler.name);
        if let HandlerKind::Stored { stored, .. } = handler.kind {
            names.extend(
                stored
                    .batches
                    .iter()
                    .map(|it| (it.operation, it.operation.to_string())),
            );
        }
    }
    names
}
