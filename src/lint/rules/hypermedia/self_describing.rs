//! A resource names its schema in `schema`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "self-describing",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Self-describing Data",
    summary: "A resource names its schema in `schema`.",
    explanation: "
The guideline asks for it in every payload, but its own pages, errors and index have none, so only resources are
held to it.",
    bad: "
components:
  schemas:
    Resource:
      required: [id, href]
      properties:
        id: {type: string}
        href: {type: string, format: uri}
        template: {type: string}",
    good: "
components:
  schemas:
    Resource:
      required: [id, href]
      properties:
        id: {type: string}
        href: {type: string, format: uri}
        template: {type: string}
        schema: {type: string, format: uri}",
    check: Check::Endpoint(check),
};

const DESCRIBED: Members = Members {
    noun: "resource",
    mandatory: &[("schema", Kind::String)],
    optional: &[],
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for resource in common::item_bodies(endpoint) {
        DESCRIBED.check(&resource, false, report);
    }
}
