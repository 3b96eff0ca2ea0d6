//! A response that has a body offers JSON.

use super::documents::{is_json_in_disguise, is_plain_json, is_xml};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "json-response",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Content Negotiation",
    summary: "A response that has a body offers JSON.",
    explanation: "
Other formats, such as CSV or PDF, are fine beside JSON. For a plain download, silence this rule on the operation.",
    bad: "
paths:
  /report:
    get:
      responses:
        '200':
          description: The report.
          content:
            text/csv: {schema: {type: string}}",
    good: "
paths:
  /report:
    get:
      responses:
        '200':
          description: The report.
          content:
            text/csv: {schema: {type: string}}
            application/json: {schema: {$ref: '#/components/schemas/WidgetDocument'}}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for content in endpoint
        .responses()
        .into_iter()
        .filter_map(|(_, response)| response.get("content"))
    {
        let names: Vec<_> = content
            .entries()
            .map(|(name, _)| name)
            .filter(|name| !is_xml(name))
            .collect();
        if !names.is_empty()
            && !content
                .entries()
                .any(|(name, media)| is_plain_json(name) || is_json_in_disguise(name, media))
        {
            report
                .add(content, format!("the response is only {}", listed(&names)))
                .help("offer `application/json` too");
        }
    }
}
