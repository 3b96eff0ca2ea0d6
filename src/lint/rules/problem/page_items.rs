//! A collection has its resources in `items`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "page-items",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Pagination",
    summary: "A collection has its resources in `items`.",
    explanation: "
A bare array is left to `object-at-top`.",
    bad: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      content:
        application/json:
          schema:
            properties:
              data: {type: array, items: {$ref: '#/components/schemas/WidgetSummary'}}",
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

const PAGE: Members = Members {
    noun: "collection",
    mandatory: &[("items", Kind::Array)],
    optional: &[],
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let bodies = common::page_bodies(context, endpoint);
    for body in bodies.iter().filter(|it| !contradicts(it, Kind::Object)) {
        PAGE.check(body, false, report);
    }
}
