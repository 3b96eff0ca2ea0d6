//! Where `fields` can be used, a resource requires only `id` and `href`.

use super::documents;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "sparse-fields",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Partial Resources",
    summary: "Where `fields` can be used, a resource requires only `id` and `href`.",
    explanation: "
`fields` leaves out every member that it does not name, so such a response would break its own schema.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf:
        - $ref: '#/components/schemas/Resource'
        - required: [name]
          properties:
            name: {type: string}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf:
        - $ref: '#/components/schemas/Resource'
        - properties:
            name: {type: string}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.query_parameter("fields").is_none() {
        return;
    }
    for resource in documents::resources(endpoint) {
        let is_returned = |name: &&str| {
            resource
                .property(name)
                .is_none_or(|member| !member.write_only())
        };
        for list in resource.keywords("required") {
            let names = list.items().filter_map(Node::as_str).filter(is_returned);
            let extra: Vec<_> = names
                .filter(|name| !matches!(*name, "id" | "href"))
                .collect();
            if !extra.is_empty() {
                report
                    .add(list, format!("`fields` can leave out {}, which this schema requires", listed(&extra)))
                    .help("require only `id` and `href` in responses, and the rest in the schema of the request");
            }
        }
    }
}
