//! A to-many relationship is shown as `{href, totalCount}`.

use super::documents::{self, TO_MANY, is_resource};
use crate::lint::endpoint::same_words;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "to-many-shape",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Nested Collection Representations",
    summary: "A to-many relationship is shown as `{href, totalCount}`.",
    explanation: "
Its members are not embedded; a client follows `href`. A property counts as a to-many if it is an array of resource
objects, if it is a link with a count, or if the resource has a URL of the same name that lists resources.",
    bad: "
components:
  schemas:
    WidgetDetails:
      type: object
      properties:
        maker: {$ref: '#/components/schemas/MakerSummary'}
        labels:
          type: array
          items: {$ref: '#/components/schemas/LabelSummary'}",
    good: "
components:
  schemas:
    WidgetDetails:
      type: object
      properties:
        maker: {$ref: '#/components/schemas/MakerSummary'}
        labels:
          type: object
          required: [href, totalCount]
          properties:
            href: {type: string}
            totalCount: {type: integer}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if !matches!(endpoint.target, Target::Item | Target::Collection) {
        return;
    }
    let lists: Vec<_> = context
        .below(&endpoint.template)
        .filter(|(_, below)| below.target == Target::ToMany)
        .collect();
    let shapes = documents::resources(endpoint).flat_map(|resource| variants(&resource));
    for (name, member) in shapes.flat_map(|shape| shape.properties()) {
        let has_url = lists.iter().any(|(segment, _)| same_words(segment, name));
        if member
            .items()
            .is_some_and(|item| has_url || is_resource(&item))
        {
            report
                .add(member.node(), format!("the to-many relationship `{name}` is an array"))
                .help("make it an object with `href` and `totalCount`, and list its members at that URL");
        } else if has_url || is_counted(&member) {
            TO_MANY.check(&member, false, report);
        }
    }
}

/// Whether it is a link with a count under any name. Statistics have a `totalCount` beside other figures, and no link.
fn is_counted(member: &Schema<'_>) -> bool {
    let has = |name| member.property(name).is_some();
    match (has("href"), has("totalCount")) {
        _ if has("id") => false,
        (true, true) => true,
        (false, true) => member.properties().len() == 1,
        (true, false) => {
            member.properties().len() == 2 && ["count", "total", "total_count"].into_iter().any(has)
        }
        (false, false) => false,
    }
}
