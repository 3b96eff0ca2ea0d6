//! A custom header only informs, and has hyphens between its words.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "custom-headers",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Custom HTTP Headers",
    summary: "A custom header only informs, and has hyphens between its words.",
    explanation: "
So it is never required. `X-HTTP-Method-Override` and `Content-Location` are reported too.",
    bad: "
paths:
  /widgets/{id}:
    get:
      parameters:
        - {name: X-FlowId, in: header, required: true, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        'default': {$ref: '#/components/responses/Failure'}",
    good: "
paths:
  /widgets/{id}:
    get:
      parameters:
        - {name: X-Flow-ID, in: header, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        'default': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (name, node) in common::headers(endpoint) {
        let lower = name.to_ascii_lowercase();
        let is_demanded = node.text("in").is_some() && node.flag("required");
        let mut pairs = name.chars().zip(name.chars().skip(1));
        let has_hump = pairs.any(|(one, next)| one.is_lowercase() && next.is_uppercase());
        let (problem, help) = match lower.as_str() {
            "x-http-method-override" => {
                ("changes the method", "give the act a resource of its own")
            }
            "content-location" => ("is hard to use rightly", "use `Location`"),
            _ if lower.starts_with("x-") && is_demanded => (
                "is required, and a proxy may drop it",
                "make it optional, or move it to the URL or the body",
            ),
            _ if has_hump && !lower.contains("ratelimit") => {
                ("is in camel case", "put hyphens between its words")
            }
            _ => continue,
        };
        report.add(node, format!("`{name}` {problem}")).help(help);
    }
}
