//! `fields`, `sort` and `filters` are comma-separated text, and `limit` and `offset` integers.

use serde_json::json;

use crate::document::Version;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "query-parameter-type",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Retrieving Data",
    summary: "`fields`, `sort` and `filters` are comma-separated text, and `limit` and `offset` integers.",
    explanation: "
A list can be a string, or an array with `explode: false`. Without that, an array is sent as `sort=a&sort=b`; `--fix` adds it.",
    bad: "
components:
  parameters:
    sort:
      name: sort
      in: query
      schema: {type: array, items: {type: string}}",
    good: "
components:
  parameters:
    sort:
      name: sort
      in: query
      explode: false
      schema: {type: array, items: {type: string}}",
    check: Check::Endpoint(check),
};

pub fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (name, parameter) in endpoint.query() {
        let wanted = match name {
            "fields" | "sort" | "filters" => Kind::String,
            "limit" | "offset" => Kind::Integer,
            _ => continue,
        };
        let help = format!("use `schema: {{type: {}}}`", wanted.name());
        match parameter.get("schema").map(Schema::new) {
            Some(schema) if wanted == Kind::String && schema.kind() == Some(Kind::Array) => {
                check_array(name, parameter, report)
            }
            Some(schema) if !contradicts(&schema, wanted) => {}
            Some(schema) => {
                _ = report
                    .add(
                        type_node(&schema),
                        format!("`{name}` must be {}", a(wanted)),
                    )
                    .help(help)
            }
            None => {
                _ = report
                    .add(parameter, format!("`{name}` must be {}", a(wanted)))
                    .help(help)
            }
        }
    }
}

fn check_array<'d>(name: &str, parameter: Node<'d>, report: &mut Report<'d>) {
    let is_form = parameter.text("style").is_none_or(|style| style == "form");
    if is_form && parameter.get("explode").and_then(Node::as_bool) == Some(false) {
        return;
    }
    let finding = report.add(
        parameter,
        format!("the values of `{name}` are not separated by commas"),
    );
    if parameter.document().version() == Version::Swagger2 {
        finding.help("use `collectionFormat: csv`");
    } else if is_form {
        finding
            .help("use `explode: false`")
            .fix(Edit::set(parameter, "explode", json!(false)).after(parameter.get("in")));
    } else {
        finding.help("use `style: form` and `explode: false`");
    }
}
