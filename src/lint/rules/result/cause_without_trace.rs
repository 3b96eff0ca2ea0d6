//! `cause` holds no stack trace.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "cause-without-trace",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Errors",
    summary: "`cause` holds no stack trace.",
    explanation: "
The guideline's examples show one, but a trace tells an attacker how the service is built. In a generated service,
`cause` points to the request in the log.",
    bad: "
components:
  schemas:
    Exception:
      required: [exception]
      properties:
        exception: {type: string}
        message: {type: string}
        cause: {type: string, example: '[stack trace]'}",
    good: "
components:
  schemas:
    Exception:
      required: [exception]
      properties:
        exception: {type: string}
        message: {type: string}
        cause: {type: string}",
    check: Check::Endpoint(common::check_no_trace),
};
