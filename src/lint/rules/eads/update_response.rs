//! An update answers with the same representation as `GET`.

use super::documents;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "update-response",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Updating Resources",
    summary: "An update answers with the same representation as `GET`.",
    explanation: "
The answer to a `PATCH` has every member of the detailed representation, so a client need not read the resource again.",
    bad: "
paths:
  /widgets/{id}:
    patch:
      requestBody: {$ref: '#/components/requestBodies/WidgetPatch'}
      responses:
        '200':
          description: The widget.
          content:
            application/json:
              schema:
                properties:
                  data: {$ref: '#/components/schemas/WidgetSummary'}
        '404': {$ref: '#/components/responses/Failure'}",
    good: "
paths:
  /widgets/{id}:
    patch:
      requestBody: {$ref: '#/components/requestBodies/WidgetPatch'}
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '404': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if (endpoint.target, endpoint.method) != (Target::Item, "patch") {
        return;
    }
    let detail = context
        .find("get", &endpoint.template)
        .and_then(|get| documents::resources(get).next());
    let Some((detail, updated)) = detail.zip(documents::resources(endpoint).next()) else {
        return;
    };
    let shapes = variants(&updated);
    let shown = detail
        .properties()
        .into_iter()
        .filter(|(_, member)| !member.write_only())
        .map(|(name, _)| name);
    let missing: Vec<_> = shown
        .filter(|name| shapes.iter().all(|shape| shape.property(name).is_none()))
        .collect();
    if !missing.is_empty() && !updated.is_broken() {
        report
            .add(
                updated.node(),
                format!(
                    "the answer to an update lacks {}, which `GET` returns",
                    listed(&missing)
                ),
            )
            .help("use the same schema as `GET`");
    }
}
