//! Every body is an object with `meta`, `data` or `error`.

use std::collections::{HashMap, HashSet};

use super::documents::{self, is_envelope};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "top-level-document",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Top Level",
    summary: "Every body is an object with `meta`, `data` or `error`.",
    explanation: "
This holds for requests and responses alike. Each member of a `oneOf` or `anyOf` is judged by itself. A body with
no schema is a warning, since it could be anything.",
    bad: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Widget'}",
    good: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/json:
          schema:
            type: object
            properties:
              data: {$ref: '#/components/schemas/Widget'}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let envelopes = shared_envelopes(context);
    for endpoint in &context.endpoints {
        if !report.is_ignored_at(endpoint.node) {
            check_bodies(endpoint, &envelopes, report);
        }
    }
}

/// The schemas that several bodies refer to, and nothing else does.
fn shared_envelopes<'d>(context: &Context<'_, 'd>) -> HashSet<Node<'d>> {
    let mut first_uses = HashMap::new();
    let (mut shared, mut nested) = (HashSet::new(), HashSet::new());
    for schema in context.document.objects_of(Role::Schema) {
        let Some(target) = schema.reference() else {
            continue;
        };
        if schema.parent().and_then(Node::role) != Some(Role::MediaType) {
            nested.insert(target);
        } else if *first_uses.entry(target).or_insert(schema.written()) != schema.written() {
            shared.insert(target);
        }
    }
    &shared - &nested
}

fn check_bodies<'d>(
    endpoint: &Endpoint<'d>,
    envelopes: &HashSet<Node<'d>>,
    report: &mut Report<'d>,
) {
    if endpoint.method == "get" && endpoint.template.is_empty() {
        return;
    }
    for media in documents::owners(endpoint).filter_map(documents::media) {
        let Some(schema) = media.get("schema").map(Schema::new) else {
            report
                .add(media, "the body has no schema")
                .help("describe an object with `data`, `meta` or `error`")
                .soften_if(true);
            continue;
        };
        let Some(shape) = variants(&schema)
            .into_iter()
            .find(|shape| !is_envelope(shape) && !shape.is_broken())
        else {
            continue;
        };
        let message = match shape.kind() {
            Some(Kind::Object) | None => {
                "the body has none of `meta`, `data` and `error` at its top level".to_owned()
            }
            Some(kind) => format!("the body is {}, not an object", a(kind)),
        };
        // A bare resource is wrapped where it is used, and a wrong envelope is mended where it is defined.
        let is_wrapper = envelopes.contains(&schema.origin()) && shape.property("id").is_none();
        let is_failure = |(_, response)| documents::media(response) == Some(media);
        let place = if is_wrapper || endpoint.failures().any(is_failure) {
            schema.origin()
        } else {
            schema.node()
        };
        report
            .add(place, message)
            .help("wrap a resource or a list in `{data: …}`, and a failure in `{error: …}`");
    }
}
