//! A 401 declares `WWW-Authenticate`, and a 405 `Allow`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "status-headers",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Errors due to client inputs",
    summary: "A 401 declares `WWW-Authenticate`, and a 405 `Allow`.",
    explanation: "
A generated service sends both. `--fix` adds them.",
    bad: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '401': {description: Not authenticated.}",
    good: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '401':
          description: Not authenticated.
          headers:
            WWW-Authenticate: {schema: {type: string}}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    common::check_header(endpoint, "401", common::AUTHENTICATE, report);
    common::check_header(
        endpoint,
        "405",
        ("Allow", "The methods that the URL takes."),
        report,
    );
}
