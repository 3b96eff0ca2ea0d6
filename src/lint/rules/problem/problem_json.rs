//! A failure is `application/problem+json`, with the members of RFC 9457.

use crate::document::media_essence;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "problem-json",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Use Problem JSON",
    summary: "A failure is `application/problem+json`, with the members of RFC 9457.",
    explanation: "
`status` is an integer, and `type`, `title`, `detail` and `instance` are strings. It is a warning if there is no
`title`, `detail` or `message` to describe it. A failure need not have a body.",
    bad: "
components:
  responses:
    Failure:
      description: A failure.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Problem'}",
    good: "
components:
  responses:
    Failure:
      description: A failure.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}",
    check: Check::Endpoint(check),
};

const PROBLEM: Members = Members {
    noun: "problem",
    mandatory: &[],
    optional: &[
        ("type", Kind::String),
        ("title", Kind::String),
        ("status", Kind::Integer),
        ("detail", Kind::String),
        ("instance", Kind::String),
    ],
};

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for content in endpoint
        .failures()
        .filter_map(|(_, response)| response.get("content"))
    {
        let mut names = content.entries().map(|(name, _)| media_essence(name));
        if content.entries().len() > 0 && !names.any(|it| it == "application/problem+json") {
            report
                .add(content, "the failure is not `application/problem+json`")
                .help("answer with that type, and `{type, title, status, detail}`");
        }
    }
    for body in common::failure_bodies(endpoint) {
        PROBLEM.check(&body, false, report);
        if !["title", "detail", "message"]
            .iter()
            .any(|it| common::has(&body, it))
        {
            report
                .add(body.origin(), "the problem has nothing to describe it")
                .help("add `title` and `detail`")
                .soften_if(true);
        }
    }
}
