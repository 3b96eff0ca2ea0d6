//! The document uses nothing that eads-gen reads without effect.

use crate::document::{FaultKind, Shape};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "not-understood",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Input",
    summary: "The document uses nothing that eads-gen reads without effect.",
    explanation: "
OpenAPI 3.2 is understood as far as it is 3.1. Its `query` method, `additionalOperations`, `in: querystring`, the fields
for streams and `$self` have no effect. Nor do dynamic references, keywords of earlier JSON Schema drafts, and custom
YAML tags.",
    bad: "
paths:
  /ping:
    query:
      responses: {'204': {description: Alive.}}",
    good: "
paths:
  /ping:
    post:
      responses: {'204': {description: Alive.}}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    report.faults(FaultKind::NotUnderstood);
    for (role, object) in context.document.objects() {
        for (key, value) in object.entries() {
            let feature = match (role, key) {
                (Role::Parameter, "in") if value.as_str() == Some("querystring") => {
                    "in: querystring"
                }
                _ if role.shape_of(key) == Some(Shape::NotUnderstood) => key,
                _ => continue,
            };
            report
                .add(
                    value,
                    format!("`{feature}` is not understood, and has no effect"),
                )
                .help("say it in the terms of OpenAPI 3.1, or remove it");
        }
    }
}
