//! A to-many has a plural name, and a to-one a singular one.

use crate::inflection;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "relationship-names",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "200 OK",
    summary: "A to-many has a plural name, and a to-one a singular one.",
    explanation: "
An embedded object with an `id` counts as a relationship.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        supplier: {type: array, items: {$ref: '#/components/schemas/MakerSummary'}}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        suppliers: {type: array, items: {$ref: '#/components/schemas/MakerSummary'}}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let bodies = common::item_bodies(endpoint);
    let resources = bodies.iter().filter_map(|body| body.property("data"));
    for (name, member) in resources.flat_map(|it| it.properties()) {
        let (problem, mended) = match member.items() {
            Some(items) if common::has(&items, "id") && !common::is_plural(name) => {
                ("to-many", inflection::plural(name))
            }
            None if common::has(&member, "id") && inflection::singular(name) != name => {
                ("to-one", inflection::singular(name))
            }
            _ => continue,
        };
        report
            .add(
                member.node(),
                format!("the name `{name}` does not suit a {problem}"),
            )
            .help(format!("call it `{mended}`"));
    }
}
