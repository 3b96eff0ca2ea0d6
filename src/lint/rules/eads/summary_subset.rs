//! A list shows only members that the detailed representation has.

use super::documents;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "summary-subset",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Summary Representations",
    summary: "A list shows only members that the detailed representation has.",
    explanation: "
The items of a collection are a subset of the single resource, with the same types. They may be the whole of it.",
    bad: "
components:
  schemas:
    Widget:
      allOf:
        - $ref: '#/components/schemas/Resource'
        - $ref: '#/components/schemas/WidgetDetails'",
    good: "
components:
  schemas:
    Widget:
      allOf:
        - $ref: '#/components/schemas/WidgetSummary'
        - $ref: '#/components/schemas/WidgetDetails'",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.method != "get" || !matches!(endpoint.target, Target::Collection | Target::ToMany) {
        return;
    }
    let Some(detail) = documents::detail_of(context, endpoint).filter(|detail| !detail.is_broken())
    else {
        return;
    };
    let shapes = variants(&detail);
    // What is no resource, or no list, has a finding of its own.
    if shapes.iter().all(|shape| shape.property("id").is_none()) {
        return;
    }
    let summaries =
        documents::members(endpoint.successes(), "data").filter_map(|data| data.items());
    for (name, member) in summaries.flat_map(|summary| summary.properties()) {
        let counterparts: Vec<_> = shapes
            .iter()
            .filter_map(|shape| shape.property(name))
            .collect();
        let differs = |other: &Schema<'d>| {
            member
                .kind()
                .zip(other.kind())
                .is_some_and(|(ours, theirs)| ours != theirs)
        };
        if counterparts.is_empty() {
            report
                .add(
                    member.node(),
                    format!("`{name}` is in the summary, but not in the detailed representation"),
                )
                .help("add it to the single resource, which can extend the summary with `allOf`");
        } else if counterparts.iter().all(differs) {
            report
                .add(member.node(), format!("`{name}` has another type in the summary than in the detailed representation"))
                .help(format!("give it the type that it has at {}", counterparts[0].node().location()));
        }
    }
}
