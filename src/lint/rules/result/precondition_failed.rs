//! An operation that takes a precondition declares its outcome.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "precondition-failed",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "HTTP status codes",
    summary: "An operation that takes a precondition declares its outcome.",
    explanation: "
That is 304 for a read with `If-None-Match` or `If-Modified-Since`, and otherwise 412. A generated service honours
these headers whether or not they are declared.",
    bad: "
paths:
  /widgets/{id}:
    delete:
      parameters:
        - {name: If-Match, in: header, schema: {type: string}}
      responses:
        '204': {description: Deleted.}",
    good: "
paths:
  /widgets/{id}:
    delete:
      parameters:
        - {name: If-Match, in: header, schema: {type: string}}
      responses:
        '204': {description: Deleted.}
        '412': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(common::check_conditions),
};
