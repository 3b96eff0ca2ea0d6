//! A collection is paged, links to itself and to its next page, and tells its size.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "page-links",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Pagination",
    summary: "A collection is paged, links to itself and to its next page, and tells its size.",
    explanation: "
It is an error if nothing shows paging: no parameter, no link and no `maxItems`. The rest are warnings. `next` can
be in the body or in a `Link` header, and the size in a member or in `X-Total-Count`; paging by cursor need not tell
a size.",
    bad: "
paths:
  /widgets:
    get:
      responses:
        '200':
          description: All widgets.
          content:
            application/json:
              schema:
                properties:
                  items: {type: array, items: {$ref: '#/components/schemas/WidgetSummary'}}",
    good: "
paths:
  /widgets:
    get:
      parameters:
        - {name: cursor, in: query, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}
        'default': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(check),
};

const SIZES: &[&str] = &["total", "total_count", "totalCount", "count", "last"];

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let Some(response) = endpoint.response(200) else {
        return;
    };
    let names = &context.profile.layout().paging;
    let takes = |names: &[&str]| endpoint.query().any(|(name, _)| names.contains(&name));
    let is_bounded = |items: &Schema<'d>| items.keyword("maxItems").is_some();
    for body in common::page_bodies(context, endpoint) {
        let Some(items) = body.property("items") else {
            continue;
        };
        let has_any = |members: &[&str]| members.iter().any(|it| common::has(&body, it));
        let has_next = has_any(&["next", "links"]) || has_header(response, "Link");
        let is_paged = has_next
            || [names.size, names.offset, names.number, names.cursor]
                .into_iter()
                .any(takes);
        if !is_paged && !is_bounded(&items) {
            report
                .add(
                    endpoint.node,
                    format!("`{}` is not paged", endpoint.operation),
                )
                .help("take `limit`, and `cursor` or `offset`");
        }
        let tells_size =
            has_any(SIZES) || has_header(response, "X-Total-Count") || takes(names.cursor);
        for (is_there, what, help) in [
            (
                has_any(&["self", "link", "links"]),
                "link to itself",
                "add `self`",
            ),
            (
                has_next || !is_paged,
                "link to its next page",
                "add `next` and `prev`, or a `Link` header",
            ),
            (
                tells_size || !is_paged,
                "sign of its size",
                "declare the header `X-Total-Count`",
            ),
        ] {
            if !is_there {
                report
                    .add(body.origin(), format!("the collection has no {what}"))
                    .help(help)
                    .soften_if(true);
            }
        }
    }
}
