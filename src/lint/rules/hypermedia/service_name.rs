//! A URL starts with the name of the service, and has any version right after that.

use crate::document::is_version;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "service-name",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Resource Naming",
    summary: "A URL starts with the name of the service, and has any version right after that.",
    explanation: "
The name has only letters and digits, and not the word `service`. It can end the server's URL, or start every path.",
    bad: "
servers:
  - url: https://api.example.com/v1/widget-service",
    good: "
servers:
  - url: https://api.example.com/widgets/v1",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let document = context.document;
    let server = document
        .root()
        .items_of("servers")
        .find_map(|it| it.get("url"));
    let mut first_name = None;
    for endpoint in &context.endpoints {
        let path = format!("{}{}", document.server_path(), endpoint.path);
        let segments: Vec<_> = path.split('/').filter(|it| !it.is_empty()).collect();
        let Some(&name) = segments.first() else {
            continue;
        };
        let node = server
            .filter(|_| !document.server_path().is_empty())
            .unwrap_or(endpoint.path_item);
        let problem = if is_version(name) || name.contains('{') {
            "the URL does not start with the name of the service".to_owned()
        } else if name.contains("service") || !name.chars().all(|it| it.is_ascii_alphanumeric()) {
            format!("`{name}` is not fit for the name of a service")
        } else if *first_name.get_or_insert(name.to_owned()) != name {
            format!("`{name}` starts this URL, and another name starts others")
        } else if segments.iter().skip(2).any(|it| is_version(it)) {
            "the version is not the second segment of the URL".to_owned()
        } else {
            continue;
        };
        report
            .add(node, problem)
            .help("start with `/name` or `/name/v1`, in letters and digits, without `service`");
    }
}
