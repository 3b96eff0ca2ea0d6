//! One resource is an object in `result`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "scalar-response",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Scalar Response",
    summary: "One resource is an object in `result`.",
    explanation: "
`metadata` is an object if it is there.",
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
            required: [result]
            properties:
              result: {$ref: '#/components/schemas/Widget'}",
    check: Check::Endpoint(check),
};

const SCALAR: Members = Members {
    noun: "scalar response",
    mandatory: &[("result", Kind::Object)],
    optional: &[("metadata", Kind::Object)],
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for body in common::item_bodies(endpoint) {
        SCALAR.check(&body, false, report);
    }
}
