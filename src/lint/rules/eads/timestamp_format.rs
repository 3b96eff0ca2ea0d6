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
A timestamp is `createdAt`, `updatedAt`, the `date` of `meta`, a number with a name such as `deleted_at`, or a value
with a format such as `unix-time` or `http-date`. One of the first three that is a string with no format is a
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

/// The starts of the formats in which other conventions write a point in time.
const OTHER_FORMATS: [&str; 6] = [
    "unix-time",
    "unixtime",
    "epoch",
    "http-date",
    "date-time-rfc1123",
    "rfc2822",
];

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let is_other = |format: &str| OTHER_FORMATS.iter().any(|other| format.starts_with(other));
    let is_number = |node| matches!(Schema::new(node).kind(), Some(Kind::Integer | Kind::Number));
    for &schema in context.returned_schemas() {
        if schema.text("format").is_some_and(is_other) {
            check_timestamp(&Schema::new(schema), report);
        }
        let Some(properties) = schema.get("properties") else {
            continue;
        };
        let is_meta = properties.get("responseTime").is_some();
        for (name, node) in properties.entries() {
            let is_reserved =
                matches!(name, "createdAt" | "updatedAt") || (is_meta && name == "date");
            if is_reserved || (is_named_as_instant(name) && is_number(node)) {
                check_timestamp(&Schema::new(node), report);
            }
        }
    }
}

/// What messages call a timestamp: the name under which `node` is written, so that a shared schema has only one.
fn subject(node: Node<'_>) -> String {
    let is_named = |schema: &Node<'_>| {
        let holder = schema.parent().and_then(Node::key);
        matches!(holder, Some("properties" | "schemas" | "definitions"))
    };
    match node
        .written()
        .ancestors()
        .find(is_named)
        .and_then(Node::key)
    {
        Some(name) => format!("the timestamp `{name}`"),
        None => "this timestamp".to_owned(),
    }
}

fn check_timestamp<'d>(schema: &Schema<'d>, report: &mut Report<'d>) {
    let format = schema.keyword("format");
    if contradicts(schema, Kind::String) {
        let node = type_node(schema);
        report
            .add(node, format!("{} is not a string", subject(node)))
            .help(HELP);
    } else if let Some(format) = format.filter(|format| format.as_str() != Some("date-time")) {
        report
            .add(
                format,
                format!("{} has another format than `date-time`", subject(format)),
            )
            .help(HELP);
    } else if format.is_none() && schema.keyword("pattern").is_none() && schema.kind().is_some() {
        let finding = report.add(
            schema.node(),
            format!("{} has no format", subject(schema.node())),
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
