//! A date is RFC 3339 text, or Unix time.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "date-format",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Dates and Times",
    summary: "A date is RFC 3339 text, or Unix time.",
    explanation: "
A member counts as a date by its name, such as `createDate` or `shippedAt`.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        shipDate: {type: string}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        shipDate: {type: string, format: date-time}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        common::check_date_text(name, &member, report);
    }
}
