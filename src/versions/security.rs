//! The `security` that holds for each operation of an earlier version.
//!
//! It is written into the document that the version serves, which is what the service enforces.

use serde_json::{Map, Value, json};

use super::Obstacles;
use super::crossings::Crossing;
use super::routes::{self, Role};
use super::side::Side;
use crate::document::{Node, Operation};
use crate::model::resources::{Action, ResourceId};

/// Alternatives, each with the scopes that it needs of each scheme. Without any, all may call.
pub(super) type Security = Vec<Map<String, Value>>;

type Routes<'d> = Vec<(Operation<'d>, Role<'d>)>;

/// How the served document differs from the frozen one.
#[derive(Default)]
pub(super) struct Amendment {
    /// By the pointer of the operation.
    operations: Vec<(String, Security)>,
    schemes: Map<String, Value>,
}

impl Amendment {
    /// That of an operation, where it is not what the frozen document says.
    pub fn of(&self, operation: Operation<'_>) -> Option<&Security> {
        let pointer = operation.node.pointer();
        Some(&self.operations.iter().find(|it| it.0 == pointer)?.1)
    }

    pub fn apply(&self, document: &mut Value) {
        for (pointer, security) in &self.operations {
            if let Some(operation) = document.pointer_mut(pointer) {
                operation["security"] = json!(security);
            }
        }
        for (name, scheme) in &self.schemes {
            document["components"]["securitySchemes"][name] = scheme.clone();
        }
    }
}

pub(super) fn amend<'d>(
    side: &Side<'d>,
    later: &[Side<'d>],
    all: &[Crossing<'d>],
    obstacles: &mut Obstacles,
) -> Amendment {
    let Some(newest) = later.last() else {
        return Amendment::default();
    };
    let [known, mut schemes] = [side, newest].map(|it| {
        let declared = it
            .document
            .at("/components/securitySchemes")
            .into_iter()
            .flat_map(Node::entries);
        Map::from_iter(declared.map(|(name, scheme)| (name.to_owned(), scheme.resolve().to_json())))
    });
    let versions = Vec::from_iter(
        later
            .iter()
            .rev()
            .chain([side])
            .map(|it| (it, routes::routes(it))),
    );
    let mut operations = Vec::new();
    for crossing in all {
        let security = match crossing.successor {
            Some(successor) => Some(of(successor.security())),
            None => of_removed(side, crossing, &versions, &schemes),
        };
        match security {
            Some(security) if security == of(crossing.operation.security()) => {}
            Some(security) => operations.push((crossing.operation.node.pointer(), security)),
            None => {
                let what = format!(
                    "it needs a security scheme that {} has dropped",
                    newest.name
                );
                obstacles.add(side, crossing.operation, what);
            }
        }
    }
    let is_named = |name: &str| {
        operations
            .iter()
            .flat_map(|it| &it.1)
            .any(|it| it.contains_key(name))
    };
    schemes.retain(|name, scheme| {
        known
            .get(name)
            .map_or_else(|| is_named(name), |it| it != scheme)
    });
    Amendment {
        operations,
        schemes,
    }
}

/// What it last had, and with that whatever its nearest neighbours have come to need since.
/// `versions` begin with the newest.
fn of_removed<'d>(
    side: &Side<'d>,
    crossing: &Crossing<'d>,
    versions: &[(&Side<'d>, Routes<'d>)],
    schemes: &Map<String, Value>,
) -> Option<Security> {
    let own = (side, crossing.operation, &crossing.role);
    let (last, routes, operation) = versions.iter().find_map(|(version, routes)| {
        Some((
            version,
            routes,
            routes::successor(own, (version, routes))?.0,
        ))
    })?;
    let mut security = of(operation.security());
    let was_guarded = !security.is_empty();
    security.retain(|alternative| alternative.keys().all(|it| schemes.contains_key(it)));
    let is_lost = was_guarded && security.is_empty();

    let (newest, newest_routes) = versions.first()?;
    let find = |routes: &Routes<'d>, identity| {
        let found = routes.iter().find(|it| it.1.identity() == Some(identity));
        found.map(|it| of(it.0.security()))
    };
    let mut changes = Vec::from_iter(neighbours(crossing, side).into_iter().filter_map(
        |(resource, actions)| {
            let mut identities = actions.iter().map(|action| (resource, *action, None));
            identities.find_map(|it| Some((find(routes, it), find(newest_routes, it)?)))
        },
    ));
    if changes.is_empty() {
        let [was, is] = [last, newest].map(|it| of(it.document.root().get("security")));
        changes.push((Some(was), is));
    }
    for (was, is) in changes {
        if is_lost || was.as_ref() != Some(&is) {
            security = both(security, is);
        }
    }
    (!was_guarded || !security.is_empty()).then_some(security)
}

/// For each resource whose data an operation touches, the actions that are most like it.
fn neighbours(crossing: &Crossing<'_>, side: &Side<'_>) -> Vec<(ResourceId, &'static [Action])> {
    use Action::*;
    let Some((resource, action, relationship)) = crossing.role.identity() else {
        return Vec::new();
    };
    let own: &[Action] = match action {
        List => &[List, Get],
        Get | GetToOne | ListToMany => &[Get, List],
        Create | CreateEach => &[Create, Update, Replace, Delete, Get, List],
        Delete => &[Delete, Update, Replace, Create, Get, List],
        _ => &[Update, Replace, Create, Delete, Get, List],
    };
    let target = relationship.and_then(|field| {
        let (own, field) = side.field(resource, field)?;
        Some(side.places[side.resources[own].fields[field].kind.target()?.0].resource)
    });
    let theirs: &[Action] = match action {
        CreateInToMany => &[Create, Update, List, Get],
        _ => &[List, Get],
    };
    [(resource, own)]
        .into_iter()
        .chain(target.map(|it| (it, theirs)))
        .collect()
}

pub(super) fn of(declared: Option<Node<'_>>) -> Security {
    let alternatives = declared.into_iter().flat_map(Node::items);
    Vec::from_iter(alternatives.filter_map(|it| it.to_json().as_object().cloned()))
}

/// Whether all who meet `strict` meet `lax`.
pub(super) fn implies(strict: &Security, lax: &Security) -> bool {
    let covers = |own: &Map<String, Value>, other: &Map<String, Value>| {
        other.iter().all(|(scheme, scopes)| {
            let own = own.get(scheme).and_then(Value::as_array);
            own.is_some_and(|own| {
                scopes
                    .as_array()
                    .into_iter()
                    .flatten()
                    .all(|it| own.contains(it))
            })
        })
    };
    let everyone = [Map::new()];
    let [strict, lax] = [strict, lax].map(|it| if it.is_empty() { &everyone[..] } else { it });
    (strict.iter()).all(|own| lax.iter().any(|other| covers(own, other)))
}

/// What meets one alternative of each.
fn both(left: Security, right: Security) -> Security {
    if left.is_empty() || right.is_empty() || left == right {
        return std::cmp::max_by_key(left, right, Vec::len);
    }
    let mut all = Security::new();
    for (mut joined, more) in left
        .iter()
        .flat_map(|own| right.iter().map(move |it| (own.clone(), it)))
    {
        for (scheme, scopes) in more {
            let known = joined.entry(scheme).or_insert_with(|| json!([]));
            if let Some((known, scopes)) = known.as_array_mut().zip(scopes.as_array()) {
                known.extend(Vec::from_iter(
                    scopes.iter().filter(|it| !known.contains(it)).cloned(),
                ));
            }
        }
        if !all.contains(&joined) {
            all.push(joined);
        }
    }
    all
}
