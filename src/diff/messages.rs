//! The parts of requests and responses: parameters, bodies, statuses, headers and media types.

use indexmap::IndexMap;
use serde_json::Value;

use super::change::{Effect, Kind, transition};
use super::graph::Step;
use super::members::{Member, Openness};
use super::operations::Operation;
use super::tree::{Tree, entries, equivalent, items, members};
use super::walk::{Anchor, At, Walk};

/// Members that are read from their node alone, by what identifies them on the wire.
type Parts<'d> = IndexMap<String, Member<'d, ()>>;

impl<'d> Walk<'d> {
    pub fn parameters(&mut self, at: At, old: &Operation<'d>, new: &Operation<'d>) {
        let (old, new) = (
            parameters(self.old.tree, old),
            parameters(self.new.tree, new),
        );
        self.values(at, Kind::Parameter, &old, &new);
    }

    pub fn request_body(&mut self, at: At, old: &'d Value, new: &'d Value) {
        let body = |tree: Tree<'d>, operation: &'d Value| -> Parts<'d> {
            let body = operation.get("requestBody").into_iter();
            body.map(|body| {
                (
                    String::new(),
                    part("request body".to_owned(), tree.resolve(body)),
                )
            })
            .collect()
        };
        let (old, new) = (body(self.old.tree, old), body(self.new.tree, new));
        for (old, new) in self.members(at, (Kind::RequestBody, Openness::Open), &old, &new) {
            let at = self.enter(at, Step::Part(new.label.clone()));
            self.content(at, &old.node["content"], &new.node["content"]);
        }
    }

    pub fn responses(&mut self, at: At, old: &'d Value, new: &'d Value) {
        for (status, before) in entries(old) {
            match (new.get(status), covering(new, status)) {
                (Some(after), _) => self.response(at, status, before, after),
                (None, cover) => {
                    // Clients wait for a success, and only allow for a failure.
                    let relied_on = is_success(status) && cover.is_none();
                    let effect = if relied_on {
                        Effect::Incompatible
                    } else {
                        Effect::Narrower
                    };
                    self.status(
                        at,
                        Anchor::before(before),
                        effect,
                        (status, "removed"),
                        cover,
                    );
                    cover.inspect(|(_, after)| self.response(at, status, before, after));
                }
            }
        }
        for (status, after) in entries(new).filter(|(status, _)| old.get(status).is_none()) {
            let cover = covering(old, status);
            // `default` names no new status: it only describes failures that could always happen.
            let effect = if cover.is_some() || status == "default" {
                Effect::Harmless
            } else {
                Effect::Wider
            };
            self.status(at, Anchor::after(after), effect, (status, "added"), cover);
            cover.inspect(|(_, before)| self.response(at, status, before, after));
        }
    }

    fn status(
        &mut self,
        at: At,
        anchor: Anchor,
        effect: Effect,
        (status, fate): (&str, &str),
        cover: Option<(&str, &Value)>,
    ) {
        let covered = cover
            .map(|(key, _)| format!(", within `{key}`"))
            .unwrap_or_default();
        self.note(
            at,
            anchor,
            Kind::Status,
            effect,
            format!("response {status} was {fate}{covered}"),
        );
    }

    fn response(&mut self, at: At, status: &str, old: &'d Value, new: &'d Value) {
        let at = self.enter(at, Step::Part(format!("response {status}")));
        let (old, new) = (self.old.tree.resolve(old), self.new.tree.resolve(new));
        self.values(
            at,
            Kind::Header,
            &headers(self.old.tree, old),
            &headers(self.new.tree, new),
        );
        self.content(at, &old["content"], &new["content"]);
    }

    /// Compares parameters or headers.
    fn values(&mut self, at: At, kind: Kind, old: &Parts<'d>, new: &Parts<'d>) {
        for (old, new) in self.members(at, (kind, Openness::Open), old, new) {
            let at = self.enter(at, Step::Part(new.label.clone()));
            let (old, new) = (old.node, new.node);
            self.deprecation(
                at,
                new,
                old["deprecated"] == true,
                new["deprecated"] == true,
            );
            let composite = self.old.may_be_composite(value_schema(old).as_slice());
            let (before, after) = (serialization(old, composite), serialization(new, composite));
            if before != after {
                let message = transition("its serialization", Some(before), Some(after));
                self.note(at, Anchor::after(new), kind, Effect::Incompatible, message);
            }
            for flag in ["allowEmptyValue", "allowReserved"] {
                let (was, is) = (old[flag] == true, new[flag] == true);
                if was != is {
                    let message = transition(flag, Some(was), Some(is));
                    self.note(
                        at,
                        Anchor::after(new),
                        kind,
                        Effect::of_restriction(was),
                        message,
                    );
                }
            }
            self.schemas(
                at,
                value_schema(old).as_slice(),
                value_schema(new).as_slice(),
            );
        }
    }

    fn content(&mut self, at: At, old: &'d Value, new: &'d Value) {
        let several = members(old).count() > 1;
        for (media_type, before) in members(old) {
            let Some((found, after)) = serving(new, media_type) else {
                let message = format!("media type `{media_type}` was removed");
                self.note(
                    at,
                    Anchor::before(before),
                    Kind::MediaType,
                    Effect::Incompatible,
                    message,
                );
                continue;
            };
            if essence(found) != essence(media_type) {
                let message = format!("media type `{media_type}` became `{found}`");
                self.note(
                    at,
                    Anchor::after(after),
                    Kind::MediaType,
                    Effect::Wider,
                    message,
                );
            }
            let at = if several {
                self.enter(at, Step::Part(media_type.to_owned()))
            } else {
                at
            };
            if !equivalent(
                (self.old.tree, &before["encoding"]),
                (self.new.tree, &after["encoding"]),
            ) {
                let message = "the encoding of its parts changed";
                self.note(
                    at,
                    Anchor::after(after),
                    Kind::MediaType,
                    Effect::Incompatible,
                    message,
                );
            }
            self.schemas(
                at,
                before.get("schema").as_slice(),
                after.get("schema").as_slice(),
            );
        }
        let known = |name| {
            members(old).any(|(key, _)| serving(new, key).is_some_and(|(found, _)| found == name))
        };
        for (media_type, added) in members(new).filter(|(name, _)| !known(*name)) {
            let message = format!("media type `{media_type}` was added");
            self.note(
                at,
                Anchor::after(added),
                Kind::MediaType,
                Effect::Harmless,
                message,
            );
        }
    }
}

fn part(label: String, node: &Value) -> Member<'_, ()> {
    Member {
        label,
        required: node["required"] == true,
        node,
        content: (),
    }
}

/// The parameters of an operation, which override those of its path.
fn parameters<'d>(tree: Tree<'d>, operation: &Operation<'d>) -> Parts<'d> {
    let declared = [operation.path_item, operation.node].map(|owner| items(&owner["parameters"]));
    let parameter = |node: &'d Value| {
        let node = tree.resolve(node);
        let (place, name) = (node["in"].as_str()?, node["name"].as_str()?);
        let mut member = part(format!("{place} parameter `{name}`"), node);
        member.required |= place == "path";
        let identity = match place {
            "path" => operation
                .path
                .split_once(&format!("{{{name}}}"))?
                .0
                .matches('{')
                .count()
                .to_string(),
            "header" => name.to_lowercase(),
            _ => name.to_owned(),
        };
        Some((format!("{place} {identity}"), member))
    };
    declared
        .into_iter()
        .flatten()
        .filter_map(parameter)
        .collect()
}

fn headers<'d>(tree: Tree<'d>, response: &'d Value) -> Parts<'d> {
    let header = |(name, node): (&str, _)| {
        (
            name.to_lowercase(),
            part(format!("header `{name}`"), tree.resolve(node)),
        )
    };
    members(&response["headers"]).map(header).collect()
}

/// The schema of a parameter or header, in either of its two places.
fn value_schema(node: &Value) -> Option<&Value> {
    node.get("schema")
        .or_else(|| members(&node["content"]).next()?.1.get("schema"))
}

/// How the value of a parameter or header is written, as far as that matters for its type.
fn serialization(node: &Value, composite: bool) -> String {
    if let Some((media_type, _)) = members(&node["content"]).next() {
        return media_type.to_owned();
    }
    let usual = if node["in"] == "query" || node["in"] == "cookie" {
        "form"
    } else {
        "simple"
    };
    let style = node["style"].as_str().unwrap_or(usual);
    let exploded = node["explode"].as_bool().unwrap_or(style == "form");
    if composite {
        format!("style {style} with explode {exploded}")
    } else {
        format!("style {style}")
    }
}

fn is_success(status: &str) -> bool {
    status.starts_with(['2', '3'])
}

/// The wider entry that stands for `status`. By custom, `default` stands for failures alone.
fn covering<'d>(responses: &'d Value, status: &str) -> Option<(&'d str, &'d Value)> {
    let range = format!("{}XX", status.get(..1)?);
    let find = |wanted: &str| entries(responses).find(|(key, _)| key.eq_ignore_ascii_case(wanted));
    find(&range).or_else(|| find("default").filter(|_| !is_success(status)))
}

/// A media type without its character set, case and spaces.
fn essence(media_type: &str) -> String {
    let lower = media_type.to_lowercase();
    let parts = lower
        .split(';')
        .map(str::trim)
        .filter(|part| !part.starts_with("charset="));
    parts.collect::<Vec<_>>().join(";")
}

/// The entry of `content` that applies to a media type.
fn serving<'d>(content: &'d Value, media_type: &str) -> Option<(&'d str, &'d Value)> {
    let exact = essence(media_type);
    let family = format!("{}/*", exact.split('/').next()?);
    let find = |wanted: &str| members(content).find(|(key, _)| essence(key) == wanted);
    let as_written = members(content).find(|(key, _)| *key == media_type);
    as_written
        .or_else(|| find(&exact))
        .or_else(|| find(&family))
        .or_else(|| find("*/*"))
}
