//! A number in a body has a `format` that tells its precision.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "number-format",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Define Format for Type Number and Integer",
    summary: "A number in a body has a `format` that tells its precision.",
    explanation: "
That is `int32`, `int64` or `bigint` for an integer, and `float`, `double` or `decimal` for any other number.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        weight: {type: number}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        weight: {type: number, format: double}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let value = member.items().unwrap_or(member);
        let formats = match value.kind() {
            Some(Kind::Integer) => ["int32", "int64", "bigint"],
            Some(Kind::Number) => ["float", "double", "decimal"],
            _ => continue,
        };
        if !common::format_of(&value).is_some_and(|it| formats.contains(&it)) {
            report
                .add(
                    type_node(&value),
                    format!("`{name}` does not tell its precision"),
                )
                .help(format!("add a `format`, of {}", listed(&formats)));
        }
    }
}
