//! A paginated response declares a `Link` header.

use super::parameters::reserved_name;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "link-header",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Pagination",
    summary: "A paginated response declares a `Link` header.",
    explanation: "
It holds the links `first`, `prev`, `next` and `last`. A `GET` is paginated if it takes `limit`, `offset`, or
another parameter that selects a page. `--fix` adds the header.",
    bad: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/WidgetList'}",
    good: "
components:
  responses:
    WidgetPage:
      description: A page of widgets.
      headers:
        Link: {schema: {type: string}}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/WidgetList'}",
    check: Check::Endpoint(check),
};

pub fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let selects_page = |(name, _)| matches!(reserved_name(name), Some("limit" | "offset"));
    let Some(response) = endpoint
        .success(200)
        .filter(|_| endpoint.method == "get" && endpoint.query().any(selects_page))
    else {
        return;
    };
    if !has_header(response, "Link") && !response.is_broken_reference() {
        report
            .add(response, "a paginated response has no `Link` header")
            .help("declare it: `headers: {Link: {schema: {type: string}}}`")
            .fix(add_header(
                response,
                "Link",
                "The first, prev, next and last pages.",
            ));
    }
}
