//! An amount of money is a decimal.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "decimal-money",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Use a Decimal for Money/Amount Objects",
    summary: "An amount of money is a decimal.",
    explanation: "
Binary fractions cannot hold most prices exactly. A member counts as money by its name, such as `amount` or
`unit_price`.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        price: {type: number, format: float}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        price: {type: number, format: decimal}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let is_binary = matches!(common::format_of(&member), Some("float" | "double"));
        if is_binary && (common::is_money(name) || name == "amount") {
            report
                .add(
                    member.node(),
                    format!("`{name}` is money in a binary fraction"),
                )
                .help("use `format: decimal`");
        }
    }
}
