//! The path parameters of an operation are those that its path names, and they are required.

use serde_json::json;

use crate::diagnostic::did_you_mean;
use crate::lint::endpoint::placeholders;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "path-parameters",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Path Templating",
    summary: "The path parameters of an operation are those that its path names, and they are required.",
    explanation: "
`--fix` adds a missing `required: true`.",
    bad: "
paths:
  /ping/{host}:
    get:
      responses: {'204': {description: Alive.}}",
    good: "
paths:
  /ping/{host}:
    get:
      parameters:
        - {name: host, in: path, required: true, schema: {type: string}}
      responses: {'204': {description: Alive.}}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let in_path = endpoint
        .parameters
        .iter()
        .filter(|parameter| parameter.text("in") == Some("path"));
    let declared: Vec<_> = in_path
        .filter_map(|&parameter| Some((parameter.text("name")?, parameter)))
        .collect();
    let lists =
        [endpoint.node, endpoint.path_item.resolve()].map(|owner| owner.items_of("parameters"));
    let is_complete = !lists
        .into_iter()
        .flatten()
        .any(|entry| entry.resolve().is_broken_reference());
    // A query in the path has a finding of its own.
    let path = endpoint.path.split('?').next().unwrap_or_default();
    for name in placeholders(path)
        .filter(|name| is_complete && declared.iter().all(|(other, _)| other != name))
    {
        // What no operation of the path declares is one fault, which is best mended on the path.
        let is_declared_beside = context
            .at(&endpoint.template)
            .any(|sibling| sibling.parameter("path", name).is_some());
        let place = if is_declared_beside {
            endpoint.node
        } else {
            endpoint.path_item
        };
        report
            .add(place, format!("the path parameter `{name}` is not declared"))
            .help(format!("add `{{name: {name}, in: path, required: true, schema: {{type: string}}}}` to `parameters`"));
    }
    for (name, parameter) in declared {
        if !placeholders(endpoint.path).any(|other| other == name) {
            let help = did_you_mean(name, placeholders(endpoint.path));
            report
                .add(
                    endpoint.path_item,
                    format!("the path has no `{{{name}}}`, which is declared as a path parameter"),
                )
                .help(help.unwrap_or_else(|| "put it in the path, or remove the parameter".into()));
        } else if !parameter.flag("required") {
            report
                .add(
                    parameter,
                    format!("the path parameter `{name}` is not required"),
                )
                .help("add `required: true`")
                .fix(Edit::set(parameter, "required", json!(true)).after(parameter.get("in")));
        }
    }
}
