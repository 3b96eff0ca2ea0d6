//! A creation answers 201.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "created-status",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "HTTP status codes",
    summary: "A creation answers 201.",
    explanation: "
The body may show the new resource, or be left out.",
    bad: "
paths:
  /widgets:
    post:
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '200': {$ref: '#/components/responses/Widget'}",
    good: "
paths:
  /widgets:
    post:
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '201': {$ref: '#/components/responses/WidgetCreated'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    common::check_created(endpoint, report);
}
