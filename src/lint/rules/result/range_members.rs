//! A `range` has a `type`, and the members that go with that.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "range-members",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Response Ranges, Pagination, and Intervals",
    summary: "A `range` has a `type`, and the members that go with that.",
    explanation: "
| `type` | Members |
|---|---|
| `pagination` | `page` and `per_page` |
| `slice` | `offset` or `start` |
| `interval` | `from` and `to` |

A range that names no members at all is left to the service.",
    bad: "
components:
  schemas:
    Range:
      properties:
        type: {type: string, enum: [slice]}
        page: {type: integer}",
    good: "
components:
  schemas:
    Range:
      properties:
        type: {type: string, enum: [slice]}
        offset: {type: integer}
        max: {type: integer}",
    check: Check::Endpoint(check),
};

const HELP: &str = "let `type` be `slice`, `pagination` or `interval`";

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let bodies = common::page_bodies(context, endpoint);
    let ranges = bodies.iter().filter_map(|body| body.property("range"));
    for range in ranges
        .flat_map(|it| variants(&it))
        .filter(|it| !it.properties().is_empty())
    {
        let Some(kind) = range.property("type") else {
            report
                .add(range.origin(), "the range has no `type`")
                .help(HELP);
            continue;
        };
        let listed = kind.keywords("enum").flat_map(Node::items);
        for node in listed.chain(kind.keyword("const")) {
            let name = node.as_str().unwrap_or_default();
            let has = |member| common::has(&range, member);
            let (is_whole, members) = match name {
                "pagination" => (
                    has("page") && (has("per_page") || has("perPage")),
                    "`page` and `per_page`",
                ),
                "slice" => (has("offset") || has("start"), "`offset` or `start`"),
                "interval" => (has("from") && has("to"), "`from` and `to`"),
                _ => {
                    report
                        .add(node, format!("`{name}` is no type of range"))
                        .help(HELP);
                    continue;
                }
            };
            if !is_whole {
                report
                    .add(node, format!("a range of the type `{name}` lacks a member"))
                    .help(format!("give it {members}"));
            }
        }
    }
}
