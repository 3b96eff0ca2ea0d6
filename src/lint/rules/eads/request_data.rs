//! A request to create or update a resource has one object in `data`.

use super::documents::{self, creates, is_envelope};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "request-data",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Creating, Updating, and Deleting Resources",
    summary: "A request to create or update a resource has one object in `data`.",
    explanation: "
This is `POST` on a collection, and `PATCH` or `PUT` on an item.",
    bad: "
components:
  schemas:
    WidgetRequest:
      type: object
      properties:
        data:
          type: array
          items: {$ref: '#/components/schemas/NewWidget'}",
    good: "
components:
  schemas:
    WidgetRequest:
      type: object
      properties:
        data: {$ref: '#/components/schemas/NewWidget'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    const HELP: &str = "take `{data: …}`, where `data` is an object with the resource's members";
    if !creates(endpoint)
        && !matches!(
            (endpoint.target, endpoint.method),
            (Target::Item, "patch" | "put")
        )
    {
        return;
    }
    let Some(request) = endpoint.request_body() else {
        report
            .add(
                endpoint.node,
                format!("`{}` has no request body", endpoint.operation),
            )
            .help(HELP)
            .soften_if(endpoint.method == "put");
        return;
    };
    for shape in documents::body(request)
        .iter()
        .flat_map(variants)
        .filter(is_envelope)
    {
        match shape.property("data") {
            None if !shape.is_broken() => {
                report
                    .add(shape.origin(), "the request has no `data`")
                    .help(HELP);
            }
            Some(data) if contradicts(&data, Kind::Object) => {
                report
                    .add(data.node(), "`data` must be one resource object here")
                    .help(HELP);
            }
            _ => {}
        }
    }
}
