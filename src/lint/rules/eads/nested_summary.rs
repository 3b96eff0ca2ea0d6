//! A resource inside another is shown as its summary.

use crate::lint::rules::prelude::*;
use crate::model::resources::{FieldKind, Resource};

pub const RULE: Rule = Rule {
    name: "nested-summary",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Detailed Representations",
    summary: "A resource inside another is shown as its summary.",
    explanation: "
A nested resource may have no member that its own collection leaves out.",
    bad: "
components:
  schemas:
    WidgetDetails:
      type: object
      properties:
        maker: {$ref: '#/components/schemas/Maker'}
        labels: {$ref: '#/components/schemas/ToMany'}",
    good: "
components:
  schemas:
    WidgetDetails:
      type: object
      properties:
        maker: {$ref: '#/components/schemas/MakerSummary'}
        labels: {$ref: '#/components/schemas/ToMany'}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let model = context.resources;
    for resource in &model.resources {
        for field in &resource.fields {
            let FieldKind::ToOne(to_one) = &field.kind else {
                continue;
            };
            let target = &model[to_one.target];
            let shown = [resource.detail, resource.summary]
                .map(|view| model[view].schema.property(&field.name));
            for nested in shown.iter().flatten() {
                check_nested(
                    &field.name,
                    nested,
                    target,
                    &model[target.summary].schema,
                    report,
                );
            }
        }
    }
}

fn check_nested<'d>(
    name: &str,
    nested: &Schema<'d>,
    target: &Resource<'d>,
    summary: &Schema<'d>,
    report: &mut Report<'d>,
) {
    let shapes = variants(summary);
    let mut extra: Vec<_> = nested.properties().into_keys().collect();
    extra.retain(|member| shapes.iter().all(|shape| shape.property(member).is_none()));
    if !extra.is_empty() {
        let help = match summary.name() {
            Some(component) => format!("refer to `{component}`"),
            None => format!("use the schema of the items of `/{}`", target.collection),
        };
        report
            .add(
                nested.node(),
                format!(
                    "`{name}` shows {}, which the summary of `{}` leaves out",
                    listed(&extra),
                    target.name
                ),
            )
            .help(help);
    }
}
