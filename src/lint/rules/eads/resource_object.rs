//! Every resource has a string `id` and a string `href`.

use super::documents::{self, RESOURCE};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "resource-object",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Resource Objects",
    summary: "Every resource has a string `id` and a string `href`.",
    explanation: "
This applies to whatever a success holds in `data`. On an operation that addresses no resource, such as an action
or a report, it is a warning.",
    bad: "
components:
  schemas:
    Resource:
      type: object
      required: [id]
      properties:
        id: {type: integer}",
    good: "
components:
  schemas:
    Resource:
      type: object
      required: [id, href]
      properties:
        id: {type: string}
        href: {type: string}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let is_action = endpoint.target == Target::Other
        || (endpoint.target == Target::Item && matches!(endpoint.method, "post" | "delete"));
    for resource in documents::resources(endpoint) {
        RESOURCE.check(&resource, is_action, report);
    }
}
