//! A resource links to itself.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "self-link",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "JSON Representations",
    summary: "A resource links to itself.",
    explanation: "
The link can be in `self`, `href`, `link` or `links`.",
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
        id: {type: string}
        link: {$ref: '#/components/schemas/Link'}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for resource in common::bare_resources(context, endpoint, "items") {
        if !["self", "href", "link", "links"]
            .iter()
            .any(|it| common::has(&resource, it))
        {
            report
                .add(
                    home(&resource, &["id"]),
                    "the resource has no link to itself",
                )
                .help("add `self: {type: string, format: uri}`, or a `link` with `rel` and `href`");
        }
    }
}
