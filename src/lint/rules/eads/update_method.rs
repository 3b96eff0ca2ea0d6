//! A resource that can be changed takes `PATCH`.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "update-method",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Updating Resources",
    summary: "A resource that can be changed takes `PATCH`.",
    explanation: "
The handbook knows no other way to update a resource. `PUT` beside `PATCH` is fine.",
    bad: "
paths:
  /makers/{id}:
    put:
      requestBody: {$ref: '#/components/requestBodies/WidgetPatch'}
      responses:
        '200': {$ref: '#/components/responses/Maker'}
        '404': {$ref: '#/components/responses/Failure'}",
    good: "
paths:
  /makers/{id}:
    patch:
      requestBody: {$ref: '#/components/requestBodies/WidgetPatch'}
      responses:
        '200': {$ref: '#/components/responses/Maker'}
        '404': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if (endpoint.target, endpoint.method) == (Target::Item, "put")
        && !endpoint.is_refused()
        && context.find("patch", &endpoint.template).is_none()
    {
        report
            .add(
                endpoint.node,
                "this resource is updated with `PUT`, and not with `PATCH`",
            )
            .help("declare `patch`, which takes any subset of the members");
    }
}
