//! An enumeration is of strings.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "string-enums",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "JSON Guidelines",
    summary: "An enumeration is of strings.",
    explanation: "
Numbers say nothing to a reader. The `status` of a problem is exempt.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        size: {type: integer, format: int32, enum: [1, 2]}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        size: {type: string, enum: [small, large]}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let is_status =
            |it: Node<'_>| name == "status" && it.as_u64().is_some_and(|code| code >= 100);
        if let Some(choices) = member.keyword("enum")
            && common::is_number(&member)
            && !choices.items().all(is_status)
        {
            report
                .add(choices, format!("the choices of `{name}` are numbers"))
                .help("name each choice with a string");
        }
    }
}
