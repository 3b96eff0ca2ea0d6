//! A read succeeds with 200, and one of a single resource can fail with 404.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "fetch-status",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Responses",
    summary: "A read succeeds with 200, and one of a single resource can fail with 404.",
    explanation: "
A read whose `data` can be null needs no 404. If only `default` covers it, it is a warning.",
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
    if endpoint.method != "get" || endpoint.target == Target::Other {
        return;
    }
    let responses = endpoint.responses_node();
    if !common::declares(endpoint, "200") {
        report
            .add(responses, "a read declares no 200")
            .help("answer with 200, and with `[]` where a collection is empty");
    }
    let data = endpoint
        .response_schema(200)
        .and_then(|body| body.property("data"));
    let can_be_null = data.is_some_and(|data| data.nullable());
    if endpoint.target == Target::Item && !can_be_null && !common::declares(endpoint, "404") {
        report
            .add(responses, "a read of one resource declares no 404")
            .help("add `'404'`, with `errors`")
            .soften_if(endpoint.response("default").is_some());
    }
}
