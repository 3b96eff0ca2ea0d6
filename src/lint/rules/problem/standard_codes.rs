//! Countries, currencies and languages have their standard codes.

use heck::ToSnakeCase;

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "standard-codes",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Use Portable Data Formats in Representations",
    summary: "Countries, currencies and languages have their standard codes.",
    explanation: "
Those are ISO 3166, ISO 4217 and BCP 47. The choices, default and example of a member with such a name are checked
for the form of a code.",
    bad: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        currency: {type: string, enum: [dollar, euro]}",
    good: "
components:
  schemas:
    WidgetSummary:
      allOf: [{$ref: '#/components/schemas/Resource'}]
      properties:
        currency: {type: string, enum: [USD, EUR]}",
    check: Check::Document(check),
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::members(context) {
        let name = name.to_snake_case();
        let (standard, fits): (_, fn(&str) -> bool) =
            match common::last_word(name.trim_end_matches("_code")).as_str() {
                "country" => ("ISO 3166", |code| is_code(code, 2) || is_code(code, 3)),
                "currency" => ("ISO 4217", |code| is_code(code, 3)),
                "lang" | "language" => ("BCP 47", |tag| {
                    tag.split('-')
                        .next()
                        .is_some_and(|it| matches!(it.len(), 2 | 3))
                }),
                _ => continue,
            };
        let choices = member.keywords("enum").flat_map(Node::items);
        for value in choices.chain(
            ["default", "example"]
                .into_iter()
                .filter_map(|it| member.keyword(it)),
        ) {
            if let Some(text) = value.as_str().filter(|text| !fits(text)) {
                report
                    .add(value, format!("`{text}` is not a standard code"))
                    .help(format!("use that of {standard}"));
            }
        }
    }
}

fn is_code(text: &str, length: usize) -> bool {
    text.len() == length
        && text
            .chars()
            .all(|it| it.is_ascii_uppercase() || it.is_ascii_digit())
}
