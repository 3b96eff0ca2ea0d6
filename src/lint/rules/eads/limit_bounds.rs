//! `limit` has a default and a maximum.

use serde_json::json;

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "limit-bounds",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Pagination",
    summary: "`limit` has a default and a maximum.",
    explanation: "
`--fix` adds a default of 20 and a maximum of 100, moved where that is needed to fit the bounds that are there.",
    bad: "
components:
  parameters:
    limit:
      name: limit
      in: query
      schema: {type: integer}",
    good: "
components:
  parameters:
    limit:
      name: limit
      in: query
      schema: {type: integer, default: 20, maximum: 100}",
    check: Check::Endpoint(check),
};

const DEFAULT: i64 = 20;
const MAXIMUM: i64 = 100;

pub fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let Some(schema) = endpoint
        .query_parameter("limit")
        .and_then(|limit| limit.get("schema"))
        .map(Schema::new)
    else {
        return;
    };
    let exclusive = schema.keyword("exclusiveMaximum");
    let has_maximum = ["maximum", "enum", "const"]
        .iter()
        .any(|keyword| schema.keyword(keyword).is_some())
        || exclusive.and_then(Node::as_f64).is_some();
    let number = |keyword| schema.keyword(keyword).and_then(Node::as_i64);
    let least = number("minimum")
        .or(number("exclusiveMinimum"))
        .map_or(1, |bound| {
            bound.saturating_add(i64::from(
                schema
                    .keyword("exclusiveMinimum")
                    .is_some_and(|it| it.as_bool() != Some(false)),
            ))
        });
    let most = number("exclusiveMaximum")
        .or(number("maximum"))
        .map_or(i64::MAX, |bound| {
            bound.saturating_sub(i64::from(
                exclusive.is_some_and(|it| it.as_bool() != Some(false)),
            ))
        });
    let default =
        (schema.keyword("default").is_none()).then(|| ("default", DEFAULT.max(least).min(most)));
    let maximum = (!has_maximum).then(|| {
        (
            "maximum",
            MAXIMUM.max(least).max(
                number("default")
                    .unwrap_or(0)
                    .saturating_add(i64::from(exclusive.is_some())),
            ),
        )
    });
    let missing: Vec<_> = default.into_iter().chain(maximum).collect();
    if missing.is_empty() || schema.is_broken() {
        return;
    }
    let names: Vec<_> = missing.iter().map(|&(name, _)| name).collect();
    let entries: Vec<_> = missing
        .iter()
        .map(|(name, value)| format!("`{name}: {value}`"))
        .collect();
    let finding = report.add(
        schema.origin(),
        format!("`limit` has no {}", names.join(" and no ")),
    );
    finding.help(format!(
        "add {}, or what suits the resource",
        entries.join(" and ")
    ));
    if is_safe_to_bound(&schema) {
        for (name, value) in missing {
            finding.fix(Edit::insert(schema.origin(), name, json!(value)));
        }
    }
}

/// A schema that other things may share, or that allows only certain numbers, takes judgement.
fn is_safe_to_bound(schema: &Schema<'_>) -> bool {
    let is_own = match schema.name() {
        Some(name) => ["limit", "pagesize"]
            .iter()
            .any(|word| name.to_lowercase().contains(word)),
        None => schema.origin() == schema.node(),
    };
    is_own
        && schema.kind() == Some(Kind::Integer)
        && ["enum", "const", "multipleOf"]
            .iter()
            .all(|keyword| schema.keyword(keyword).is_none())
}
