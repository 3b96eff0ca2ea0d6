//! Requests are sent as `application/json`.

use super::documents::{is_plain_json, is_xml};
use crate::document::{is_json, media_essence};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "json-request",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Content Negotiation",
    summary: "Requests are sent as `application/json`.",
    explanation: "
A server has to answer 415 to any other `Content-Type`, so forms, uploads and plain text cannot be declared.
Beside `application/json`, a `PATCH` may take a JSON Merge Patch or a JSON Patch, and any other JSON type is only a warning.",
    bad: "
components:
  requestBodies:
    NewWidget:
      content:
        application/x-www-form-urlencoded:
          schema: {$ref: '#/components/schemas/WidgetRequest'}",
    good: "
components:
  requestBodies:
    NewWidget:
      content:
        application/json:
          schema: {$ref: '#/components/schemas/WidgetRequest'}",
    check: Check::Endpoint(check),
};

const PATCH_TYPES: [&str; 2] = [
    "application/merge-patch+json",
    "application/json-patch+json",
];

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let Some(content) = endpoint.request_body().and_then(|body| body.get("content")) else {
        return;
    };
    let offers_json = content.entries().any(|(name, _)| is_plain_json(name));
    let is_patch = |name: &str| {
        offers_json
            && endpoint.method == "patch"
            && PATCH_TYPES.contains(&media_essence(name).as_str())
    };
    for (name, media) in content
        .entries()
        .filter(|(name, _)| !is_plain_json(name) && !is_xml(name) && !is_patch(name))
    {
        report
            .add(media, format!("a request cannot be sent as `{name}`"))
            .help(if offers_json {
                "remove it"
            } else {
                "take the data as `application/json`"
            })
            .soften_if(offers_json && is_json(name));
    }
}
