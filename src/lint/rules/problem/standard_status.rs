//! Every status is one that HTTP defines.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "standard-status",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Use Specific HTTP Status Codes",
    summary: "Every status is one that HTTP defines.",
    explanation: "
Clients and proxies know only the codes in IANA's registry.",
    bad: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '420': {$ref: '#/components/responses/Failure'}",
    good: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '403': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(common::check_registered),
};
