//! A 429 tells when to try again.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "rate-limit-headers",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Use 429 with Headers for Rate Limits",
    summary: "A 429 tells when to try again.",
    explanation: "
It has `Retry-After`, or all of `X-RateLimit-Limit`, `X-RateLimit-Remaining` and `X-RateLimit-Reset`. `--fix` adds
the first.",
    bad: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '429': {description: Too many requests.}",
    good: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '429':
          description: Too many requests.
          headers:
            Retry-After: {schema: {type: integer}}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let has_trio = |response| {
        ["Limit", "Remaining", "Reset"]
            .iter()
            .all(|it| has_header(response, &format!("X-RateLimit-{it}")))
    };
    if !endpoint.response(429).is_some_and(has_trio) {
        common::check_header(
            endpoint,
            "429",
            ("Retry-After", "The seconds to wait."),
            report,
        );
    }
}
