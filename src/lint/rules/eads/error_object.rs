//! A failure holds `error`, with a string `developerMessage` and a string `errorCode`.

use super::documents::{self, ERROR, is_envelope};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "error-object",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Error Objects",
    summary: "A failure holds `error`, with a string `developerMessage` and a string `errorCode`.",
    explanation: "
`userMessage` and `moreInfo` are strings if they are there. The handbook's example shows a numeric `errorCode`, but
its text says string, and the text wins. A failure need not have a body.",
    bad: "
components:
  schemas:
    Error:
      type: object
      properties:
        message: {type: string}
        errorCode: {type: integer}",
    good: "
components:
  schemas:
    Error:
      type: object
      required: [developerMessage, errorCode]
      properties:
        developerMessage: {type: string}
        errorCode: {type: string}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for error in documents::members(endpoint.responses(), "error") {
        ERROR.check(&error, false, report);
    }
    for body in endpoint
        .failures()
        .filter_map(|(_, response)| documents::body(response))
    {
        let lacks_error = |shape: &Schema<'d>| {
            is_envelope(shape) && shape.property("error").is_none() && !shape.is_broken()
        };
        if variants(&body).iter().all(lacks_error) {
            report
                .add(body.node(), "the body of a failure has no `error`")
                .help("answer with `{error: {developerMessage, errorCode}}`");
        }
    }
}
