//! A resource refers to another by its URI.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "related-by-uri",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Related Data",
    summary: "A resource refers to another by its URI.",
    explanation: "
An object with an `id` inside a resource is reported, and so is a member such as `makerId` that is named after a
resource of the service.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        makerId: {type: string}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        supplier: {type: string, format: uri}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let names_resource = |name: &str| {
        let stem = name.strip_suffix("Id").or(name.strip_suffix("Ids"));
        let mut resources = context.resources.resources.iter();
        stem.is_some_and(|stem| resources.any(|it| it.name.eq_ignore_ascii_case(stem)))
    };
    let resources = common::bare_resources(context, endpoint, "data");
    for (name, member) in resources.iter().flat_map(Schema::properties) {
        let value = member.items().unwrap_or(member.clone());
        if common::has(&value, "id") || names_resource(name) {
            report
                .add(
                    member.node(),
                    format!("`{name}` refers to another resource, and is no URI"),
                )
                .help("use `{type: string, format: uri}`, or an array of those");
        }
    }
}
