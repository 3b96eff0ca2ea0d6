//! The handbook's documents, and where an operation has them.

use crate::document::media_essence;
use crate::lint::rules::prelude::*;

pub const RESOURCE: Members = Members {
    noun: "resource object",
    mandatory: &[("id", Kind::String), ("href", Kind::String)],
    optional: &[],
};

pub const META: Members = Members {
    noun: "meta object",
    mandatory: &[
        ("resourceType", Kind::String),
        ("responseTime", Kind::Integer),
    ],
    optional: &[("user", Kind::String)],
};

pub const ERROR: Members = Members {
    noun: "error object",
    mandatory: &[
        ("developerMessage", Kind::String),
        ("errorCode", Kind::String),
    ],
    optional: &[("userMessage", Kind::String), ("moreInfo", Kind::String)],
};

pub const TO_MANY: Members = Members {
    noun: "to-many relationship",
    mandatory: &[("href", Kind::String), ("totalCount", Kind::Integer)],
    optional: &[],
};

pub fn is_plain_json(media_type: &str) -> bool {
    media_type == "application/json" || media_essence(media_type) == "application/json"
}

pub fn is_xml(media_type: &str) -> bool {
    let essence = media_essence(media_type);
    (essence.ends_with("/xml") || essence.ends_with("+xml")) && !essence.starts_with("image/")
}

/// Whether content is JSON under another name than `application/json`.
pub fn is_json_in_disguise(media_type: &str, media: Node<'_>) -> bool {
    let is_structured = || {
        matches!(
            media
                .get("schema")
                .and_then(|node| Schema::new(node).kind()),
            Some(Kind::Object | Kind::Array)
        )
    };
    match media_essence(media_type).as_str() {
        "application/json" => false,
        "*/*" | "application/*" => is_structured(),
        other => other.ends_with("+json") || other.ends_with("/json"),
    }
}

/// The request body and the responses.
pub fn owners<'d>(endpoint: &Endpoint<'d>) -> impl Iterator<Item = Node<'d>> + use<'d> {
    endpoint.request_body().into_iter().chain(
        endpoint
            .responses()
            .into_iter()
            .map(|(_, response)| response),
    )
}

/// The content of a request or response that is meant to be a document. A JSON Patch is not.
pub fn media(owner: Node<'_>) -> Option<Node<'_>> {
    let plain = owner
        .entries_of("content")
        .find(|(name, _)| is_plain_json(name));
    let disguised = || {
        owner
            .entries_of("content")
            .find(|&(name, media)| is_json_in_disguise(name, media) && !name.contains("json-patch"))
    };
    plain.or_else(disguised).map(|(_, media)| media.resolve())
}

pub fn body(owner: Node<'_>) -> Option<Schema<'_>> {
    media(owner)?.get("schema").map(Schema::new)
}

pub fn is_envelope(shape: &Schema<'_>) -> bool {
    !contradicts(shape, Kind::Object)
        && ["data", "meta", "error"]
            .iter()
            .any(|name| shape.property(name).is_some())
}

pub fn is_resource(schema: &Schema<'_>) -> bool {
    variants(schema)
        .iter()
        .any(|shape| shape.property("id").is_some() && shape.property("href").is_some())
}

/// One top-level member of each shape of each of the responses.
pub fn members<'d>(
    responses: impl IntoIterator<Item = (&'d str, Node<'d>)>,
    name: &str,
) -> impl Iterator<Item = Schema<'d>> {
    let bodies = responses
        .into_iter()
        .filter_map(|(_, response)| body(response));
    bodies
        .flat_map(|body| variants(&body))
        .filter_map(move |shape| shape.property(name))
}

/// What the successes hold in `data`, or in the array there. Data that is always null is left out.
pub fn resources<'d>(endpoint: &Endpoint<'d>) -> impl Iterator<Item = Schema<'d>> + use<'d> {
    let is_null = |data: &Schema<'d>| {
        data.nullable() && data.types().is_empty() && data.alternatives().is_empty()
    };
    members(endpoint.successes(), "data")
        .map(|data| data.items().unwrap_or(data))
        .filter(move |data| !is_null(data))
}

/// The `minItems` that keeps an array from being empty.
pub fn bar_to_emptiness<'d>(array: &Schema<'d>) -> Option<Node<'d>> {
    array
        .keywords("minItems")
        .find(|least| least.as_u64() > Some(0))
}

pub fn request_data<'d>(endpoint: &Endpoint<'d>) -> Option<Schema<'d>> {
    body(endpoint.request_body()?)?.property("data")
}

/// Whether it is a `POST` of a new resource: to a collection, or into a to-many.
pub fn creates(endpoint: &Endpoint<'_>) -> bool {
    let is_new_resource = |data: Schema<'_>| {
        data.kind() == Some(Kind::Object)
            && data
                .properties()
                .keys()
                .any(|&name| !matches!(name, "id" | "href"))
    };
    endpoint.method == "post"
        && !endpoint.is_refused()
        && match endpoint.target {
            Target::Collection => !is_search(endpoint),
            Target::ToMany => {
                request_data(endpoint).map_or(endpoint.response(201).is_some(), is_new_resource)
            }
            _ => false,
        }
}

/// Whether a `POST` takes one question and answers with a list.
fn is_search(endpoint: &Endpoint<'_>) -> bool {
    let is_list = |schema: Schema<'_>| schema.kind() == Some(Kind::Array);
    endpoint.response(201).is_none()
        && endpoint.payload().is_some_and(is_list)
        && !request_data(endpoint).is_some_and(is_list)
}

/// The detailed representation of the resource that an operation returns or lists.
pub fn detail_of<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>) -> Option<Schema<'d>> {
    if let Some(view) = context.stored(endpoint).and_then(|stored| stored.view) {
        let model = context.resources;
        return Some(model[model[view].resource].schema.clone());
    }
    match endpoint.target {
        Target::Item => resources(endpoint).next(),
        Target::Collection => {
            resources(context.find("get", &format!("{}/{{}}", endpoint.template))?).next()
        }
        _ => None,
    }
}
