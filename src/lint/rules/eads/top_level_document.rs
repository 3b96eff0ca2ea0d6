//! Every body is an object with `meta`, `data` or `error`.

use super::documents::{self, is_envelope};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "top-level-document",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Top Level",
    summary: "Every body is an object with `meta`, `data` or `error`.",
    explanation: "
This holds for requests and responses alike. Each member of a `oneOf` or `anyOf` is judged by itself. A body with
no schema is a warning, since it could be anything.",
    bad: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Widget'}",
    good: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/json:
          schema:
            type: object
            properties:
              data: {$ref: '#/components/schemas/Widget'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.method == "get" && endpoint.template.is_empty() {
        return;
    }
    for media in documents::owners(endpoint).filter_map(documents::media) {
        let Some(schema) = media.get("schema").map(Schema::new) else {
            report
                .add(media, "the body has no schema")
                .help("describe an object with `data`, `meta` or `error`")
                .soften_if(true);
            continue;
        };
        let Some(shape) = variants(&schema)
            .into_iter()
            .find(|shape| !is_envelope(shape) && !shape.is_broken())
        else {
            continue;
        };
        let message = match shape.kind() {
            Some(Kind::Object) | None => {
                "the body has none of `meta`, `data` and `error` at its top level".to_owned()
            }
            Some(kind) => format!("the body is {}, not an object", a(kind)),
        };
        report
            .add(documents::place(endpoint, &schema), message)
            .help("wrap a resource or a list in `{data: …}`, and a failure in `{error: …}`");
    }
}
