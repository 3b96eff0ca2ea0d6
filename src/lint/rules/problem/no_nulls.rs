//! A response has no nulls.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "no-nulls",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "JSON Guidelines",
    summary: "A response has no nulls.",
    explanation: "
A nullable boolean is an error. Any other member is a warning: an empty array is `[]`, and the rest is left out. A
request can still clear a member with null.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        fragile: {type: boolean, nullable: true}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        fragile: {type: boolean}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::returned_members(context)
        .iter()
        .filter(|(_, it)| it.nullable())
    {
        let help = match member.kind() {
            Some(Kind::Boolean) => "use an enumeration if there is a third state",
            Some(Kind::Array) => "answer with `[]`",
            _ => "leave it out when it has no value",
        };
        report
            .add(member.node(), format!("`{name}` can be null"))
            .help(help)
            .soften_if(member.kind() != Some(Kind::Boolean));
    }
}
