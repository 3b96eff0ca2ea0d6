//! The target of every relationship can be told.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "relationship-target",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Relationships",
    summary: "The target of every relationship can be told.",
    explanation: "
A to-many needs a URL, `/things/{id}/name`, that lists the target's summaries. A to-one needs the schema of exactly one
resource. With `--allow-violations`, the member is left out of storage and of responses. This is not reported
while a broken reference or a body of the wrong shape may be the cause.",
    bad: "
components:
  schemas:
    WidgetDetails:
      properties:
        maker: {$ref: '#/components/schemas/MakerSummary'}
        labels: {$ref: '#/components/schemas/ToMany'}
        parts: {$ref: '#/components/schemas/ToMany'}",
    good: "
components:
  schemas:
    WidgetDetails:
      properties:
        maker: {$ref: '#/components/schemas/MakerSummary'}
        labels: {$ref: '#/components/schemas/ToMany'}",
    check: Check::Model,
};
