//! A batch answers 207, with a status for each part.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "batch-status",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Use 207 for Batch or Bulk Requests",
    summary: "A batch answers 207, with a status for each part.",
    explanation: "
A `POST` is a batch if its path says `batch` or `bulk` and it takes a list of objects, if it posts such a list to a
collection, or if it declares 207.",
    bad: "
paths:
  /widgets/batch:
    post:
      requestBody:
        content:
          application/json:
            schema:
              properties:
                items: {type: array, items: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '200': {description: All were created.}
        '400': {$ref: '#/components/responses/BadRequest'}",
    good: "
paths:
  /widgets/batch:
    post:
      requestBody:
        content:
          application/json:
            schema:
              properties:
                items: {type: array, items: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '207': {$ref: '#/components/responses/Outcomes'}
        '400': {$ref: '#/components/responses/BadRequest'}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.method != "post" || context.stored(endpoint).is_some() {
        return;
    }
    let path = endpoint.template.to_lowercase();
    let is_named = ["batch", "bulk"]
        .iter()
        .any(|it| common::ends_in(&path, &[it]) || path.contains(&format!("/{it}")));
    let takes_list = endpoint.request_schema().is_some_and(|body| {
        let is_all = body.items().is_some() || body.properties().len() == 1;
        !lists(&body).is_empty()
            && if endpoint.target == Target::Collection {
                is_all
            } else {
                is_named
            }
    });
    let answer = endpoint.response(207);
    if !takes_list && answer.is_none() {
        return;
    }
    for (status, node) in endpoint.node.entries_of("responses") {
        if status.starts_with('2') && status != "207" && (answer.is_none() || takes_list) {
            report
                .add(node, format!("a batch succeeds with {status}"))
                .help("answer with 207, whatever became of its parts");
        }
    }
    let tells_each = |body: Schema<'d>| lists(&body).iter().any(|it| common::has(it, "status"));
    if let Some(answer) = answer.filter(|it| !json_schema(*it).is_some_and(tells_each)) {
        report
            .add(answer, "the 207 has no status for each part")
            .help("answer with `{items: [{id, status}]}`");
    }
}

/// The objects that a body lists, by being an array or by having one.
fn lists<'d>(body: &Schema<'d>) -> Vec<Schema<'d>> {
    let arrays = body.properties().into_values().chain([body.clone()]);
    let elements = arrays.filter_map(|array| array.items());
    elements
        .filter(|it| it.kind() == Some(Kind::Object))
        .collect()
}
