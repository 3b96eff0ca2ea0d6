//! A JSON response has the type `application/json`.

use super::documents::{is_json_in_disguise, is_plain_json};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "json-content-type",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Content Negotiation",
    summary: "A JSON response has the type `application/json`.",
    explanation: "
A vendor type, `application/problem+json`, `text/json` or `*/*` cannot take its place. Parameters such as
`charset` are allowed.",
    bad: "
components:
  responses:
    Failure:
      description: A failure.
      content:
        application/vnd.example+json:
          schema: {$ref: '#/components/schemas/ErrorDocument'}",
    good: "
components:
  responses:
    Failure:
      description: A failure.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/ErrorDocument'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for content in endpoint
        .responses()
        .into_iter()
        .filter_map(|(_, response)| response.get("content"))
    {
        let disguised = content
            .entries()
            .find(|&(name, media)| is_json_in_disguise(name, media));
        if let Some((name, media)) =
            disguised.filter(|_| !content.entries().any(|(name, _)| is_plain_json(name)))
        {
            report
                .add(media, format!("a JSON document is sent as `{name}`"))
                .help("write `application/json`");
        }
    }
}
