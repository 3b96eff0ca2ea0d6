//! JSON is `application/json`, and XML is never `text/xml`.

use crate::document::media_essence;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "standard-media-types",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Format and a Media Type",
    summary: "JSON is `application/json`, and XML is never `text/xml`.",
    explanation: "
The types of problems and of patches are standard ones. A custom type passes if it has a `version` parameter.",
    bad: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/x.widget+json:
          schema: {$ref: '#/components/schemas/Widget'}",
    good: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Widget'}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (name, media) in common::messages(endpoint).flat_map(|it| it.entries_of("content")) {
        let essence = media_essence(name);
        let is_custom = ["/x.", "/x-", "/vnd."]
            .iter()
            .any(|it| essence.contains(it));
        let wanted = match essence.as_str() {
            "text/xml" => "application/xml",
            _ if is_custom && essence.ends_with("+json") && !name.contains("version") => {
                "application/json"
            }
            _ => continue,
        };
        report
            .add(
                media,
                format!("`{name}` stands in the way of other clients"),
            )
            .help(format!("use `{wanted}`"));
    }
}
