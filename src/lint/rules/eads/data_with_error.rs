//! No body has both `data` and `error`.

use super::documents;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "data-with-error",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Top Level",
    summary: "No body has both `data` and `error`.",
    explanation: "
It is an error if a schema has both and requires either. If both are optional it is a warning, unless `oneOf` or
`not` keeps them apart.",
    bad: "
components:
  schemas:
    ErrorDocument:
      type: object
      required: [error]
      properties:
        data: {type: object}
        error: {$ref: '#/components/schemas/Error'}",
    good: "
components:
  schemas:
    ErrorDocument:
      type: object
      required: [error]
      properties:
        error: {$ref: '#/components/schemas/Error'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for body in documents::owners(endpoint).filter_map(documents::body) {
        let kept_apart = body.keyword("oneOf").is_some() || body.keyword("not").is_some();
        for shape in variants(&body) {
            let Some((_, error)) = shape.property("data").zip(shape.property("error")) else {
                continue;
            };
            let required = ["data", "error"].map(|name| shape.is_required(name));
            if required == [true, true] || !kept_apart {
                report
                    .add(
                        error.node(),
                        "`data` and `error` can be in the same document",
                    )
                    .help("give successes a schema with `data`, and failures another with `error`")
                    .soften_if(required == [false, false]);
            }
        }
    }
}
