//! A link has `href` and `rel`, and its relation is in lower case.

use heck::ToSnakeCase;

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "link-objects",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Links in JSON Representations",
    summary: "A link has `href` and `rel`, and its relation is in lower case.",
    explanation: "
This covers `link`, `links`, `link-template` and `link-templates`. An object whose keys are the relations passes
too. A template's `href` has a description, which tells what its tokens take.",
    bad: "
components:
  schemas:
    Link:
      properties:
        href: {type: string, format: uri}",
    good: "
components:
  schemas:
    Link:
      properties:
        rel: {type: string}
        href: {type: string, format: uri}",
    check: Check::Document(check),
};

const LINK: Members = Members {
    noun: "link",
    mandatory: &[("rel", Kind::String), ("href", Kind::String)],
    optional: &[],
};

fn check<'d>(context: &Context<'_, 'd>, report: &mut Report<'d>) {
    for (name, member) in common::returned_members(context) {
        let words = name.to_snake_case();
        if !matches!(
            words.as_str(),
            "link" | "links" | "link_template" | "link_templates"
        ) {
            continue;
        }
        let link = member.items().unwrap_or(member.clone());
        let has_any = ["href", "rel", "url"]
            .iter()
            .any(|it| common::has(&link, it));
        if has_any {
            LINK.check(&link, false, report);
        }
        let relations = link.property("rel").and_then(|it| it.keyword("enum"));
        for relation in relations.into_iter().flat_map(Node::items) {
            if let Some(text) = relation
                .as_str()
                .filter(|it| it.contains(char::is_uppercase))
            {
                report
                    .add(relation, format!("the relation `{text}` has a capital"))
                    .help("write it in lower case");
            }
        }
        let parts = [Some(member), link.property("href"), Some(link.clone())];
        let is_described = parts
            .iter()
            .flatten()
            .any(|it| it.keyword("description").is_some());
        if words.contains("template") && !is_described {
            report
                .add(
                    link.origin(),
                    "the tokens of the template are not documented",
                )
                .help("tell in a `description` what each stands for");
        }
    }
}
