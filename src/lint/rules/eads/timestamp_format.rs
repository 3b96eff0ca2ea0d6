//! Timestamps in responses are ISO 8601 strings.

use serde_json::json;

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "timestamp-format",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Schema",
    summary: "Timestamps in responses are ISO 8601 strings.",
    explanation: "
A timestamp is `createdAt`, `updatedAt`, the `date` of `meta`, or a number whose name or format says that it is a
point in time, such as `deleted_at` or `format: unix-time`. One of the first three that is a string with no format is a
warning, and `--fix` adds `format: date-time`.",
    bad: "
components:
  schemas:
    Timestamps:
      type: object
      properties:
        createdAt: {type: integer}",
    good: "
components:
  schemas:
    Timestamps:
      type: object
      properties:
        createdAt: {type: string, format: date-time}",
    check: Check::Document(check),
};

const HELP: &str = "use `{type: string, format: date-time}`";

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for properties in context
        .returned_schemas()
        .iter()
        .filter_map(|schema| schema.get("properties"))
    {
        let is_meta = properties.get("responseTime").is_some();
        for (name, node) in properties.entries() {
            if matches!(name, "createdAt" | "updatedAt") || (is_meta && name == "date") {
                check_reserved(name, &Schema::new(node), report);
            } else if is_named_as_instant(name)
                || node
                    .text("format")
                    .is_some_and(|format| format.starts_with("unix-time"))
            {
                let schema = Schema::new(node);
                if matches!(schema.kind(), Some(Kind::Integer | Kind::Number)) {
                    report
                        .add(
                            type_node(&schema),
                            format!("the timestamp `{name}` is a number"),
                        )
                        .help(HELP);
                }
            }
        }
    }
}

fn check_reserved<'d>(name: &str, schema: &Schema<'d>, report: &mut Report<'d>) {
    let format = schema.keyword("format");
    if contradicts(schema, Kind::String) {
        report
            .add(
                type_node(schema),
                format!("the timestamp `{name}` is not a string"),
            )
            .help(HELP);
    } else if let Some(format) = format.filter(|format| format.as_str() != Some("date-time")) {
        report
            .add(
                format,
                format!("the timestamp `{name}` has another format than `date-time`"),
            )
            .help(HELP);
    } else if format.is_none() && schema.keyword("pattern").is_none() && schema.kind().is_some() {
        let finding = report.add(
            schema.node(),
            format!("the timestamp `{name}` has no format"),
        );
        finding.help(HELP).soften_if(true);
        // A string schema that is shared may be used for other things than timestamps.
        if let Some(declared) = schema
            .node()
            .get("type")
            .filter(|_| schema.node().written() == schema.node())
        {
            finding.fix(
                Edit::insert(schema.node(), "format", json!("date-time")).after(Some(declared)),
            );
        }
    }
}

fn is_named_as_instant(name: &str) -> bool {
    [
        "edAt",
        "ed_at",
        "expiresAt",
        "expires_at",
        "Timestamp",
        "_timestamp",
    ]
    .iter()
    .any(|ending| name.ends_with(ending))
        || name == "timestamp"
}
