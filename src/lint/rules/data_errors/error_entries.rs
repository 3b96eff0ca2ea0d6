//! A failure holds `errors`, each with a `code` and a `target`.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "error-entries",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Errors",
    summary: "A failure holds `errors`, each with a `code` and a `target`.",
    explanation: "
The target is `field` or `common`. Where it can be `field`, `source` names that in its own `field`. A failure need
not have a body.",
    bad: "
components:
  schemas:
    Error:
      properties:
        code: {type: string}",
    good: "
components:
  schemas:
    Error:
      required: [code, target]
      properties:
        code: {type: string}
        target: {type: string, enum: [field, common]}
        source:
          properties:
            field: {type: string}",
    check: Check::Endpoint(check),
};

const DOCUMENT: Members = Members {
    noun: "error document",
    mandatory: &[("errors", Kind::Array)],
    optional: &[],
};

const ERROR: Members = Members {
    noun: "error",
    mandatory: &[("code", Kind::String), ("target", Kind::String)],
    optional: &[("message", Kind::String), ("source", Kind::Object)],
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for body in common::failure_bodies(endpoint) {
        DOCUMENT.check(&body, false, report);
        let entries = common::check_entries(&body, "errors", &ERROR, report);
        for error in entries.iter().flat_map(variants) {
            check_target(&error, report);
        }
    }
}

fn check_target<'d>(error: &Schema<'d>, report: &mut Report<'d>) {
    let Some(target) = error.property("target") else {
        return;
    };
    let choices = target.keywords("enum").flat_map(Node::items);
    let choices: Vec<_> = choices.chain(target.keyword("const")).collect();
    for choice in choices
        .iter()
        .filter(|it| !matches!(it.as_str(), Some("field" | "common")))
    {
        report
            .add(*choice, format!("{} is not a target", choice.to_json()))
            .help("use `field` or `common`");
    }
    let can_be_field = choices.is_empty() || choices.iter().any(|it| it.as_str() == Some("field"));
    let source = error.property("source");
    let has_room = source.is_some_and(|it| it.properties().is_empty() || common::has(&it, "field"));
    if can_be_field && !has_room {
        report
            .add(
                error.origin(),
                "the error cannot tell which field it is about",
            )
            .help("add `source`, an object with a string `field`");
    }
}
