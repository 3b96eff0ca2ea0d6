//! A page has its resources in `data`, and its links in `operations`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "page-operations",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Pagination",
    summary: "A page has its resources in `data`, and its links in `operations`.",
    explanation: "
A representation of a whole collection, such as `/all`, can be a bare array.",
    bad: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      content:
        application/json:
          schema:
            properties:
              items: {type: array, items: {$ref: '#/components/schemas/WidgetSummary'}}",
    good: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      content:
        application/json:
          schema:
            properties:
              data: {type: array, items: {$ref: '#/components/schemas/WidgetSummary'}}
              operations: {type: array, items: {$ref: '#/components/schemas/Operation'}}",
    check: Check::Endpoint(check),
};

const PAGE: Members = Members {
    noun: "page",
    mandatory: &[("data", Kind::Array), ("operations", Kind::Array)],
    optional: &[],
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.template.ends_with("/all") {
        return;
    }
    for body in common::page_bodies(context, endpoint) {
        PAGE.check(&body, false, report);
    }
}
