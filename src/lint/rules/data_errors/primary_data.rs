//! `data` is an array for a collection, and an object or null for one resource.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "primary-data",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "200 OK",
    summary: "`data` is an array for a collection, and an object or null for one resource.",
    explanation: "
A write that answers with the resource shows it as a read does.",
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
            properties:
              data: {$ref: '#/components/schemas/Widget'}",
    check: Check::Endpoint(check),
};

const ONE: Members = Members {
    noun: "document of a resource",
    mandatory: &[("data", Kind::Object)],
    optional: &[],
};

const MANY: Members = Members {
    noun: "document of a collection",
    mandatory: &[("data", Kind::Array)],
    optional: &[],
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for body in common::item_bodies(endpoint) {
        ONE.check(&body, false, report);
    }
    for body in common::page_bodies(context, endpoint) {
        MANY.check(&body, false, report);
    }
}
