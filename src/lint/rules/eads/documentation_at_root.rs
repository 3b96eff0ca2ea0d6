//! The root of the API is left to its OpenAPI document.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "documentation-at-root",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Documentation",
    summary: "The root of the API is left to its OpenAPI document.",
    explanation: "
A generated service serves its document at the base path, such as `/v1`. An operation that returns data there
takes that place.",
    bad: "
paths:
  /:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}",
    good: "
paths:
  /featured:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let is_data = |body: Schema<'d>| {
        body.keyword("properties").is_some() && body.property("openapi").is_none()
    };
    if endpoint.method == "get"
        && endpoint.template.is_empty()
        && endpoint.response_schema(200).is_some_and(is_data)
    {
        report
            .add(
                endpoint.node,
                "the root of the API returns something other than its documentation",
            )
            .help("give this operation a path of its own");
    }
}
