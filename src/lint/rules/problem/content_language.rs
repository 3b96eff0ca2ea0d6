//! `Content-Language` is two letters, with or without a country.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "content-language",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Content-Language",
    summary: "`Content-Language` is two letters, with or without a country.",
    explanation: "
A generated service sends the header's `default`, or its first choice, or else `en`.",
    bad: "
components:
  headers:
    Content-Language:
      schema: {type: string, default: English}",
    good: "
components:
  headers:
    Content-Language:
      schema: {type: string, default: en-GB}",
    check: Check::Endpoint(check),
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let headers = common::headers(endpoint).into_iter();
    let declared = headers.filter(|(name, _)| name.eq_ignore_ascii_case("Content-Language"));
    for schema in declared.filter_map(|(_, it)| it.resolve().get("schema").map(Schema::new)) {
        let choices = schema.keywords("enum").flat_map(Node::items);
        let values = choices.chain(
            ["default", "const"]
                .into_iter()
                .filter_map(|it| schema.keyword(it)),
        );
        for value in values.filter(|it| !it.as_str().is_some_and(is_tag)) {
            report
                .add(value, format!("{} is not a language tag", value.to_json()))
                .help("write one such as `en` or `en-GB`");
        }
    }
}

fn is_tag(text: &str) -> bool {
    let is_code = |part: &str| part.len() == 2 && part.chars().all(|it| it.is_ascii_alphabetic());
    text.splitn(2, '-').all(is_code)
}
