//! A to-one is changed by `PATCH`, and a to-many by `POST`, `PATCH` and `DELETE`.

use super::documents::creates;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "relationship-methods",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Updating Relationships",
    summary: "A to-one is changed by `PATCH`, and a to-many by `POST`, `PATCH` and `DELETE`.",
    explanation: "
A relationship URL may be read-only. Once it can be changed, it has to answer all of its methods. The handbook lets a
server refuse a to-many's `PATCH` and `DELETE` with 403, as a generated service does for those that are not declared,
so leaving those out is a warning.",
    bad: "
paths:
  /widgets/{id}/maker:
    put:
      requestBody: {$ref: '#/components/requestBodies/Identifier'}
      responses:
        '200': {$ref: '#/components/responses/Maker'}
        '404': {$ref: '#/components/responses/Failure'}",
    good: "
paths:
  /widgets/{id}/maker:
    patch:
      requestBody: {$ref: '#/components/requestBodies/Identifier'}
      responses:
        '200': {$ref: '#/components/responses/Maker'}
        '404': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let (noun, methods): (_, &[_]) = match endpoint.target {
        Target::ToOne => ("to-one", &["patch"]),
        Target::ToMany => ("to-many", &["post", "patch", "delete"]),
        _ => return,
    };
    if !matches!(endpoint.method, "post" | "put" | "patch" | "delete") || creates(endpoint) {
        return;
    }
    let missing: Vec<_> = methods
        .iter()
        .filter(|method| context.find(method, &endpoint.template).is_none())
        .collect();
    for method in &missing {
        let can_refuse = endpoint.target == Target::ToMany && **method != "post";
        report
            .add(
                endpoint.path_item,
                format!(
                    "this {noun} relationship can be changed, but not with `{}`",
                    method.to_uppercase()
                ),
            )
            .help(format!(
                "declare `{method}`{}",
                if can_refuse {
                    ", if only with a 403 response"
                } else {
                    ""
                }
            ))
            .soften_if(can_refuse);
    }
    if missing.is_empty() && !methods.contains(&endpoint.method) {
        report
            .add(
                endpoint.node,
                format!(
                    "the handbook has no `{}` for a {noun} relationship",
                    endpoint.method.to_uppercase()
                ),
            )
            .help("remove it; `PATCH` replaces and clears a relationship")
            .soften_if(true);
    }
}
