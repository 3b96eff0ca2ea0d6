//! A relationship is changed with resource identifiers in `data`.

use super::documents::{self, creates, is_envelope};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "relationship-body",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Updating Relationships",
    summary: "A relationship is changed with resource identifiers in `data`.",
    explanation: "
For a to-one, `data` is an object with a string `id`, or null. For a to-many it is an array of such objects.",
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

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let (wanted, help) = match (endpoint.target, endpoint.method) {
        (Target::ToOne, "patch") => (Kind::Object, "take `{data: {id: …}}`"),
        (Target::ToMany, "post" | "patch" | "delete") if !creates(endpoint) => {
            (Kind::Array, "take `{data: [{id: …}]}`")
        }
        _ => return,
    };
    let Some(request) = endpoint.request_body() else {
        if !documents::is_refused(endpoint) {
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
        Some(data) => IDENTIFIER.check(&data.items().unwrap_or(data), false, report),
        None => {
            _ = report
                .add(body.origin(), "the request has no `data`")
                .help(help)
        }
    }
}
