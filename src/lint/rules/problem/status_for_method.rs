//! A success or a redirection has a status that goes with its method.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "status-for-method",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Use Specific HTTP Status Codes",
    summary: "A success or a redirection has a status that goes with its method.",
    explanation: "
| Status | Methods |
|---|---|
| 201 | `POST`, `PUT` |
| 202, 204, 303 | `POST`, `PUT`, `PATCH`, `DELETE` |
| 207 | `POST` |
| 304 | `GET` |",
    bad: "
paths:
  /widgets/{id}:
    get:
      responses:
        '201': {$ref: '#/components/responses/WidgetCreated'}",
    good: "
paths:
  /widgets/{id}:
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        'default': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if matches!(endpoint.method, "head" | "options") {
        return;
    }
    for (status, node) in endpoint.node.entries_of("responses") {
        let methods: &[_] = match status {
            "201" => &["POST", "PUT"],
            "202" | "204" | "303" => &["POST", "PUT", "PATCH", "DELETE"],
            "207" => &["POST"],
            "304" => &["GET"],
            _ => continue,
        };
        let method = endpoint.method.to_ascii_uppercase();
        if !methods.contains(&method.as_str()) {
            report
                .add(node, format!("{status} does not go with `{method}`"))
                .help(format!("keep it for {}", listed(methods)));
        }
    }
}
