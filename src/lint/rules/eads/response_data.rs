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
Retrieving, creating and updating a resource or a relationship all answer with a document that has `data`.
An empty collection is `[]`, so the array has no `minItems`, and one that may be null is a warning.",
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
        .success(status)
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
    let Some(body) = documents::body(response).filter(|body| !body.is_broken()) else {
        return;
    };
    let mut shapes = variants(&body);
    shapes.retain(|shape| is_envelope(shape) && !shape.is_broken());
    let can_succeed = shapes.iter().any(|shape| shape.property("data").is_some());
    for shape in shapes {
        let is_failure = shape.property("error").is_some();
        match shape.property("data") {
            None if is_failure && can_succeed => {}
            None => {
                let place = if is_failure {
                    body.node()
                } else {
                    shape.origin()
                };
                report
                    .add(place, "the document has no `data`")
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
            Some(data) if wanted == Kind::Array => check_empty_collection(&data, report),
            Some(_) => {}
        }
    }
}

fn check_empty_collection<'d>(data: &Schema<'d>, report: &mut Report<'d>) {
    if let Some(least) = documents::bar_to_emptiness(data) {
        report
            .add(least, "the collection cannot be empty")
            .help("remove `minItems`");
    }
    if data.nullable() {
        report
            .add(data.node(), "the collection can be null")
            .help("do not allow null; an empty collection is `[]`")
            .soften_if(true);
    }
}
