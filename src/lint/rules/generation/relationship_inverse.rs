//! It is clear which relationship points back at a to-many.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "relationship-inverse",
    severity: Severity::Error,
    gate: Gate::Fatal,
    section: "Relationships",
    summary: "It is clear which relationship points back at a to-many.",
    explanation: "
If the target has several that could, name one with `x-eads-inverse`, or write `x-eads-inverse: false` for none.
A guess would put data in the wrong place.",
    bad: "
components:
  schemas:
    WidgetDetails:
      properties:
        maker: {$ref: '#/components/schemas/MakerSummary'}
        repairer: {$ref: '#/components/schemas/MakerSummary'}
        labels: {$ref: '#/components/schemas/ToMany'}",
    good: "
components:
  schemas:
    WidgetDetails:
      properties:
        maker: {$ref: '#/components/schemas/MakerSummary'}
        repairer: {$ref: '#/components/schemas/MakerSummary'}
        labels: {$ref: '#/components/schemas/ToMany'}
    MakerDetails:
      properties:
        widgets:
          allOf: [{$ref: '#/components/schemas/ToMany'}]
          x-eads-inverse: maker",
    check: Check::Model,
};
