//! Describes the resource model for the checks.

use std::collections::BTreeMap;

use serde_json::Value;

use super::examples::Writer;
use super::format::{self, Kind, Role, VERSION};
use crate::document::{Document, Node, Schema, json_media};
use crate::model::resources::{
    Field, FieldKind, Form, Indexing, ResourceId, Resources, StoredOperation, ValueType, ViewId,
};
use crate::render::Source;
use crate::render::sample::{Rows, Wish};

pub fn is_secured(document: &Document) -> bool {
    let operations = document.operations();
    let mut declared = operations.iter().filter_map(|it| it.security());
    declared.any(|requirements| requirements.items().next().is_some())
}

pub fn of<'d>(source: Source<'_, 'd>, secured: bool, rows: &mut Rows<'_, 'd>) -> format::Plan {
    let layout = source.profile.layout();
    format::Plan {
        version: VERSION,
        profile: source.profile.name().to_owned(),
        base_path: source.document.base_path().to_owned(),
        secured,
        id: layout.id.to_owned(),
        item: layout.item.map(str::to_owned),
        page: layout.page.to_owned(),
        resources: (0..source.resources.resources.len())
            .map(|index| resource(source, ResourceId(index), rows))
            .collect(),
        data: rows.to_json(),
    }
}

fn resource<'d>(
    source: Source<'_, 'd>,
    id: ResourceId,
    rows: &mut Rows<'_, 'd>,
) -> format::Resource {
    let resources = source.resources;
    let resource = &resources[id];
    let operations = resources
        .operations
        .iter()
        .filter(|stored| stored.resource == id);
    format::Resource {
        name: resource.name.clone(),
        collection: resource.collection.clone(),
        route: resource.route.clone(),
        parent: (resource.address.parent).map(|it| resource.fields[it].name.clone()),
        address: (resource.address.attribute).map(|it| resource.fields[it].name.clone()),
        absent_id: rows.absent_address(id),
        fields: resource
            .fields
            .iter()
            .map(|it| field(resources, it))
            .collect(),
        access: super::access::of(resource),
        query_paths: query_paths(resources, resource.detail),
        operations: operations
            .filter_map(|stored| operation(source, stored, rows))
            .collect(),
    }
}

fn field(resources: &Resources<'_>, field: &Field<'_>) -> format::Field {
    let role = match &field.kind {
        FieldKind::Id => Role::Id,
        FieldKind::Href => Role::Href,
        FieldKind::CreatedAt | FieldKind::UpdatedAt | FieldKind::Computed(_) => Role::Automatic,
        FieldKind::Attribute(attribute) => Role::Attribute {
            kind: kind(attribute.value),
            // The checks read every number of an answer as a double.
            default: attribute.default.clone().map(|mut default| {
                crate::validation::exact::round(&mut default, |_, _| false);
                default
            }),
        },
        FieldKind::ToOne(to_one) => Role::ToOne {
            target: resources[to_one.target].collection.clone(),
            required: to_one.required,
            on_delete: to_one.on_delete,
        },
        FieldKind::ToMany(to_many) => Role::ToMany {
            target: resources[to_many.target].collection.clone(),
            inverse: to_many
                .inverse
                .map(|index| resources[to_many.target].fields[index].name.clone()),
        },
    };
    format::Field {
        name: field.name.clone(),
        alias: field.alias.clone(),
        replaceable: field.replaceable,
        role,
    }
}

pub fn is_unique(field: &Field<'_>) -> bool {
    matches!(&field.kind, FieldKind::Attribute(attribute) if attribute.index == Indexing::Unique)
}

fn kind(value: ValueType) -> Kind {
    match value {
        ValueType::Text | ValueType::Uuid | ValueType::Date => Kind::Text,
        ValueType::Integer | ValueType::Unsigned | ValueType::Number | ValueType::Decimal => {
            Kind::Number
        }
        ValueType::Boolean => Kind::Boolean,
        ValueType::Timestamp => Kind::Timestamp,
        ValueType::TimestampMillis => Kind::Fractional(3),
        ValueType::TimestampMicros => Kind::Fractional(6),
        ValueType::DecimalString => Kind::DecimalString,

        ValueType::Json | ValueType::Bytes => Kind::Json,
    }
}

/// The scalar attributes of a view, and those of its nested to-ones.
fn query_paths(resources: &Resources<'_>, view: ViewId) -> Vec<Vec<String>> {
    let fields = |view: ViewId| {
        let resource = &resources[resources[view].resource];
        resources[view]
            .members
            .iter()
            .map(|member| (&resource.fields[member.field], member.form))
    };
    // The syntax of queries has no escapes for names.
    let is_plain = |field: &Field<'_>| {
        !field.name.starts_with('-')
            && field
                .name
                .chars()
                .all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    let is_scalar = |field: &Field<'_>| {
        is_plain(field)
            && matches!(&field.kind, FieldKind::Attribute(it) if !matches!(it.value, ValueType::Json | ValueType::Bytes))
    };
    let mut paths = Vec::new();
    for (field, form) in fields(view) {
        match (&field.kind, form) {
            (FieldKind::ToOne(_), Form::Nested(nested)) if is_plain(field) => {
                let inner = fields(nested).filter(|(inner, _)| is_scalar(inner));
                paths.extend(inner.map(|(inner, _)| vec![field.name.clone(), inner.name.clone()]));
            }
            _ if is_scalar(field) => paths.push(vec![field.name.clone()]),
            _ => {}
        }
    }
    paths
}

/// `None` for an operation that the checks cannot call.
fn operation<'d>(
    source: Source<'_, 'd>,
    stored: &StoredOperation<'d>,
    rows: &mut Rows<'_, 'd>,
) -> Option<format::Operation> {
    let (resources, operation) = (source.resources, stored.operation);
    if stored
        .paging
        .interval
        .as_ref()
        .is_some_and(|interval| interval.always)
    {
        return None;
    }
    let shown = |view: ViewId| {
        let fields = &resources[resources[view].resource].fields;
        resources[view]
            .members
            .iter()
            .map(|member| fields[member.field].name_in(member).to_owned())
            .collect()
    };
    let names = |place| {
        let parameters = operation
            .parameters()
            .into_iter()
            .filter(move |it| it.text("in") == Some(place));
        parameters.filter_map(|parameter| parameter.text("name").map(str::to_owned))
    };
    let owned = |name: Option<&str>| name.map(str::to_owned);
    let media = operation.request_body().and_then(json_media);
    Some(format::Operation {
        action: stored.action,
        method: operation.method.to_ascii_uppercase(),
        route: operation.route.to_owned(),
        pointer: operation.node.pointer(),
        relationship: stored
            .relationship
            .map(|index| resources[stored.resource].fields[index].name.clone()),
        status: stored.status,
        shows: stored.view.map(shown),
        parameters: names("query")
            .filter(|name| !is_restricted(stored, name))
            .collect(),
        paging: format::PageControls {
            size: owned(stored.paging.size.or(stored.paging.page_size)),
            offset: owned(stored.paging.offset),
            maximum: stored.limit.map(|limit| limit.maximum),
        },
        query: query(source, stored, rows)?,
        headers: headers(stored, rows)?,
        scopes: match resources.has_rules() {
            true => super::access::scopes(&operation),
            false => Vec::new(),
        },
        media_type: owned(media.and_then(|media| media.written().key().or(media.key()))),
        examples: Writer::new(source, stored, rows).examples(),
    })
}

fn query_schema<'d>(stored: &StoredOperation<'d>, name: &str) -> Option<Schema<'d>> {
    let parameter = stored.operation.parameter("query", name)?;
    parameter.get("schema").map(Schema::new)
}

/// Whether a query parameter's schema rules out some of the text that the checks would send.
fn is_restricted(stored: &StoredOperation<'_>, name: &str) -> bool {
    let schema = query_schema(stored, name).map(|schema| schema.items().unwrap_or(schema));
    let keywords = ["const", "enum", "pattern"];
    schema.is_some_and(|schema| keywords.iter().any(|it| schema.keyword(it).is_some()))
}

/// The parameters of a request for whole resources in creation order. `None` where there are none such.
fn query(
    source: Source<'_, '_>,
    stored: &StoredOperation<'_>,
    rows: &Rows<'_, '_>,
) -> Option<BTreeMap<String, String>> {
    let has_default = |name| {
        let default = query_schema(stored, name).and_then(|schema| schema.keyword("default"));
        default.is_some_and(|it| {
            it.items().len() > 0 || it.as_str().is_some_and(|text| !text.is_empty())
        })
    };
    let has_value = |it: Node<'_>| Schema::new(it).keyword("default").is_some();
    let mut parameters = stored.operation.parameters().into_iter();
    if parameters.any(|it| stored.narrows_by(it) && it.get("schema").is_some_and(has_value)) {
        return None;
    }
    let mut query = demanded(stored, "query", rows)?;
    if has_default("sort") {
        let ids = rows.ids(source.resources.subject(stored));
        if is_restricted(stored, "sort") || !ids.is_sorted_by_key(Value::to_string) {
            return None;
        }
        query.insert("sort".to_owned(), source.profile.layout().id.to_owned());
    }
    (!has_default("fields") && !has_default("filters")).then_some(query)
}

fn headers(stored: &StoredOperation<'_>, rows: &Rows<'_, '_>) -> Option<BTreeMap<String, String>> {
    let mut headers = demanded(stored, "header", rows)?;
    headers.retain(|name, _| {
        !["accept", "authorization", "content-type"].contains(&name.to_lowercase().as_str())
    });
    for (name, value) in &mut headers {
        if name.eq_ignore_ascii_case("if-match") {
            "*".clone_into(value);
        }
    }
    let cookies = demanded(stored, "cookie", rows)?
        .into_iter()
        .map(|(name, value)| format!("{name}={}", value.replace(' ', "%20")));
    let cookies = cookies.reduce(|line, cookie| format!("{line}; {cookie}"));
    headers.extend(cookies.map(|line| ("Cookie".to_owned(), line)));
    Some(headers)
}

/// Text for each required parameter. `None` where one has no simple value, or would narrow the answer.
fn demanded(
    stored: &StoredOperation<'_>,
    place: &str,
    rows: &Rows<'_, '_>,
) -> Option<BTreeMap<String, String>> {
    let parameters = stored.operation.parameters().into_iter();
    let required = parameters
        .filter(|parameter| parameter.text("in") == Some(place) && parameter.flag("required"));
    let text = |parameter: Node<'_>| {
        let name = parameter
            .text("name")
            .filter(|name| place != "query" || !stored.reads(name))?;
        let value = rows.sampler.value(
            &Schema::new(parameter.get("schema")?),
            Wish::new("", name, 0),
        )?;
        let text = match value.get(0).unwrap_or(&value) {
            Value::String(text) => text.clone(),
            scalar @ (Value::Number(_) | Value::Bool(_)) => scalar.to_string(),
            _ => return None,
        };
        Some((name.to_owned(), text))
    };
    required.map(text).collect()
}
