//! Binary data is not put into JSON as Base64.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "no-base64",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Binary Data in Representations",
    summary: "Binary data is not put into JSON as Base64.",
    explanation: "
Link to it, or use a multipart body.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        photo: {type: string, format: byte}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        photo: {type: string, format: uri}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let encoding = member.keyword("contentEncoding").and_then(Node::as_str);
        if common::format_of(&member) == Some("byte") || encoding == Some("base64") {
            report
                .add(member.node(), format!("`{name}` is binary data in Base64"))
                .help("give the data a URL of its own, and link to that");
        }
    }
}
