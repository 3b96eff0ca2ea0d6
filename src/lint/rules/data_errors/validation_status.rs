//! An operation that takes a body declares 422.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "validation-status",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Error codes",
    summary: "An operation that takes a body declares 422.",
    explanation: "
That is the status of data that is not valid; 400 is for a request that cannot be read. `4XX` and `default` count.",
    bad: "
paths:
  /widgets:
    post:
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '201': {$ref: '#/components/responses/WidgetCreated'}
        '400': {$ref: '#/components/responses/BadRequest'}",
    good: "
paths:
  /widgets:
    post:
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '201': {$ref: '#/components/responses/WidgetCreated'}
        '422': {$ref: '#/components/responses/Unprocessable'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let is_declared = common::declares(endpoint, "422") || endpoint.response("default").is_some();
    if endpoint.request_body().is_some() && !is_declared {
        report
            .add(
                endpoint.responses_node(),
                "the operation declares no 422 for data that is not valid",
            )
            .help("add `'422'`, with `errors`");
    }
}
