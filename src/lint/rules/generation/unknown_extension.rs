//! Every `x-eads-*` key is one that exists, and names rules that exist.

use super::access_rule::misspelt;
use crate::diagnostic::closest;
use crate::document::{ACCESS, FALLBACK, SET};
use crate::lint::report::IGNORE;
use crate::lint::rules;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "unknown-extension",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Extensions",
    summary: "Every `x-eads-*` key is one that exists, and names rules that exist.",
    explanation: "
The extensions are `x-eads-table`, `x-eads-column`, `x-eads-through`,
`x-eads-access`, `x-eads-set`, `x-eads-precision`, `x-eads-fallback`,
`x-eads-index`, `x-eads-unique`, `x-eads-inverse`, `x-eads-on-delete`, `x-eads-target` and
`x-eads-renamed-from` on schemas, `x-eads-interval` on an operation or a parameter,
`x-eads-filter` and `x-eads-search` on a parameter, and `x-eads-lint-ignore` on any object.
A misspelt one would be ignored without a word.",
    bad: "
components:
  schemas:
    Code: {type: string, x-eads-uniqe: true}",
    good: "
components:
  schemas:
    Code: {type: string, x-eads-unique: true}",
    check: Check::Object(check),
};

const ON_SCHEMAS: [&str; 11] = [
    FALLBACK,
    "x-eads-precision",
    "x-eads-table",
    "x-eads-column",
    "x-eads-through",
    "x-eads-index",
    "x-eads-target",
    "x-eads-unique",
    "x-eads-inverse",
    "x-eads-on-delete",
    "x-eads-renamed-from",
];

const INTERVAL: &str = "x-eads-interval";

const ON_PARAMETERS: [&str; 2] = ["x-eads-filter", "x-eads-search"];

/// Every extension that there is.
pub(super) fn known<'k>() -> impl Iterator<Item = &'k str> {
    ON_SCHEMAS
        .into_iter()
        .chain(ON_PARAMETERS)
        .chain([ACCESS, SET, INTERVAL, IGNORE])
}

/// The extensions of other tools, such as `x-ms-index`, can be close to ours but for the prefix.
pub(super) fn has_our_prefix(key: &str) -> bool {
    key.split(['-', '_'])
        .nth(1)
        .is_some_and(|word| closest(word, ["eads"]).is_some() && word.starts_with(['e', 'a', 'E']))
}

fn check<'d>(role: Role, object: Node<'d>, report: &mut Report<'d>) {
    for (key, value) in object
        .entries()
        .filter(|(key, _)| key.starts_with(['x', 'X']))
    {
        let (fits, home) = match key {
            IGNORE => {
                check_rule_names(value, report);
                continue;
            }
            // `access-rule` reports these, which must not be waived.
            ACCESS | SET => continue,
            _ if misspelt(role, key, value).is_some() => continue,
            INTERVAL => (
                matches!(role, Role::Operation | Role::Parameter),
                "an operation or a parameter",
            ),
            _ if ON_PARAMETERS.contains(&key) => (role == Role::Parameter, "a parameter"),
            _ if ON_SCHEMAS.contains(&key) => (role == Role::Schema, "a schema"),
            _ => {
                check_spelling(key, value, report);
                continue;
            }
        };
        if !fits {
            report
                .add(value, format!("`{key}` has no effect on {}", role.noun()))
                .help(format!("move it to {home}"));
        }
    }
}

fn check_spelling<'d>(key: &str, value: Node<'d>, report: &mut Report<'d>) {
    if !has_our_prefix(key) {
        return;
    }
    match closest(key, known()) {
        Some(meant) => {
            _ = report
                .add(value, format!("there is no extension `{key}`"))
                .help(format!("did you mean `{meant}`?"))
        }
        None if key.starts_with("x-eads-") => {
            report
                .add(value, format!("there is no extension `{key}`"))
                .help(format!("there are {}", Vec::from_iter(known()).join(", ")));
        }
        None => {}
    }
}

fn check_rule_names<'d>(value: Node<'d>, report: &mut Report<'d>) {
    for entry in value
        .items()
        .chain(Some(value).filter(|value| !value.is_list()))
    {
        match entry.as_str() {
            Some(name) if rules::named(name).is_some() => {}
            Some(name) => {
                _ = report
                    .add(entry, format!("there is no rule `{name}`"))
                    .help(rules::suggest(name))
            }
            None => {
                _ = report
                    .add(entry, format!("`{IGNORE}` must be a list of rule names"))
                    .help(format!("write `{IGNORE}: [rule-name]`"))
            }
        }
    }
}
