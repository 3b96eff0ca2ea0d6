//! The service chooses the pages, and a client only follows links.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "server-paging",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Pagination",
    summary: "The service chooses the pages, and a client only follows links.",
    explanation: "
A parameter for the size or the offset of a page is reported. One that the service's own links carry, such as
`page`, is not.",
    bad: "
paths:
  /widgets:
    get:
      parameters:
        - {name: limit, in: query, schema: {type: integer}}
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}",
    good: "
paths:
  /widgets:
    get:
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let names = &context.profile.layout().paging;
    for (name, parameter) in endpoint.query() {
        if [names.size, names.offset, names.page_size]
            .iter()
            .any(|it| it.contains(&name))
            && !common::page_bodies(context, endpoint).is_empty()
        {
            report
                .add(
                    parameter,
                    format!("`{name}` lets the client choose the page"),
                )
                .help("remove it; `operations` links to `next` and `prev`");
        }
    }
}
