//! A write that is not valid is told which fields are at fault.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "field-breakdown",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Error Representations",
    summary: "A write that is not valid is told which fields are at fault.",
    explanation: "
The problem of its 400 or 422 has an array for that, such as `errors`.",
    bad: "
components:
  schemas:
    Problem:
      properties:
        type: {type: string, format: uri}
        title: {type: string}
        status: {type: integer, format: int32}
        detail: {type: string}",
    good: "
components:
  schemas:
    Problem:
      properties:
        type: {type: string, format: uri}
        title: {type: string}
        status: {type: integer, format: int32}
        detail: {type: string}
        errors:
          type: array
          items: {$ref: '#/components/schemas/FieldError'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let refusal = ["422", "400", "4XX", "default"]
        .iter()
        .find_map(|it| endpoint.response(it));
    for body in common::shapes(refusal.filter(|_| endpoint.request_schema().is_some())) {
        if !body.properties().into_values().any(common::is_array) {
            report
                .add(body.origin(), "the problem has no breakdown by field")
                .help("add `errors`, an array of `{code, field, message}`");
        }
    }
}
