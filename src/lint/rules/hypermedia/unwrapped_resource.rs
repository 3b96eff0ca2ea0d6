//! A resource is the whole body of its response.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "unwrapped-resource",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Creation of Resources and Representations",
    summary: "A resource is the whole body of its response.",
    explanation: "
Only a page has an envelope.",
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
