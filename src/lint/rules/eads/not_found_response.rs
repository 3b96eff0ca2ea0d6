//! Retrieving or updating one resource declares 404.

use super::failures;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "not-found-response",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Retrieving Resources",
    summary: "Retrieving or updating one resource declares 404.",
    explanation: "
`4XX` counts. If only `default` covers it, or the URL is that of a relationship, it is a warning. `--fix` adds the
response, modelled on the document's other failures.",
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
        '404': {$ref: '#/components/responses/Failure'}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let mut missing = failures::Missing::new(context, "404", "The resource does not exist.");
    for endpoint in &context.endpoints {
        let doubtful = match (endpoint.target, endpoint.method) {
            (Target::Item, "get" | "patch") => false,
            (Target::Item, "put") if endpoint.response(201).is_some() => continue,
            (Target::Item, "put")
            | (Target::ToOne, "get" | "patch")
            | (Target::ToMany, "post" | "patch" | "delete") => true,
            _ => continue,
        };
        missing.check(
            endpoint,
            "for a resource that does not exist",
            doubtful,
            report,
        );
    }
}
