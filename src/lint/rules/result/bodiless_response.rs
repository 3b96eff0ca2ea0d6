//! A 204, a 304 and the answer to `HEAD` have no body.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "bodiless-response",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "HTTP status codes",
    summary: "A 204, a 304 and the answer to `HEAD` have no body.",
    explanation: "
HTTP cannot carry one. Under `HEAD` it is a warning, as the response may be shared with `GET`.",
    bad: "
paths:
  /widgets/{id}:
    delete:
      responses:
        '204': {$ref: '#/components/responses/Widget'}",
    good: "
paths:
  /widgets/{id}:
    delete:
      responses:
        '204': {description: Deleted.}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (status, node) in endpoint.node.entries_of("responses") {
        let is_empty = matches!(status, "204" | "304");
        let has_body = node.resolve().entries_of("content").next().is_some();
        if has_body && (is_empty || endpoint.method == "head") {
            report
                .add(node, format!("this {status} response cannot have a body"))
                .help("remove its `content`")
                .soften_if(!is_empty);
        }
    }
}
