//! Every body is `application/json`.

use crate::document::media_essence;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "json-only",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "General",
    summary: "Every body is `application/json`.",
    explanation: "
Parameters such as `charset` are allowed.",
    bad: "
components:
  responses:
    Failure:
      description: A failure.
      content:
        application/problem+json:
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
    for (name, media) in common::messages(endpoint).flat_map(|it| it.entries_of("content")) {
        if media_essence(name) != "application/json" {
            report
                .add(media, format!("a body cannot be `{name}`"))
                .help("use `application/json`");
        }
    }
}
