//! Pairs the operations of two documents, by method and URL.

use indexmap::IndexMap;

use super::change::{Direction, Effect, Kind, transition};
use super::graph::Step;
use super::tree::entries;
use super::walk::{Anchor, At, Walk};
use crate::document::{Document, METHODS, Node};

pub struct Operation<'d> {
    /// Such as `GET /things/{id}`.
    name: String,
    /// The key of its path item.
    pub path: &'d str,
    pub path_item: Node<'d>,
    pub node: Node<'d>,
    /// The direction of its request.
    direction: Direction,
}

impl<'d> Operation<'d> {
    pub fn of(operation: crate::document::Operation<'d>) -> Self {
        Self {
            name: operation.to_string(),
            path: operation.path,
            path_item: operation.path_item.resolve(),
            node: operation.node,
            direction: Direction::FromClient,
        }
    }
}

/// Operations by what tells them apart on the wire.
type Operations<'d> = IndexMap<String, Operation<'d>>;

impl<'d> Walk<'d> {
    pub(super) fn operations(&mut self, old: &'d Document, new: &'d Document) {
        let (mut before, mut after) = (by_url(old, ""), by_url(new, ""));
        // A base path also changes when the paths cease to share a prefix, which moves nothing.
        if old.base_path() != new.base_path() && !before.keys().any(|key| after.contains_key(key)) {
            self.base_path(old, new);
            (before, after) = (by_url(old, old.base_path()), by_url(new, new.base_path()));
        }
        before.extend(webhooks_and_callbacks(old, &before));
        after.extend(webhooks_and_callbacks(new, &after));

        for (key, operation) in &before {
            let at = self.start(Step::Operation(operation.name.clone()), operation.direction);
            if let Some(successor) = after.get(key) {
                self.operation(at, operation, successor);
            } else {
                let anchor = Anchor::before(operation.node);
                self.note(
                    at,
                    anchor,
                    Kind::Operation,
                    Effect::Incompatible,
                    "the operation was removed",
                );
            }
        }
        for (_, added) in after.iter().filter(|(key, _)| !before.contains_key(*key)) {
            let at = self.start(Step::Operation(added.name.clone()), added.direction);
            self.note(
                at,
                Anchor::after(added.node),
                Kind::Operation,
                Effect::Harmless,
                "the operation was added",
            );
        }
    }

    fn base_path(&mut self, old: &'d Document, new: &'d Document) {
        let shown = |api: &'d Document| {
            Some(if api.base_path().is_empty() {
                "/"
            } else {
                api.base_path()
            })
        };
        let message = transition("the base path", shown(old), shown(new));
        let source = if old.server_path() == new.server_path() {
            "paths"
        } else {
            "servers"
        };
        let at = self.start(Step::Schema, Direction::FromClient);
        self.note(
            at,
            Anchor::after(self.new.get(source).unwrap_or(self.new)),
            Kind::BasePath,
            Effect::Incompatible,
            message,
        );
    }

    fn operation(&mut self, at: At, old: &Operation<'d>, new: &Operation<'d>) {
        let (before, after) = (old.node, new.node);
        let [was, is] = [before, after].map(|it| it.get("operationId").map(Node::to_json));
        if was != is {
            let message = transition("operationId", was, is);
            self.note(
                at,
                Anchor::after(after),
                Kind::Operation,
                Effect::Harmless,
                message,
            );
        }
        self.deprecation(
            at,
            after,
            before.flag("deprecated"),
            after.flag("deprecated"),
        );
        self.security(at, before, after);
        self.parameters(at, old, new);
        self.request_body(at, before, after);
        self.responses(at.answer(), before, after);
        self.settle();
    }
}

/// The operations under `paths`, by their method and their URL after `base`.
fn by_url<'d>(api: &'d Document, base: &str) -> Operations<'d> {
    let mut operations = Operations::new();
    for (path, item) in entries(api.root(), "paths") {
        let url = format!("{}{path}", api.server_path());
        let route = without_names(url.strip_prefix(base).unwrap_or(&url));
        for (method, operation) in in_path_item(path, item, Direction::FromClient) {
            let key = format!("{method} {route}");
            // Paths that differ only in their parameters' names are not valid, but they occur.
            let key = if operations.contains_key(&key) {
                format!("{key} {path}")
            } else {
                key
            };
            operations.insert(key, operation);
        }
    }
    operations
}

/// The requests that the service sends to its clients.
fn webhooks_and_callbacks<'d>(api: &'d Document, owners: &Operations<'d>) -> Operations<'d> {
    let mut operations = Operations::new();
    let mut add = |(owner_key, owner_name): (&str, &str), path, item| {
        for (method, mut operation) in in_path_item(path, item, Direction::ToClient) {
            operation.name = format!("{} ({owner_name})", operation.name);
            operations.insert(format!("{owner_key} {method} {path}"), operation);
        }
    };
    for (name, item) in api.root().entries_of("webhooks") {
        add(("webhook", "webhook"), name, item);
    }
    for (key, owner) in owners {
        for (_, callback) in owner.node.entries_of("callbacks") {
            for (url, item) in callback
                .resolve()
                .entries()
                .filter(|(key, _)| !key.starts_with("x-"))
            {
                add((key, &format!("callback of {}", owner.name)), url, item);
            }
        }
    }
    operations
}

fn in_path_item<'d>(
    path: &'d str,
    item: Node<'d>,
    direction: Direction,
) -> impl Iterator<Item = (&'d str, Operation<'d>)> {
    let path_item = item.resolve();
    let methods = path_item.entries().filter(|(key, _)| METHODS.contains(key));
    methods.map(move |(method, node)| {
        let name = format!("{} {path}", method.to_uppercase());
        (
            method,
            Operation {
                name,
                path,
                path_item,
                node,
                direction,
            },
        )
    })
}

/// A path template with `{}` for each parameter, whose name never reaches the wire.
pub(crate) fn without_names(template: &str) -> String {
    let pieces = template
        .split('{')
        .map(|piece| piece.find('}').map_or(piece, |end| &piece[end..]));
    pieces.collect::<Vec<_>>().join("{")
}
