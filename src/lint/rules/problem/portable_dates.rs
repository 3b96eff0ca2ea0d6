//! A date is RFC 3339 text.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "portable-dates",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Use Portable Data Formats in Representations",
    summary: "A date is RFC 3339 text.",
    explanation: "
A member counts as a date by its name, such as `ship_date` or `shipped_at`.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        shipped_at: {type: integer, format: int64}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        shipped_at: {type: string, format: date-time}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        common::check_date_text(name, &member, report);
        if common::is_instant(name) && common::is_number(&member) {
            report
                .add(member.node(), format!("the date `{name}` is a number"))
                .help("use `{type: string, format: date-time}`");
        }
    }
}
