//! The id of a resource is an integer.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "integer-id",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "200 OK",
    summary: "The id of a resource is an integer.",
    explanation: "
The guideline does not say so, but all its examples do.",
    bad: "
components:
  schemas:
    Resource:
      properties:
        id: {type: string}",
    good: "
components:
  schemas:
    Resource:
      properties:
        id: {type: integer}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for resource in &context.resources.resources {
        if let Some(id) = resource
            .schema
            .property("id")
            .filter(|it| contradicts(it, Kind::Integer))
        {
            report
                .add(type_node(&id), "the id is not an integer")
                .help("use `type: integer`");
        }
    }
}
