//! The root of the service answers with an index of `operations`.

use crate::document::is_version;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "service-index",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Index",
    summary: "The root of the service answers with an index of `operations`.",
    explanation: "
A generated service answers there in any case; declaring it tells clients so. A base collection with `operations`
counts.",
    bad: "
paths:
  /:
    get:
      responses:
        '200': {description: A greeting.}",
    good: "
paths:
  /:
    get:
      responses:
        '200':
          description: The index.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Index'}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    let is_index = |endpoint: &Endpoint<'d>| {
        let url = format!("{}{}", context.document.server_path(), endpoint.path);
        let depth = url
            .split('/')
            .filter(|it| !it.is_empty() && !is_version(it))
            .count();
        let body = endpoint
            .response_schema(200)
            .filter(|_| endpoint.method == "get");
        (depth <= 1 || endpoint.template.is_empty())
            && body.is_some_and(|it| common::has(&it, "operations"))
    };
    let paths = context.document.root().get("paths");
    if let Some(paths) = paths.filter(|_| !context.endpoints.iter().any(is_index)) {
        report
            .add(paths, "the service declares no index")
            .help("declare `GET /`, answering with `{operations: [{rel, href, method}]}`");
    }
}
