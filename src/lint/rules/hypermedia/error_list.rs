//! A failure holds `errors`, each with an `errorCode` and an `errorMessage`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "error-list",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Errors when HTTP Status Code is 4xx",
    summary: "A failure holds `errors`, each with an `errorCode` and an `errorMessage`.",
    explanation: "
`dataPath` and `schemaPath` are strings, and nested `errors` have the same shape. The guideline says nothing of 5xx.
A 4xx without a body is a warning.",
    bad: "
components:
  schemas:
    Error:
      properties:
        code: {type: integer}",
    good: "
components:
  schemas:
    Error:
      required: [errorCode, errorMessage]
      properties:
        errorCode: {type: string}
        errorMessage: {type: string}",
    check: Check::Endpoint(check),
};

const DOCUMENT: Members = Members {
    noun: "error document",
    mandatory: &[("errors", Kind::Array)],
    optional: &[],
};

const ERROR: Members = Members {
    noun: "error",
    mandatory: &[("errorCode", Kind::String), ("errorMessage", Kind::String)],
    optional: &[
        ("dataPath", Kind::String),
        ("schemaPath", Kind::String),
        ("errors", Kind::Array),
    ],
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (_, response) in endpoint
        .failures()
        .filter(|(status, _)| !status.starts_with('5'))
    {
        if response.get("content").is_none()
            && endpoint.method != "head"
            && !response.is_broken_reference()
        {
            report
                .add(response, "the failure has no body")
                .help("answer with `{errors: [{errorCode, errorMessage}]}`")
                .soften_if(true);
        }
        for body in common::shapes([response]) {
            DOCUMENT.check(&body, false, report);
            if let Some(error) = common::check_entries(&body, "errors", &ERROR, report) {
                common::check_entries(&error, "errors", &ERROR, report);
            }
        }
    }
}
