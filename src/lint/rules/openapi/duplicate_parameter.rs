//! A list of parameters has each name and place once.

use std::collections::HashSet;

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "duplicate-parameter",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Parameter Object",
    summary: "A list of parameters has each name and place once.",
    explanation: "
An operation may override a parameter of its path item, and one name may be used in two places, such as the query and
a header. The names of headers are compared in any case.",
    bad: "
paths:
  /ping:
    get:
      parameters:
        - {name: depth, in: query, schema: {type: integer}}
        - {name: depth, in: query, schema: {type: string}}
      responses: {'204': {description: Alive.}}",
    good: "
paths:
  /ping:
    get:
      parameters:
        - {name: depth, in: query, schema: {type: integer}}
        - {name: depth, in: header, schema: {type: string}}
      responses: {'204': {description: Alive.}}",
    check: Check::Object(check),
};

fn check<'d>(role: Role, owner: Node<'d>, report: &mut Report<'d>) {
    if !matches!(role, Role::Operation | Role::PathItem) {
        return;
    }
    let mut seen = HashSet::new();
    for entry in owner.items_of("parameters") {
        let Some((name, place)) = entry.resolve().text("name").zip(entry.resolve().text("in"))
        else {
            continue;
        };
        if !seen.insert((
            if place == "header" {
                name.to_ascii_lowercase()
            } else {
                name.to_owned()
            },
            place,
        )) {
            report
                .add(
                    entry,
                    format!("the {place} parameter `{name}` is declared twice"),
                )
                .help("remove one of the two");
        }
    }
}
