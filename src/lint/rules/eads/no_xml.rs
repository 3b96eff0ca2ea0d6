//! No request or response is XML.

use super::documents::is_xml;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "no-xml",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Content Negotiation",
    summary: "No request or response is XML.",
    explanation: "
XML is ruled out even as an alternative to JSON. Images such as `image/svg+xml` are not documents, and pass.",
    bad: "
components:
  responses:
    Failure:
      description: A failure.
      content:
        application/xml:
          schema: {$ref: '#/components/schemas/ErrorDocument'}",
    good: "
components:
  responses:
    Failure:
      description: A failure.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/ErrorDocument'}",
    check: Check::Object(check),
};

fn check<'d>(role: Role, object: Node<'d>, report: &mut Report<'d>) {
    if matches!(role, Role::RequestBody | Role::Response) {
        for (name, media) in object
            .entries_of("content")
            .filter(|(name, _)| is_xml(name))
        {
            report
                .add(media, format!("`{name}` is XML"))
                .help("remove it, and offer `application/json`");
        }
    }
}
