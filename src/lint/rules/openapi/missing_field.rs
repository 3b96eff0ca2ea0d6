//! Every object has the fields that OpenAPI requires.

use crate::document::Version;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "missing-field",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Schema",
    summary: "Every object has the fields that OpenAPI requires.",
    explanation: "
A response without a description, and an OpenAPI 3.0 array without `items`, are warnings.",
    bad: "
components:
  parameters:
    depth: {name: depth, schema: {type: integer}}",
    good: "
components:
  parameters:
    depth: {name: depth, in: query, schema: {type: integer}}",
    check: Check::Object(check),
};

fn check<'d>(role: Role, object: Node<'d>, report: &mut Report<'d>) {
    let version = object.document().version();
    let (fields, is_minor): (&[&str], _) = match role {
        Role::Root if version < Version::V3_1 => (&["info", "paths"], false),
        Role::Root => (&["info"], false),
        Role::Info => (&["title", "version"], false),
        Role::License | Role::Tag => (&["name"], false),
        Role::Server | Role::ExternalDocs => (&["url"], false),
        Role::ServerVariable => (&["default"], false),
        Role::Operation if version < Version::V3_1 => (&["responses"], false),
        Role::Parameter if object.get("content").is_some() => (&["name", "in"], false),
        Role::Parameter => (&["name", "in", "schema"], false),
        Role::RequestBody => (&["content"], false),
        Role::Response if version < Version::V3_2 => (&["description"], true),
        Role::Discriminator => (&["propertyName"], false),
        Role::SecurityScheme => (scheme_fields(object), false),
        Role::Schema if version < Version::V3_1 && is_bare_array(object) => (&["items"], true),
        _ => return,
    };
    let missing: Vec<_> = fields
        .iter()
        .copied()
        .filter(|field| object.get(field).is_none())
        .collect();
    if !missing.is_empty() && object.get("$ref").is_none() {
        report
            .add(
                object,
                format!("{} needs {}", role.noun(), listed(&missing)),
            )
            .help(format!("add {}", listed(&missing)))
            .soften_if(is_minor);
    }
}

fn is_bare_array(schema: Node<'_>) -> bool {
    schema.text("type") == Some("array")
        && ["allOf", "oneOf", "anyOf"]
            .iter()
            .all(|keyword| schema.get(keyword).is_none())
}

fn scheme_fields(scheme: Node<'_>) -> &'static [&'static str] {
    match scheme.text("type") {
        Some("apiKey") => &["name", "in"],
        Some("http") => &["scheme"],
        Some("oauth2") => &["flows"],
        Some("openIdConnect") => &["openIdConnectUrl"],
        _ => &["type"],
    }
}
