//! What each operation is meant to address, judged by its path and its responses.
//!
//! The resource model finds only what conforms. Rules must also know what was meant by a path that
//! does not, so this is more forgiving, and it defers to the model wherever that has an answer.

use std::collections::HashMap;
use std::ops::Deref;

use super::Context;
use super::shape::variants;
use crate::document::{Node, Operation, Schema, json_schema};
use crate::model::resources::Action;
use crate::profile::Profile;

/// What a URL addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Collection,
    Item,
    ToOne,
    ToMany,
    /// An action, a report, a download or the like.
    Other,
}

/// An operation, with what rules ask about it most.
pub struct Endpoint<'d> {
    pub operation: Operation<'d>,
    /// The route with its parameters' names left out and no trailing slash, such as `/things/{}`.
    pub template: String,
    pub target: Target,
    pub parameters: Vec<Node<'d>>,
}

impl<'d> Deref for Endpoint<'d> {
    type Target = Operation<'d>;

    fn deref(&self) -> &Operation<'d> {
        &self.operation
    }
}

impl<'d> Endpoint<'d> {
    pub(super) fn new(operation: Operation<'d>) -> Self {
        let template = template(operation.route.trim_end_matches('/'));
        Self {
            operation,
            template,
            target: Target::Other,
            parameters: operation.parameters(),
        }
    }

    /// The query parameters, with their names.
    pub fn query(&self) -> impl Iterator<Item = (&'d str, Node<'d>)> {
        let in_query = self
            .parameters
            .iter()
            .filter(|parameter| parameter.text("in") == Some("query"));
        in_query.filter_map(|&parameter| Some((parameter.text("name")?, parameter)))
    }

    pub fn query_parameter(&self, name: &str) -> Option<Node<'d>> {
        self.query()
            .find_map(|(found, parameter)| (found == name).then_some(parameter))
    }

    /// The resolved responses with a 2xx status.
    pub fn successes(&self) -> impl Iterator<Item = (&'d str, Node<'d>)> + use<'d> {
        self.responses()
            .into_iter()
            .filter(|(status, _)| status.starts_with('2'))
    }

    /// The resolved response for a 2xx status: its own, or else that of the whole range.
    pub fn success(&self, status: u16) -> Option<Node<'d>> {
        let range = || self.response("2XX").or_else(|| self.response("2xx"));
        self.response(status).or_else(range)
    }

    /// The resolved responses with a 4xx or 5xx status, and `default` unless that is the only success.
    pub fn failures(&self) -> impl Iterator<Item = (&'d str, Node<'d>)> + use<'d> {
        let responses = self.responses();
        let has_success = responses
            .iter()
            .any(|(status, _)| status.starts_with(['2', '3']));
        responses.into_iter().filter(move |&(status, _)| {
            status.starts_with(['4', '5']) || (status == "default" && has_success)
        })
    }

    /// Where to report a response that is missing.
    pub fn responses_node(&self) -> Node<'d> {
        self.node.get("responses").unwrap_or(self.node)
    }

    /// What the first success with a JSON body carries, inside its envelope if it has one.
    pub fn payload(&self) -> Option<Schema<'d>> {
        let body = self
            .successes()
            .find_map(|(_, response)| json_schema(response))?;
        let unwrap =
            |shape: &Schema<'d>| ENVELOPES.iter().find_map(|member| shape.property(member));
        Some(variants(&body).iter().find_map(unwrap).unwrap_or(body))
    }
}

/// The members in which the guidelines wrap a payload.
const ENVELOPES: [&str; 3] = ["data", "result", "results"];

/// A path without the names of its parameters.
pub(super) fn template(path: &str) -> String {
    let mut pieces = path.split('{');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |template, piece| {
        template + "{}" + piece.split_once('}').map_or(piece, |(_, rest)| rest)
    })
}

/// The names of a path's parameters.
pub(super) fn placeholders(path: &str) -> impl Iterator<Item = &str> {
    path.split('{')
        .skip(1)
        .filter_map(|piece| Some(piece.split_once('}')?.0))
}

/// The target of each of the context's endpoints.
pub(super) fn classify(context: &Context<'_, '_>) -> Vec<Target> {
    let of_model = |template: &str| {
        context
            .at(template)
            .find_map(|sibling| context.stored(sibling))
            .map(|stored| of_action(stored.action))
    };
    let mut known = HashMap::new();
    let templates = context
        .endpoints
        .iter()
        .map(|endpoint| endpoint.template.as_str());
    templates
        .map(|template| {
            *known.entry(template).or_insert_with(|| {
                match of_model(template).unwrap_or_else(|| guess(context, template)) {
                    Target::ToMany if is_nested_collection(context, template) => Target::Collection,
                    target => target,
                }
            })
        })
        .collect()
}

/// Whether a list under an item is no relationship: the item does not show it, and nothing links members into it.
fn is_nested_collection(context: &Context<'_, '_>, template: &str) -> bool {
    let takes_list = |endpoint: &Endpoint<'_>| {
        let data = endpoint
            .request_schema()
            .map(|body| body.property("data").unwrap_or(body));
        data.is_some_and(|data| data.items().is_some())
    };
    // Under the other guidelines, a relationship may have nothing but its URL.
    context.profile == Profile::Eads
        && member_at(context, template).is_none()
        && !context.at(template).any(takes_list)
}

/// The member of an item that a URL below that item is named after.
pub(super) fn member_at<'d>(context: &Context<'_, 'd>, template: &str) -> Option<Schema<'d>> {
    let (parent, segment) = template.rsplit_once('/')?;
    let owner = context.find("get", parent)?.payload()?;
    variants(&owner)
        .iter()
        .find_map(|shape| member_for_segment(shape, segment))
}

fn of_action(action: Action) -> Target {
    match action {
        Action::List | Action::Create => Target::Collection,
        Action::Get | Action::Update | Action::Replace | Action::Delete => Target::Item,
        Action::GetToOne | Action::SetToOne | Action::ClearToOne => Target::ToOne,
        _ => Target::ToMany,
    }
}

fn guess(context: &Context<'_, '_>, template: &str) -> Target {
    let Some((parent, last)) = template.rsplit_once('/') else {
        return Target::Other;
    };
    let exists = |template: &str| context.at(template).next().is_some();
    let payload = context.find("get", template).and_then(Endpoint::payload);
    let listed = payload.as_ref().and_then(Schema::items);
    if last == "{}" {
        let has_collection = !parent.is_empty() && !parent.ends_with('}') && exists(parent);
        return if has_collection || payload.as_ref().is_some_and(is_identified) {
            Target::Item
        } else {
            Target::Other
        };
    }
    if last.contains(['{', ':']) {
        return Target::Other;
    }
    let owner = context
        .find("get", parent)
        .filter(|_| parent.ends_with("/{}"))
        .and_then(Endpoint::payload);
    let identity = |schema: &Schema<'_>| ["id", "href"].map(|name| schema.property(name).is_some());
    let is_alike = |member: &Schema<'_>| {
        identity(member) == [true; 2] || owner.as_ref().map(identity) == Some(identity(member))
    };
    match owner
        .as_ref()
        .and_then(|owner| member_for_segment(owner, last))
    {
        Some(member) if member.property("totalCount").is_some() => Target::ToMany,
        Some(_) if listed.as_ref().is_some_and(is_identified) => Target::ToMany,
        Some(member) if is_identified(&member) && is_alike(&member) => Target::ToOne,
        _ if context
            .at(&format!("{template}/{{}}"))
            .any(|item| item.method != "post" || payload.is_some()) =>
        {
            Target::Collection
        }
        _ if parent.ends_with("/{}") && listed.as_ref().is_some_and(is_identified) => {
            Target::ToMany
        }
        _ if listed.is_some_and(|item| is_identified(&item) || parent.is_empty()) => {
            Target::Collection
        }
        _ => Target::Other,
    }
}

fn is_identified(schema: &Schema<'_>) -> bool {
    schema.property("id").is_some() || schema.property("href").is_some()
}

/// The property that a path segment names, in any case style.
fn member_for_segment<'d>(owner: &Schema<'d>, segment: &str) -> Option<Schema<'d>> {
    let names = owner
        .keywords("properties")
        .flat_map(Node::entries)
        .map(|(name, _)| name);
    owner
        .property(segment)
        .or_else(|| owner.property(names.into_iter().find(|name| same_words(name, segment))?))
}

/// Whether two names differ only in case and separators.
pub(super) fn same_words(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

/// A name in lower case and without separators.
pub(super) fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|c| !matches!(c, '-' | '_'))
        .flat_map(char::to_lowercase)
}
