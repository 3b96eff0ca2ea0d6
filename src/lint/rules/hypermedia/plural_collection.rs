//! The name of a collection is plural.

use crate::inflection;
use crate::lint::rules::common;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "plural-collection",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Collection and Item Pattern",
    summary: "The name of a collection is plural.",
    explanation: "
A few nouns, such as `inventory`, stand for many as they are.",
    bad: "
paths:
  /gadget:
    get:
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}",
    good: "
paths:
  /gadgets:
    get:
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}",
    check: Check::Endpoint(check),
};

const MASS_NOUNS: [&str; 6] = ["all", "catalog", "history", "inventory", "schema", "stock"];

fn check<'d>(_: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let name = endpoint.template.rsplit('/').next().unwrap_or_default();
    let is_right = name.is_empty() || common::is_plural(name) || MASS_NOUNS.contains(&name);
    if endpoint.target == Target::Collection && !is_right {
        report
            .add(
                endpoint.path_item,
                format!("the collection `{name}` has a singular name"),
            )
            .help(format!("call it `{}`", inflection::plural(name)));
    }
}
