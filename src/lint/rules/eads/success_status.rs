//! Each method succeeds with the status that the handbook gives it.

use super::documents::creates;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "success-status",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Responses",
    summary: "Each method succeeds with the status that the handbook gives it.",
    explanation: "
| Request | Status |
|---|---|
| `GET` | 200 |
| `POST` on a collection | 201 |
| `PATCH` on a resource, and any update of a relationship | 200 |
| `DELETE` on a resource | 204, or 200 with a body |

A write that is only ever accepted for later, with 202, is a warning. Actions can use any status.",
    bad: "
paths:
  /widgets:
    post:
      requestBody: {$ref: '#/components/requestBodies/NewWidget'}
      responses:
        '200': {$ref: '#/components/responses/Widget'}",
    good: "
paths:
  /widgets:
    post:
      requestBody: {$ref: '#/components/requestBodies/NewWidget'}
      responses:
        '201': {$ref: '#/components/responses/WidgetCreated'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let (wanted, act) = match (endpoint.target, endpoint.method) {
        (Target::Other, _) => return,
        _ if endpoint.is_refused() => return,
        _ if creates(endpoint) => ("201", "a creation"),
        (_, "get") => ("200", "a retrieval"),
        (Target::Item, "delete") => return check_deletion(endpoint, report),
        (Target::Item | Target::ToOne, "patch") | (Target::ToMany, "post" | "patch" | "delete") => {
            ("200", "an update")
        }
        _ => return,
    };
    let declared = || endpoint.node.entries_of("responses");
    let is_redirected =
        endpoint.method == "get" && declared().any(|(status, _)| status.starts_with('3'));
    let has_wanted =
        declared().any(|(status, _)| status == wanted || status.eq_ignore_ascii_case("2XX"));
    let is_wrong = |status: &str| status != wanted && matches!(status, "200" | "201" | "204");
    let help = format!("answer with {wanted}");
    let deferred = || declared().find(|&(status, _)| status == "202" && !has_wanted);
    match declared()
        .find(|(status, _)| is_wrong(status))
        .or_else(deferred)
    {
        // Beside the right status, 200 can mean "it was there already" and 204 "nothing to show".
        Some((status, node)) => {
            _ = report
                .add(node, format!("{act} succeeds with {status}, not {wanted}"))
                .help(help)
                .soften_if(has_wanted || status == "202")
        }
        None if has_wanted || is_redirected => {}
        None => {
            _ = report
                .add(
                    endpoint.responses_node(),
                    format!("`{}` has no {wanted} response", endpoint.operation),
                )
                .help(help)
        }
    }
}

fn check_deletion<'d>(endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let has_body = |response: Node<'d>| response.entries_of("content").next().is_some();
    if endpoint.successes().next().is_none() {
        report
            .add(
                endpoint.responses_node(),
                format!("`{}` has no 204 response", endpoint.operation),
            )
            .help("answer with 204");
    }
    for (status, node) in endpoint
        .node
        .entries_of("responses")
        .filter(|(_, node)| !node.resolve().is_broken_reference())
    {
        match (status, has_body(node.resolve())) {
            ("200" | "201", false) => {
                _ = report
                    .add(
                        node,
                        format!("a deletion without a body succeeds with {status}, not 204"),
                    )
                    .help("answer with 204")
            }
            ("204", true) => {
                _ = report
                    .add(node, "a 204 response cannot have a body")
                    .help("remove `content`, or answer with 200")
            }
            _ => {}
        }
    }
}
