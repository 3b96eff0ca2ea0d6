//! Selecting, sorting, filtering and paging use the handbook's parameters.

use super::parameters::reserved_name;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "query-parameter-name",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Retrieving Data",
    summary: "Selecting, sorting, filtering and paging use the handbook's parameters.",
    explanation: "
They are `fields`, `sort`, `filters`, `limit` and `offset`. Names that other conventions use for the same job, such as
`page`, `per_page`, `cursor`, `order_by` or `filter`, are reported, and so is one of `limit` and `offset` without the other.",
    bad: "
paths:
  /widgets:
    get:
      parameters:
        - {name: orderBy, in: query, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}
        '400': {$ref: '#/components/responses/Failure'}",
    good: "
paths:
  /widgets:
    get:
      parameters:
        - {name: sort, in: query, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}
        '400': {$ref: '#/components/responses/Failure'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if endpoint.method != "get" {
        return;
    }
    let takes = |wanted| {
        endpoint
            .query()
            .any(|(name, _)| reserved_name(name) == Some(wanted))
    };
    for (name, parameter) in endpoint.query() {
        let node = parameter.get("name").unwrap_or(parameter);
        match reserved_name(name) {
            Some(reserved) if reserved != name => {
                report
                    .add(node, format!("`{name}` does the job of `{reserved}`"))
                    .help(format!("use `{reserved}` instead"));
            }
            Some(reserved @ ("limit" | "offset"))
                if matches!(endpoint.target, Target::Collection | Target::ToMany) =>
            {
                let other = if reserved == "limit" {
                    "offset"
                } else {
                    "limit"
                };
                if !takes(other) {
                    report
                        .add(
                            endpoint.node,
                            format!(
                                "`{}` takes `{reserved}` but not `{other}`",
                                endpoint.operation
                            ),
                        )
                        .help(format!("declare `{other}` too"));
                }
            }
            _ => {}
        }
    }
}
