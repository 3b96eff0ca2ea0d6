//! Keys are in camel case.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "camel-case-keys",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Key-Value Pair Names",
    summary: "Keys are in camel case.",
    explanation: "
The first letter is a small one. A URI that holds custom data is exempt.",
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
        if !common::is_uri(name) {
            common::check_camel_case(name, &member, report);
        }
    }
}
