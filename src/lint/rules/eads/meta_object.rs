//! `meta` has a string `resourceType` and an integer `responseTime`.

use super::documents::{self, META};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "meta-object",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Meta Objects",
    summary: "`meta` has a string `resourceType` and an integer `responseTime`.",
    explanation: "
A response need not have `meta`. Where it has, `user` and `date` are strings if they are there.",
    bad: "
components:
  schemas:
    Meta:
      type: object
      properties:
        responseTime: {type: string}",
    good: "
components:
  schemas:
    Meta:
      type: object
      required: [resourceType, responseTime]
      properties:
        resourceType: {type: string}
        responseTime: {type: integer}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for meta in documents::members(endpoint.responses(), "meta") {
        META.check(&meta, false, report);
    }
}
