//! The name of an array is plural.

use crate::inflection;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "plural-arrays",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "JSON Guidelines",
    summary: "The name of an array is plural.",
    explanation: "
`link` is exempt, as the guideline lets it hold several.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        color: {type: array, items: {type: string}}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        colors: {type: array, items: {type: string}}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        if member.kind() == Some(Kind::Array) && !common::is_plural(name) && name != "link" {
            report
                .add(
                    member.node(),
                    format!("the array `{name}` has a singular name"),
                )
                .help(format!("call it `{}`", inflection::plural(name)));
        }
    }
}
