//! Keys are all in snake case, or all in camel case.

use heck::{ToLowerCamelCase, ToSnakeCase};

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "consistent-key-case",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "JSON Guidelines",
    summary: "Keys are all in snake case, or all in camel case.",
    explanation: "
The guideline demands each of the two in one place, and consistency in both. The keys of the rarer case are
reported.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        partNumber: {type: string}
        serial_number: {type: string}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        part_number: {type: string}
        serial_number: {type: string}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let mut members = common::members(context);
    members.retain(|(name, _)| !common::is_uri(name));
    let is_snake = |name: &str| name.trim_start_matches('_').contains('_');
    let is_camel = |name: &str| name.contains(char::is_uppercase);
    let count = |test: &dyn Fn(&str) -> bool| members.iter().filter(|(name, _)| test(name)).count();
    let wants_snake = count(&is_snake) >= count(&is_camel);
    for (name, member) in &members {
        let (case, mended) = match wants_snake {
            true if is_camel(name) => ("snake", name.to_snake_case()),
            false if is_snake(name) || name.starts_with(char::is_uppercase) => {
                ("camel", name.to_lower_camel_case())
            }
            _ => continue,
        };
        report
            .add(
                member.node(),
                format!("`{name}` is not in {case} case, as most keys are"),
            )
            .help(format!("call it `{mended}`"));
    }
}
