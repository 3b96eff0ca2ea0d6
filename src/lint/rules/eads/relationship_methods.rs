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
A relationship URL may be read-only. Once it can be changed, it has to answer all of its methods. A write that is
not allowed can be declared with only a 403 response. Any other method beside them is a warning.",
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
    let missing: Vec<_> = (methods.iter().copied())
        .filter(|method| context.find(method, &endpoint.template).is_none())
        .collect();
    if !missing.is_empty() {
        let missing = listed(&missing);
        report
            .add(
                endpoint.path_item,
                format!("this {noun} relationship can be changed, but lacks {missing}"),
            )
            .help(format!("declare {missing}, if only with a 403 response"));
    } else if !methods.contains(&endpoint.method) {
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
