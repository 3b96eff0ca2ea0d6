//! A 201 response declares a `Location` header.

use super::documents::creates;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "location-header",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Creating Resources",
    summary: "A 201 response declares a `Location` header.",
    explanation: "
It holds the URL of the new resource. `--fix` adds it.",
    bad: "
components:
  responses:
    WidgetCreated:
      description: The new widget.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/WidgetDocument'}",
    good: "
components:
  responses:
    WidgetCreated:
      description: The new widget.
      headers:
        Location: {schema: {type: string}}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/WidgetDocument'}",
    check: Check::Endpoint(check),
};

pub fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let only_links = endpoint.target == Target::ToMany && !creates(endpoint);
    let Some(response) = endpoint
        .response(201)
        .filter(|_| endpoint.method == "post" && !only_links)
    else {
        return;
    };
    if !has_header(response, "Location") && !response.is_broken_reference() {
        report
            .add(
                response,
                "the answer to a creation has no `Location` header",
            )
            .help("declare it: `headers: {Location: {schema: {type: string}}}`")
            .fix(add_header(
                response,
                "Location",
                "The URL of the new resource.",
            ));
    }
}
