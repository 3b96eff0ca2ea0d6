//! A resource that does not exist is a 404, and never an empty `result`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "missing-result",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Responses",
    summary: "A resource that does not exist is a 404, and never an empty `result`.",
    explanation:
        "
So a read of one resource declares 404, and its `result` is not nullable. `default` counts for 404.",
    bad: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}",
    good: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '404': {$ref: '#/components/responses/NotFound'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let is_declared = common::declares(endpoint, "404") || endpoint.response("default").is_some();
    if (endpoint.target, endpoint.method) == (Target::Item, "get") && !is_declared {
        report
            .add(
                endpoint.responses_node(),
                "a read of one resource declares no 404",
            )
            .help("add `'404'`, with an exception");
    }
    let bodies = common::item_bodies(endpoint);
    for result in bodies
        .iter()
        .filter_map(|it| it.property("result"))
        .filter(Schema::nullable)
    {
        report
            .add(result.node(), "`result` can be null")
            .help("answer with 404 instead");
    }
}
