//! `GET`, `HEAD` and `DELETE` take no body.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "bodiless-request",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Request methods",
    summary: "`GET`, `HEAD` and `DELETE` take no body.",
    explanation: "
Clients, proxies and servers may drop one. Remove a part of a resource with `PATCH`.",
    bad: "
paths:
  /widgets/{id}:
    delete:
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/NewWidget'}}
      responses:
        '204': {description: Deleted.}",
    good: "
paths:
  /widgets/{id}:
    delete:
      responses:
        '204': {description: Deleted.}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let body = endpoint.node.get("requestBody");
    if let Some(body) = body.filter(|_| matches!(endpoint.method, "get" | "head" | "delete")) {
        report
            .add(body, format!("`{}` takes a body", endpoint.operation))
            .help("use parameters, or `PATCH` or `POST`");
    }
}
