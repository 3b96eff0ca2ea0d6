//! A failure has a string `exception`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "exception-object",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Errors",
    summary: "A failure has a string `exception`.",
    explanation: "
`message` and `cause` are strings if they are there. A failure need not have a body.",
    bad: "
components:
  schemas:
    Exception:
      properties:
        error: {type: string}",
    good: "
components:
  schemas:
    Exception:
      required: [exception]
      properties:
        exception: {type: string}
        message: {type: string}",
    check: Check::Endpoint(check),
};

const EXCEPTION: Members = Members {
    noun: "failure",
    mandatory: &[("exception", Kind::String)],
    optional: &[("message", Kind::String), ("cause", Kind::String)],
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for body in common::failure_bodies(endpoint) {
        EXCEPTION.check(&body, false, report);
    }
}
