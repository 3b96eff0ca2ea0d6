//! A JSON body is an object.

use crate::document::json_media;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "object-at-top",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "JSON Representations",
    summary: "A JSON body is an object.",
    explanation: "
An array cannot gain a member later. In a request it is a warning, and a JSON Patch is exempt.",
    bad: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      content:
        application/json:
          schema:
            type: array
            items: {$ref: '#/components/schemas/WidgetSummary'}",
    good: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      content:
        application/json:
          schema:
            properties:
              items: {type: array, items: {$ref: '#/components/schemas/WidgetSummary'}}
              self: {type: string, format: uri}
              next: {type: string, format: uri}
              total: {type: integer, format: int64}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for owner in common::messages(endpoint) {
        let media = json_media(owner).and_then(Node::key);
        let is_patch = media.is_some_and(|it| it.contains("json-patch"));
        for body in common::shapes([owner])
            .iter()
            .filter(|it| !is_patch && contradicts(it, Kind::Object))
        {
            report
                .add(body.node(), "the body is not an object")
                .help("wrap it in one, such as `{items: […]}`")
                .soften_if(Some(owner) == endpoint.request_body());
        }
    }
}
