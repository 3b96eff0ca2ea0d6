//! A list is an array in `results`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "vector-response",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Vector/Array Response",
    summary: "A list is an array in `results`.",
    explanation: "
`metadata` and `range` are objects if they are there.",
    bad: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      content:
        application/json:
          schema:
            type: array
            items: {$ref: '#/components/schemas/WidgetSummary'}",
    good: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      content:
        application/json:
          schema:
            properties:
              results: {type: array, items: {$ref: '#/components/schemas/WidgetSummary'}}",
    check: Check::Endpoint(check),
};

const VECTOR: Members = Members {
    noun: "vector response",
    mandatory: &[("results", Kind::Array)],
    optional: &[("metadata", Kind::Object), ("range", Kind::Object)],
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for body in common::page_bodies(context, endpoint) {
        VECTOR.check(&body, false, report);
    }
}
