//! A resource has no envelope.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "no-envelope",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "JSON Representations",
    summary: "A resource has no envelope.",
    explanation: "
The guideline lists both ways, and its examples have none.",
    bad: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/json:
          schema:
            properties:
              data: {$ref: '#/components/schemas/Widget'}",
    good: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Widget'}",
    check: Check::Endpoint(common::check_bare),
};
