//! Money is an object with a number `amount` and a string `currency`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "currency-object",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Currency",
    summary: "Money is an object with a number `amount` and a string `currency`.",
    explanation: "
A member counts as money by its name, such as `price` or `nightlyFee`, or by having `amount` and `currency`.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        price: {type: string}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        price:
          type: object
          properties:
            amount: {type: number}
            currency: {type: string}",
    check: Check::Document(check),
};

const MONEY: Members = Members {
    noun: "currency value",
    mandatory: &[("amount", Kind::Number), ("currency", Kind::String)],
    optional: &[],
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let has_parts = common::has(&member, "amount") && common::has(&member, "currency");
        let is_link = common::format_of(&member) == Some("uri");
        let is_amount = common::is_number(&member) || member.kind() == Some(Kind::String);
        let is_priced = common::is_money(name) && (is_amount || common::has(&member, "amount"));
        let is_whole = member
            .property("amount")
            .is_some_and(|it| it.kind() == Some(Kind::Integer));
        if (has_parts && !is_whole) || (!has_parts && is_priced && !is_link) {
            MONEY.check(&member, false, report);
        }
    }
}
