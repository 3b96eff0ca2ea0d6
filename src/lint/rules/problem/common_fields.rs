//! `id` is an opaque string, and `created` and `modified` are timestamps.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "common-fields",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "JSON Guidelines",
    summary: "`id` is an opaque string, and `created` and `modified` are timestamps.",
    explanation: "
These are warnings: an id with `format: uuid`, which ties clients to one scheme, a member such as `maker_id` that is
a number, and a `type` that is no string.",
    bad: "
components:
  schemas:
    Timestamps:
      properties:
        created: {type: integer, format: int64}",
    good: "
components:
  schemas:
    Timestamps:
      properties:
        created: {type: string, format: date-time}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let (format, is_other) = (
            common::format_of(&member),
            contradicts(&member, Kind::String),
        );
        let is_id = name == "id" || name.ends_with("_id") || name.ends_with("Id");
        let (problem, help, doubtful) = match name {
            "created" | "modified" if is_other || format != Some("date-time") => (
                "is not a timestamp",
                "use `{type: string, format: date-time}`",
                false,
            ),
            _ if is_other && (is_id || name == "type") => {
                ("is not a string", "use `type: string`", name != "id")
            }
            _ if is_id && format == Some("uuid") => ("is not opaque", "remove its `format`", true),
            _ => continue,
        };
        report
            .add(member.node(), format!("`{name}` {problem}"))
            .help(help)
            .soften_if(doubtful);
    }
}
