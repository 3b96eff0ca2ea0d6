//! `operations` is an array of links, each with `rel` and `href`.

use crate::document::METHODS;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "operations-list",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Hypermedia as the Engine of Application State",
    summary: "`operations` is an array of links, each with `rel` and `href`.",
    explanation: "
A `method`, where there is one, is that of HTTP. One in small letters, as in the guideline's index, is a warning.",
    bad: "
components:
  schemas:
    Operation:
      properties:
        url: {type: string}",
    good: "
components:
  schemas:
    Operation:
      required: [rel, href]
      properties:
        rel: {type: string}
        href: {type: string}
        method: {type: string}",
    check: Check::Endpoint(check),
};

const OPERATION: Members = Members {
    noun: "operation",
    mandatory: &[("rel", Kind::String), ("href", Kind::String)],
    optional: &[("method", Kind::String)],
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let mut bodies = common::shapes(endpoint.successes().map(|(_, response)| response));
    bodies.extend(common::bare_resources(context, endpoint, "data"));
    for body in bodies {
        if let Some(list) = body
            .property("operations")
            .filter(|it| contradicts(it, Kind::Array))
        {
            report
                .add(list.node(), "`operations` is not an array")
                .help("make it an array of `{rel, href, method}`");
        }
        let entries = common::check_entries(&body, "operations", &OPERATION, report);
        let methods = entries.and_then(|it| it.property("method")?.keyword("enum"));
        let choices = methods.into_iter().flat_map(Node::items);
        for method in choices.clone() {
            let name = method.as_str().unwrap_or("GET");
            let (lower, upper) = (name.to_ascii_lowercase(), name.to_ascii_uppercase());
            if !METHODS.contains(&lower.as_str()) && lower != "connect" {
                report
                    .add(method, format!("`{name}` is not a method of HTTP"))
                    .help("tell the act in `rel`, and its method here");
            } else if name != upper && !choices.clone().any(|it| it.as_str() == Some(&upper)) {
                report
                    .add(method, format!("the method `{name}` is not in capitals"))
                    .help(format!("write `{upper}`, as the service sends it"))
                    .soften_if(true);
            }
        }
    }
}
