//! A resource inside another is shown as its summary.

use std::collections::HashMap;

use super::documents::{self, is_resource};
use crate::lint::endpoint::{letters, member_at};
use crate::lint::rules::prelude::*;
use crate::model::resources::{FieldKind, Resource};

pub const RULE: Rule = Rule {
    name: "nested-summary",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Detailed Representations",
    summary: "A resource inside another is shown as its summary.",
    explanation: "
A nested resource has `id` and `href`, and no member that its own collection leaves out. An object counts as one if it has
a resource's schema, if it has `id` and the name and members of a resource, or if a URL of its name answers with one.",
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
    let by_name: HashMap<String, _> = (model.resources.iter())
        .map(|resource| (letters(&resource.name).collect(), resource))
        .collect();
    let namesake = |name: &str, nested: &Schema<'d>| {
        nested.property("id")?;
        let target = *by_name.get(&letters(name).collect::<String>())?;
        let is_shared = |member| target.schema.property(member).is_some();
        nested
            .properties()
            .into_keys()
            .all(is_shared)
            .then_some(target)
    };
    for resource in &model.resources {
        for view in [resource.detail, resource.summary] {
            for field in &resource.fields {
                let Some(nested) = model[view].schema.property(&field.name) else {
                    continue;
                };
                let target = match &field.kind {
                    FieldKind::ToOne(to_one) => Some(&model[to_one.target]),
                    _ => namesake(&field.name, &nested),
                };
                if let Some(target) = target {
                    let summary = &model[target.summary].schema;
                    check_nested(&field.name, &nested, target, summary, report);
                    check_identity(&nested, report);
                }
            }
        }
    }
    for endpoint in &context.endpoints {
        if let Some(nested) = nested_form(context, endpoint) {
            check_identity(&nested, report);
        }
    }
}

/// How its owner shows the resource that `GET /things/{id}/name` answers with.
fn nested_form<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>) -> Option<Schema<'d>> {
    if endpoint.method != "get" || !matches!(endpoint.target, Target::ToOne | Target::Other) {
        return None;
    }
    let answer = documents::members(endpoint.successes(), "data").next()?;
    member_at(context, &endpoint.template).filter(|_| is_resource(&answer))
}

fn check_identity<'d>(nested: &Schema<'d>, report: &mut Report<'d>) {
    for shape in variants(nested) {
        let mut missing = vec!["id", "href"];
        missing.retain(|name| shape.property(name).is_none());
        if !missing.is_empty() && shape.keyword("properties").is_some() && !shape.is_broken() {
            report
                .add(
                    nested.node(),
                    format!("this nested resource lacks {}", listed(&missing)),
                )
                .help("refer to the schema of its summary");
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
    if !extra.is_empty() && !summary.is_broken() {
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
