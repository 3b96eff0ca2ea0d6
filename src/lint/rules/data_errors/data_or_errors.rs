//! A response has `data` or `errors`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "data-or-errors",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "General",
    summary: "A response has `data` or `errors`.",
    explanation: "
This is for actions and reports. Resources and failures have rules of their own.",
    bad: "
paths:
  /report:
    get:
      responses:
        '200':
          description: The report.
          content:
            application/json:
              schema:
                properties:
                  total: {type: integer}",
    good: "
paths:
  /report:
    get:
      responses:
        '200':
          description: The report.
          content:
            application/json:
              schema:
                properties:
                  data: {type: object}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.target != Target::Other {
        return;
    }
    for body in common::shapes(endpoint.successes().map(|(_, response)| response)) {
        if !common::has(&body, "data") && !common::has(&body, "errors") {
            report
                .add(body.node(), "the body has neither `data` nor `errors`")
                .help("wrap it in `{data: …}`");
        }
    }
}
