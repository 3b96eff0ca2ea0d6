//! Headers are standard ones.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "standard-headers",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Headers",
    summary: "Headers are standard ones.",
    explanation: "
A header whose name starts with `X-` is in no standard. Put what it tells in the body or in the URL.",
    bad: "
paths:
  /widgets/{id}:
    get:
      parameters:
        - {name: X-Locale, in: header, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Widget'}",
    good: "
paths:
  /widgets/{id}:
    get:
      parameters:
        - {name: Accept-Language, in: header, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Widget'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (name, node) in common::headers(endpoint) {
        if name.to_ascii_lowercase().starts_with("x-") {
            report
                .add(node, format!("`{name}` is not a standard header"))
                .help("use a header of IANA's registry, or a member of the body");
        }
    }
}
