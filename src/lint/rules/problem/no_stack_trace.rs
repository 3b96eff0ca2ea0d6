//! A failure holds no stack trace.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "no-stack-trace",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Do not expose Stack Traces",
    summary: "A failure holds no stack trace.",
    explanation: "
A member is reported by its name, or by its examples.",
    bad: "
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
          items: {$ref: '#/components/schemas/FieldError'}
        stack_trace: {type: string}",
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
    check: Check::Endpoint(common::check_no_trace),
};
