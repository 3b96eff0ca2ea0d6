//! No two paths differ only in the names of their parameters.

use std::collections::HashMap;

use crate::document::METHODS;
use crate::lint::endpoint::template;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "path-clash",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Paths Object",
    summary: "No two paths differ only in the names of their parameters.",
    explanation: "
A request would match both. If they have no method in common it is a warning. With `--allow-violations`, the first
operation gets the requests.",
    bad: "
paths:
  /widgets/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}}
    delete:
      responses: {'204': {description: Deleted.}}",
    good: "
paths:
  /widgets/{id}:
    delete:
      responses: {'204': {description: Deleted.}}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let mut first_paths = HashMap::new();
    for (path, item) in context.document.root().entries_of("paths") {
        let (first, first_item) = *first_paths.entry(template(path)).or_insert((path, item));
        let is_shared = |method: &&str| {
            [item, first_item]
                .iter()
                .all(|item| item.resolve().get(method).is_some())
        };
        if first != path {
            report
                .add(item, format!("`{path}` matches the same URLs as `{first}`"))
                .help("merge the two under one spelling, or tell them apart with a literal segment")
                .soften_if(!METHODS.iter().any(is_shared));
        }
    }
}
