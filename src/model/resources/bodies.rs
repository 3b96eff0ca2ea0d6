//! Reads the data of an operation's request and of its success out of their envelopes.

use super::shapes;
use crate::document::{Node, Operation, Schema, is_json, media_essence};
use crate::profile::Layout;

/// How deep the members of an envelope are listed: `meta.pagination.limit`.
const ENVELOPE_DEPTH: usize = 3;

const JSON_PATCH: &str = "application/json-patch+json";

/// The response of an operation that goes well.
pub struct Success<'d> {
    pub status: u16,
    pub data: Data<'d>,
    /// The schema of the whole body.
    pub body: Option<Schema<'d>>,
}

pub enum Data<'d> {
    /// No body, or an envelope around nothing.
    None,
    Item(Schema<'d>),
    /// Holds the schema of one item.
    Page(Schema<'d>),
    /// A body that does not have the profile's shape.
    Other,
}

/// The member of a request's body that holds the data. `None` when the body is the data.
pub type Wrapper = Option<&'static str>;

/// What an operation takes.
pub enum Input<'d> {
    None,
    Object(Schema<'d>),
    Array(Schema<'d>),
    /// An id or a URL.
    Scalar(Schema<'d>),
    /// A JSON Patch and nothing else, which says nothing of the members.
    JsonPatch,
    Other,
}

/// A member around the data of a response.
pub struct EnvelopeMember<'d> {
    pub path: String,
    pub required: bool,
    pub node: Node<'d>,
}

impl<'d> Success<'d> {
    /// The declared success, preferring the status that is usual for the operation.
    pub fn of(operation: &Operation<'d>, usual: u16, layout: &Layout) -> Option<Self> {
        let exact = [usual, 200, 201, 204]
            .into_iter()
            .find_map(|status| Some((status, operation.response(status)?)));
        let (status, response) = exact.or_else(|| Some((usual, operation.response("2XX")?)))?;
        let body = json_schema(response);
        let data = match &body {
            Some(body) => Data::of(body, layout),
            None if media_types(response).next().is_some() => Data::Other,
            None => Data::None,
        };
        let status = if body.is_some() && status == 204 {
            200
        } else {
            status
        };
        Some(Self { status, data, body })
    }

    /// The one value that its `resourceType` can have.
    pub fn resource_type(&self, layout: &Layout) -> Option<&'d str> {
        let member = descend(self.body.as_ref()?, &[layout.meta?, "resourceType"])?;
        let choices = member.keyword("enum").filter(|it| it.items().count() == 1);
        (member.keyword("const").or_else(|| choices?.items().next()))?.as_str()
    }

    /// The declared members of the body that are not its data.
    pub fn envelope(&self, layout: &Layout) -> Vec<EnvelopeMember<'d>> {
        let data = match self.data {
            Data::Page(_) => Some(layout.page),
            _ => layout.item,
        };
        let mut members = Vec::new();
        if let Some((body, data)) = self.body.as_ref().zip(data) {
            list_members(body, &[], true, &[data], &mut members);
        }
        members
    }
}

impl<'d> Data<'d> {
    fn of(body: &Schema<'d>, layout: &Layout) -> Self {
        let is_resource = |schema: &Schema<'d>| shapes::has_member(schema, layout.id);
        // The item comes first, as a bare resource can have a member of a page's name.
        if let Some(item) = descend(body, layout.item.as_slice()).filter(is_resource) {
            return Self::Item(item);
        }
        let items = body.property(layout.page).and_then(|array| array.items());
        if let Some(items) = items.filter(is_resource) {
            return Self::Page(items);
        }
        let members = shapes::members(body);
        let in_envelope = |name: &&str| layout.fills(name);
        if !members.is_empty() && members.keys().all(in_envelope) {
            Self::None
        } else {
            Self::Other
        }
    }

    /// The schema of one resource in it.
    pub fn resource(&self) -> Option<&Schema<'d>> {
        match self {
            Self::Item(schema) | Self::Page(schema) => Some(schema),
            Self::None | Self::Other => None,
        }
    }
}

impl<'d> Input<'d> {
    pub fn of(operation: &Operation<'d>, layout: &Layout) -> Self {
        Self::wrapped(operation, layout.request, layout).0
    }

    /// For a URL that also takes an array, which can stand in the member that a page's does.
    pub fn of_many(operation: &Operation<'d>, layout: &Layout) -> (Self, Wrapper) {
        match Self::wrapped(operation, Some(layout.page), layout) {
            many @ (Self::Array(_), _) => many,
            _ => Self::wrapped(operation, layout.request, layout),
        }
    }

    /// The data, and whether `wrapper` holds it.
    pub fn wrapped(
        operation: &Operation<'d>,
        wrapper: Wrapper,
        layout: &Layout,
    ) -> (Self, Wrapper) {
        let Some(body) = operation.request_body() else {
            return (Self::None, None);
        };
        let Some(schema) = json_schema(body) else {
            let is_patch = media_types(body).any(|(name, _)| name == JSON_PATCH);
            return if is_patch {
                (Self::JsonPatch, wrapper.filter(|_| !layout.bare_requests))
            } else {
                (Self::Other, None)
            };
        };
        // Beside other data, a member of the wrapper's name is one more attribute.
        let wraps = |wrapper: &&str| {
            let members = schema.properties();
            let is_envelope = |name: &&str| name == wrapper || layout.fills(name);
            !layout.bare_requests
                || (members.contains_key(wrapper) && members.keys().all(is_envelope))
        };
        let wrapper = wrapper.filter(wraps);
        let input = match descend(&schema, wrapper.as_slice()) {
            Some(data) if data.items().is_some() => Self::Array(data),
            Some(data) if shapes::is_object(&data) => Self::Object(data),
            Some(data) if shapes::is_scalar(&data) => Self::Scalar(data),
            _ => Self::Other,
        };
        (input, wrapper)
    }
}

/// The schema that a path of members leads to.
fn descend<'d>(schema: &Schema<'d>, path: &[&str]) -> Option<Schema<'d>> {
    (path.iter()).try_fold(schema.clone(), |schema, name| schema.property(name))
}

/// The media types of a request body or a response, in lower case and without parameters.
fn media_types(holder: Node<'_>) -> impl Iterator<Item = (String, Node<'_>)> {
    (holder.entries_of("content")).map(|(name, media)| (media_essence(name), media))
}

fn json_schema(holder: Node<'_>) -> Option<Schema<'_>> {
    let (_, media) = media_types(holder)
        .filter(|(name, _)| is_json(name) && name != JSON_PATCH)
        .min_by_key(|(name, _)| name != "application/json")?;
    media.get("schema").map(Schema::new)
}

fn list_members<'d>(
    schema: &Schema<'d>,
    path: &[&str],
    required: bool,
    data_path: &[&str],
    members: &mut Vec<EnvelopeMember<'d>>,
) {
    for (name, member) in shapes::members(schema) {
        let path = [path, &[name]].concat();
        if path == data_path || path.len() > ENVELOPE_DEPTH {
            continue;
        }
        let required = required && member.required;
        members.push(EnvelopeMember {
            path: path.join("."),
            required,
            node: member.schema().node(),
        });
        list_members(member.schema(), &path, required, data_path, members);
    }
}
