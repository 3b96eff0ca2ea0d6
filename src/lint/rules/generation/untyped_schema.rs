//! Every schema that constrains its values has a Rust type.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "untyped-schema",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Types",
    summary: "Every schema that constrains its values has a Rust type.",
    explanation: "
`new` and `regenerate` report a schema that they type as `serde_json::Value`. Requests are still validated against it.",
    bad: "
paths:
  /ping:
    post:
      requestBody:
        content:
          application/json:
            schema: {allOf: [{type: string}, {type: object}]}
      responses: {'204': {description: Alive.}}",
    good: "
paths:
  /ping:
    post:
      requestBody:
        content:
          application/json:
            schema: {oneOf: [{type: string}, {type: object}]}
      responses: {'204': {description: Alive.}}",
    check: Check::Rendering,
};
