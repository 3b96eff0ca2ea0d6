//! URIs are in lower case.

use crate::lint::endpoint::template;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "lowercase-uri",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Resource Naming",
    summary: "URIs are in lower case.",
    explanation: "
This covers servers, the literal parts of paths, and the names of query parameters.",
    bad: "
servers:
  - url: https://api.example.com/Widgets",
    good: "
servers:
  - url: https://api.example.com/widgets",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let mut judge = |node: Node<'d>, written: &str, literal: &str| {
        if literal.contains(char::is_uppercase) {
            report
                .add(node, format!("`{written}` has a capital"))
                .help("write it in lower case");
        }
    };
    for url in context
        .document
        .root()
        .items_of("servers")
        .filter_map(|it| it.get("url"))
    {
        let text = url.as_str().unwrap_or_default();
        judge(url, text, &template(text));
    }
    for endpoint in &context.endpoints {
        judge(endpoint.path_item, endpoint.path, &template(endpoint.path));
        for (name, parameter) in endpoint.query() {
            judge(parameter, name, name);
        }
    }
}
