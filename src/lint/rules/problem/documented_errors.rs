//! An operation that takes a body declares how it fails.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "documented-errors",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Provide Error Documentation",
    summary: "An operation that takes a body declares how it fails.",
    explanation: "
Technical failures, such as 401, 404 and 500, can be left out; `default` counts.",
    bad: "
paths:
  /widgets:
    post:
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '201': {$ref: '#/components/responses/WidgetCreated'}",
    good: "
paths:
  /widgets:
    post:
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '201': {$ref: '#/components/responses/WidgetCreated'}
        '400': {$ref: '#/components/responses/BadRequest'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.request_body().is_some() && endpoint.failures().next().is_none() {
        report
            .add(
                endpoint.responses_node(),
                "the operation declares no failure",
            )
            .help("add `'400'` or `default`, with a problem");
    }
}
