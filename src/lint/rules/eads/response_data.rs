//! A success holds an array in `data` for a collection, and one object for a resource.

use super::documents::{self, creates, is_envelope};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "response-data",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Top Level",
    summary: "A success holds an array in `data` for a collection, and one object for a resource.",
    explanation: "
Retrieving, creating and updating a resource or a relationship all answer with a document that has `data`.",
    bad: "
components:
  schemas:
    WidgetDocument:
      type: object
      properties:
        data:
          type: array
          items: {$ref: '#/components/schemas/Widget'}",
    good: "
components:
  schemas:
    WidgetDocument:
      type: object
      properties:
        data: {$ref: '#/components/schemas/Widget'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let (status, wanted) = match (endpoint.target, endpoint.method) {
        _ if creates(endpoint) => (201, Kind::Object),
        (Target::Collection, "get") | (Target::ToMany, "get" | "post" | "patch" | "delete") => {
            (200, Kind::Array)
        }
        (Target::Item | Target::ToOne, "get" | "patch") | (Target::Item, "put") => {
            (200, Kind::Object)
        }
        _ => return,
    };
    let Some(response) = endpoint
        .response(status)
        .filter(|response| !response.is_broken_reference())
    else {
        return;
    };
    let what = if wanted == Kind::Array {
        "an array of resource objects"
    } else {
        "one resource object"
    };
    if response.entries_of("content").next().is_none() {
        report
            .add(response, "the response has no body")
            .help(format!("answer with a document whose `data` is {what}"));
    }
    for shape in documents::body(response)
        .iter()
        .flat_map(variants)
        .filter(is_envelope)
    {
        match shape.property("data") {
            None if shape.property("error").is_none() && !shape.is_broken() => {
                report
                    .add(shape.origin(), "the document has no `data`")
                    .help(format!("add `data`, which is {what}"));
            }
            Some(data) if contradicts(&data, wanted) => {
                let help = if wanted == Kind::Array {
                    "use `type: array`, with the resource under `items`"
                } else {
                    "refer to the resource's schema directly"
                };
                report
                    .add(data.node(), format!("`data` must be {what} here"))
                    .help(help);
            }
            _ => {}
        }
    }
}
