//! A relationship is changed with resource identifiers in `data`.

use super::documents::{self, creates, is_envelope};
use crate::lint::endpoint::member_at;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "relationship-body",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Updating Relationships",
    summary: "A relationship is changed with resource identifiers in `data`.",
    explanation: "
For a to-one, `data` is an object with a string `id`, or null. For a to-many it is an array of such objects. It is a
warning if `PATCH` cannot clear a to-many, or a to-one that may be null.",
    bad: "
components:
  schemas:
    IdentifierList:
      type: object
      properties:
        data:
          type: array
          items: {type: string}",
    good: "
components:
  schemas:
    IdentifierList:
      type: object
      properties:
        data:
          type: array
          items:
            type: object
            required: [id]
            properties:
              id: {type: string}",
    check: Check::Endpoint(check),
};

const IDENTIFIER: Members = Members {
    noun: "resource identifier",
    mandatory: &[("id", Kind::String)],
    optional: &[],
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let (wanted, help) = match (endpoint.target, endpoint.method) {
        (Target::ToOne, "patch") => (Kind::Object, "take `{data: {id: …}}`"),
        (Target::ToMany, "post" | "patch" | "delete") if !creates(endpoint) => {
            (Kind::Array, "take `{data: [{id: …}]}`")
        }
        _ => return,
    };
    let Some(request) = endpoint.request_body() else {
        if !endpoint.is_refused() {
            report
                .add(
                    endpoint.node,
                    format!("`{}` has no request body", endpoint.operation),
                )
                .help(help);
        }
        return;
    };
    let Some(body) = documents::body(request).filter(|body| is_envelope(body) && !body.is_broken())
    else {
        return;
    };
    match body.property("data") {
        Some(data) if contradicts(&data, wanted) => {
            _ = report
                .add(data.node(), format!("`data` must be {} here", a(wanted)))
                .help(help)
        }
        Some(data) => {
            if endpoint.method == "patch" {
                check_clearing(context, endpoint, &data, report);
            }
            IDENTIFIER.check(&data.items().unwrap_or(data), false, report);
        }
        None => {
            _ = report
                .add(body.origin(), "the request has no `data`")
                .help(help)
        }
    }
}

fn check_clearing<'d>(
    context: &Context<'_, 'd>,
    endpoint: &Endpoint<'d>,
    data: &Schema<'d>,
    report: &mut Report<'d>,
) {
    let member = || member_at(context, &endpoint.template);
    let (node, help) = match documents::bar_to_emptiness(data) {
        Some(least) => (least, "remove `minItems`, so that `[]` is allowed"),
        None if endpoint.target == Target::ToOne
            && !data.nullable()
            && member().is_some_and(|it| it.nullable()) =>
        {
            (data.node(), "allow null")
        }
        None => return,
    };
    report
        .add(node, "`PATCH` cannot clear the relationship")
        .help(help)
        .soften_if(true);
}
