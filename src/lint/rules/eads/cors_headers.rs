//! A declared preflight names the origins, methods and headers that are allowed.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "cors-headers",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Cross-Origin Resource Sharing (CORS)",
    summary: "A declared preflight names the origins, methods and headers that are allowed.",
    explanation: "
A document need not declare `OPTIONS` at all; a generated service answers preflights anyway. An answer with a body
and none of the headers is no preflight. `--fix` adds the headers that are missing.",
    bad: "
paths:
  /widgets:
    options:
      responses:
        '204': {description: The preflight.}",
    good: "
paths:
  /widgets:
    options:
      responses:
        '204':
          description: The preflight.
          headers:
            Access-Control-Allow-Origin: {schema: {type: string}}
            Access-Control-Allow-Methods: {schema: {type: string}}
            Access-Control-Allow-Headers: {schema: {type: string}}",
    check: Check::Endpoint(check),
};

const HEADERS: [(&str, &str); 3] = [
    (
        "Access-Control-Allow-Origin",
        "The origins that are allowed.",
    ),
    (
        "Access-Control-Allow-Methods",
        "The methods that are allowed.",
    ),
    (
        "Access-Control-Allow-Headers",
        "The request headers that are allowed.",
    ),
];

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.method != "options" {
        return;
    }
    let is_preflight = |response: Node<'_>| {
        response.entries_of("content").next().is_none()
            || HEADERS.iter().any(|(name, _)| has_header(response, name))
    };
    for (_, response) in endpoint
        .successes()
        .filter(|&(_, response)| !response.is_broken_reference() && is_preflight(response))
    {
        for (name, description) in HEADERS
            .into_iter()
            .filter(|(name, _)| !has_header(response, name))
        {
            report
                .add(
                    response,
                    format!("the answer to a preflight has no `{name}` header"),
                )
                .help("declare it under `headers`")
                .fix(add_header(response, name, description));
        }
    }
}
