//! The service does all that the document describes.

use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "not-generated",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Operations",
    summary: "The service does all that the document describes.",
    explanation: "
`new` and `regenerate` report what they leave to your handlers, such as sending webhooks and callbacks, or parsing a
body that is neither JSON nor a form.",
    bad: "
webhooks:
  widgetBuilt:
    post:
      responses: {'204': {description: Received.}}",
    good: "
x-eads-lint-ignore: [not-generated]
webhooks:
  widgetBuilt:
    post:
      responses: {'204': {description: Received.}}",
    check: Check::Rendering,
};
