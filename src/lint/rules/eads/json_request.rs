//! Requests are sent as `application/json`.

use super::documents::{is_plain_json, is_xml};
use crate::document::is_json;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "json-request",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Content Negotiation",
    summary: "Requests are sent as `application/json`.",
    explanation: "
A server has to answer 415 to any other `Content-Type`, so forms, uploads and plain text cannot be declared.
Another JSON type beside `application/json`, such as that of a merge patch, is only a warning.",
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

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let Some(content) = endpoint.request_body().and_then(|body| body.get("content")) else {
        return;
    };
    let offers_json = content.entries().any(|(name, _)| is_plain_json(name));
    for (name, media) in content
        .entries()
        .filter(|(name, _)| !is_plain_json(name) && !is_xml(name))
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
