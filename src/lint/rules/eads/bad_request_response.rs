//! An operation with `fields`, `sort`, `filters` or `offset` declares 400.

use super::failures;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "bad-request-response",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Query Parameters",
    summary: "An operation with `fields`, `sort`, `filters` or `offset` declares 400.",
    explanation: "
An unknown field, an order that is not supported and an offset past the end all have to be refused. `4XX` counts.
If only `default` covers it, it is a warning. `--fix` adds the response, modelled on the document's other failures.",
    bad: "
paths:
  /widgets:
    get:
      parameters:
        - $ref: '#/components/parameters/sort'
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}",
    good: "
paths:
  /widgets:
    get:
      parameters:
        - $ref: '#/components/parameters/sort'
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}
        '400': {$ref: '#/components/responses/Failure'}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let mut missing = failures::Missing::new(context, "400", "The request is invalid.");
    for endpoint in &context.endpoints {
        if let Some((name, _)) = endpoint
            .query()
            .find(|(name, _)| matches!(*name, "fields" | "sort" | "filters" | "offset"))
        {
            missing.check(endpoint, &format!("for an invalid `{name}`"), false, report);
        }
    }
}
