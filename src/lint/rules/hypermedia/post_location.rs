//! A creation answers 201, with a `Location` header.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "post-location",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Location",
    summary: "A creation answers 201, with a `Location` header.",
    explanation: "
The header holds the absolute URL of the new resource. `--fix` adds the header.",
    bad: "
components:
  responses:
    WidgetCreated:
      description: The new widget.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Widget'}",
    good: "
components:
  responses:
    WidgetCreated:
      description: The new widget.
      headers:
        Location: {schema: {type: string}}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Widget'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    common::check_created(endpoint, report);
    common::check_header(endpoint, "201", common::LOCATION, report);
}
