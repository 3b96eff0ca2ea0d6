//! A 401 declares `WWW-Authenticate`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "authenticate-header",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "HTTP status codes",
    summary: "A 401 declares `WWW-Authenticate`.",
    explanation: "
HTTP demands the header, and a generated service sends it. `--fix` adds it.",
    bad: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '404': {$ref: '#/components/responses/NotFound'}
        '401': {description: Not authenticated.}",
    good: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '404': {$ref: '#/components/responses/NotFound'}
        '401':
          description: Not authenticated.
          headers:
            WWW-Authenticate: {schema: {type: string}}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    common::check_header(endpoint, "401", common::AUTHENTICATE, report);
}
