//! A path starts with a slash, closes its braces, and has no query or fragment.

use std::collections::HashSet;

use crate::lint::endpoint::{placeholders, template};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "path-syntax",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Paths Object",
    summary: "A path starts with a slash, closes its braces, and has no query or fragment.",
    explanation: "
A query string belongs in `parameters`. One name cannot stand for two segments.",
    bad: "
paths:
  /ping?deep=true:
    get:
      responses: {'204': {description: Alive.}}",
    good: "
paths:
  /ping:
    get:
      parameters:
        - {name: deep, in: query, schema: {type: boolean}}
      responses: {'204': {description: Alive.}}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (path, node) in context
        .document
        .root()
        .entries_of("paths")
        .filter(|(path, _)| !path.starts_with("x-"))
    {
        if let Some((problem, help)) = fault(path) {
            report
                .add(node, format!("the path `{path}` {problem}"))
                .help(help);
        }
    }
}

fn fault(path: &str) -> Option<(&'static str, &'static str)> {
    let mut names = HashSet::new();
    let has_stray_brace = path.matches('{').count() != path.matches('}').count()
        || template(path).replace("{}", "").contains('}');
    Some(match path {
        _ if !path.starts_with('/') => (
            "does not start with a slash, so it is not served",
            "start it with `/`",
        ),
        _ if path.contains(['?', '#']) => (
            "has a query or a fragment",
            "declare query parameters under `parameters`",
        ),
        _ if has_stray_brace || path.contains("{}") => (
            "has a brace that encloses no name",
            "write a parameter as `{name}`",
        ),
        _ if !placeholders(path).all(|name| names.insert(name)) => {
            ("uses one parameter twice", "give each its own name")
        }
        _ => return None,
    })
}
