//! A resource has an `id`, an `href` and a `template`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "resource-identifiers",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Identifiers",
    summary: "A resource has an `id`, an `href` and a `template`.",
    explanation: "
All three are strings. The id is a UUID without dashes, so `format: uuid`, which has them, is reported. The items of
a page can do with less.",
    bad: "
components:
  schemas:
    Resource:
      properties:
        id: {type: integer}",
    good: "
components:
  schemas:
    Resource:
      required: [id, href]
      properties:
        id: {type: string}
        href: {type: string, format: uri}
        template: {type: string}
        schema: {type: string, format: uri}",
    check: Check::Endpoint(check),
};

const RESOURCE: Members = Members {
    noun: "resource",
    mandatory: &[
        ("id", Kind::String),
        ("href", Kind::String),
        ("template", Kind::String),
    ],
    optional: &[],
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for resource in common::item_bodies(endpoint) {
        RESOURCE.check(&resource, false, report);
        if let Some(id) = resource
            .property("id")
            .filter(|it| common::format_of(it) == Some("uuid"))
        {
            report
                .add(
                    id.node(),
                    "the format `uuid` has dashes, and an id has none",
                )
                .help("use `pattern: '^[0-9a-f]{32}$'`");
        }
    }
}
