//! A success does not describe an error.

use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "no-error-in-success",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Error Representations",
    summary: "A success does not describe an error.",
    explanation: "
Software that goes by the status would miss it. A 207 tells of each part, and is exempt, and so is a resource with
an `id`.",
    bad: "
components:
  responses:
    Widget:
      description: One widget.
      content:
        application/json:
          schema:
            properties:
              error: {type: string}",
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
    for (_, response) in endpoint.successes().filter(|(status, _)| *status != "207") {
        let mut media = response.entries_of("content");
        let problem = media
            .find(|(name, _)| name.contains("problem+json"))
            .map(|(_, it)| it);
        let bodies = common::shapes([response]);
        let members = bodies
            .iter()
            .filter(|it| !common::has(it, "id"))
            .filter_map(|it| it.property("error"));
        for node in problem.into_iter().chain(members.map(|it| it.node())) {
            report
                .add(node, "a success can describe an error")
                .help("answer with a 4xx or a 5xx then");
        }
    }
}
