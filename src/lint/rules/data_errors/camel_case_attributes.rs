//! Attributes are in camel case.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "camel-case-attributes",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "General",
    summary: "Attributes are in camel case.",
    explanation: "
This holds at any depth, in requests and in responses.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        part_number: {type: string}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        partNumber: {type: string}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        common::check_camel_case(name, &member, report);
    }
}
