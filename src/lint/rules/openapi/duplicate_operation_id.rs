//! No two operations have the same `operationId`.

use std::collections::HashMap;

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "duplicate-operation-id",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Operation Object",
    summary: "No two operations have the same `operationId`.",
    explanation: "
The id names the operation's handler. With `--allow-violations`, the handlers get distinct names.",
    bad: "
paths:
  /ping:
    get: {operationId: ping, responses: {'204': {description: Alive.}}}
    head: {operationId: ping, responses: {'204': {description: Alive.}}}",
    good: "
paths:
  /ping:
    get: {operationId: ping, responses: {'204': {description: Alive.}}}
    head: {operationId: probe, responses: {'204': {description: Alive.}}}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let mut first_uses = HashMap::new();
    for endpoint in &context.endpoints {
        let Some((id, node)) = endpoint.id().zip(endpoint.node.get("operationId")) else {
            continue;
        };
        let first = *first_uses.entry(id).or_insert(endpoint.operation);
        if first != endpoint.operation {
            report
                .add(node, format!("`{id}` is already the id of `{first}`"))
                .help("give each operation an id of its own");
        }
    }
}
