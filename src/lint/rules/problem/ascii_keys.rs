//! A key has only ASCII letters, digits, `_` and `$`, and starts with no digit.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "ascii-keys",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "JSON Guidelines",
    summary: "A key has only ASCII letters, digits, `_` and `$`, and starts with no digit.",
    explanation: "
The guideline's own `link-template` and `link-templates` are exempt, and so are URIs as link relations.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        part-number: {type: string}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        part_number: {type: string}",
    check: Check::Document(check),
};

/// The keys with a hyphen that the guideline and RFC 7807 have.
const OWN: [&str; 3] = ["link-template", "link-templates", "invalid-params"];

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let is_plain = |it: char| it.is_ascii_alphanumeric() || "_$".contains(it);
        let fits = name.chars().all(is_plain) && name.starts_with(|it: char| !it.is_ascii_digit());
        if !fits && !common::is_uri(name) && !OWN.contains(&name) {
            report
                .add(member.node(), format!("`{name}` is not a plain key"))
                .help("use ASCII letters, digits and `_`, with a letter first");
        }
    }
}
