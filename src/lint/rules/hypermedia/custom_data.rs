//! Custom data is kept under a URI.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "custom-data",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Custom Data",
    summary: "Custom data is kept under a URI.",
    explanation: "
A name such as `custom1` says nothing, and two parties will use it for different things.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        custom1: {type: string}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        https://example.com/shipping: {type: object}",
    check: Check::Document(check),
};

const VAGUE: [&str; 6] = [
    "custom",
    "customdata",
    "customfield",
    "extra",
    "field",
    "misc",
];

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
        if stem != name && VAGUE.contains(&stem.to_lowercase().as_str()) {
            report
                .add(
                    member.node(),
                    format!("the name `{name}` does not say what it holds"),
                )
                .help("name it for its meaning, or use a URI as the key");
        }
    }
}
