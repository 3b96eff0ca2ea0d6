//! A relationship is embedded in its resource.

use crate::lint::rules::prelude::*;
use crate::model::resources::Form;

pub const RULE: Rule = Rule {
    name: "embedded-relationships",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "200 OK",
    summary: "A relationship is embedded in its resource.",
    explanation: "
A resource that shows only the ids of related ones, or a link with a count, is reported. Ids beside the embedded
resources are fine, and so are ids in a request.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        supplier: {type: integer, x-eads-target: Maker}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        supplier: {$ref: '#/components/schemas/MakerSummary'}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let model = context.resources;
    for resource in &model.resources {
        let members = &model[resource.detail].members;
        for (index, field) in resource.fields.iter().enumerate() {
            let mut forms = members
                .iter()
                .filter(|it| it.field == index)
                .map(|it| it.form)
                .peekable();
            if field.kind.target().is_some()
                && forms.peek().is_some()
                && !forms.any(|it| matches!(it, Form::Nested(_)))
            {
                report
                    .add(
                        field.node,
                        format!("the relationship `{}` is not embedded", field.name),
                    )
                    .help("show the related resource itself, or an array of them");
            }
        }
    }
}
