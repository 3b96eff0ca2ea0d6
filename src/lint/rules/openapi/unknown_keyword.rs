//! Every key is one that OpenAPI has, or starts with `x-`.

use crate::diagnostic::closest;
use crate::document::{METHODS, is_false_space};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "unknown-keyword",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Specification Extensions",
    summary: "Every key is one that OpenAPI has, or starts with `x-`.",
    explanation: "
A misspelt keyword is ignored, so the constraint that it was meant to state is silently lost. JSON Schema allows other
keys, so in a schema it is a warning unless it is close to a real keyword.",
    bad: "
components:
  schemas:
    Code: {type: string, maxLenght: 3}",
    good: "
components:
  schemas:
    Code: {type: string, maxLength: 3}",
    check: Check::Object(check),
};

fn check<'d>(role: Role, object: Node<'d>, report: &mut Report<'d>) {
    let is_reference = object.get("$ref").is_some();
    for (key, node) in object
        .entries()
        .filter(|(key, _)| role.shape_of(key).is_none())
    {
        if key.starts_with("x-")
            || key == "$ref"
            || (is_reference && matches!(key, "summary" | "description"))
        {
            continue;
        }
        let meant = closest(key, role.field_names().chain(["$ref"]));
        let help = match meant {
            _ if key.contains(is_false_space) => {
                "it holds a no-break space or another invisible character: type it again".into()
            }
            Some(meant) => format!("did you mean `{meant}`?"),
            None if node.is_null() && key.contains(' ') => {
                "if it is the rest of the text before it, quote that text".into()
            }
            None if role == Role::Schema && node.get("type").is_some() => {
                "if it is a member, move it under `properties`".into()
            }
            None if matches!(role, Role::Parameter | Role::Header)
                && Role::Schema.shape_of(key).is_some() =>
            {
                "move it under `schema`".into()
            }
            None if role == Role::Operation && METHODS.contains(&key) => {
                "check its indentation".into()
            }
            None => format!("remove it, or make it an extension: `x-{key}`"),
        };
        let is_harmless = meant.is_none() && (role == Role::Schema || is_reference);
        report
            .add(node, format!("`{key}` is not a field of {}", role.noun()))
            .help(help)
            .soften_if(is_harmless);
    }
}
