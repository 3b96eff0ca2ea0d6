//! A `PATCH` of a resource requires no member, and gives none a default.

use super::documents;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "partial-update",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Updating Resources",
    summary: "A `PATCH` of a resource requires no member, and gives none a default.",
    explanation: "
A client may send any subset, and what it leaves out keeps its value. A generated service treats every member of a
patch as optional whatever the schema says. A default is reported unless `POST` or `GET` uses the same schema.",
    bad: "
components:
  schemas:
    WidgetPatch:
      type: object
      required: [name]
      properties:
        name: {type: string}",
    good: "
components:
  schemas:
    WidgetPatch:
      type: object
      properties:
        name: {type: string}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    if (endpoint.target, endpoint.method) != (Target::Item, "patch") {
        return;
    }
    let Some(data) = documents::request_data(endpoint) else {
        return;
    };
    let binds =
        |name: &&str| *name != "id" && data.property(name).is_none_or(|member| !member.read_only());
    for list in data.keywords("required") {
        let names: Vec<_> = list
            .items()
            .filter_map(Node::as_str)
            .filter(binds)
            .collect();
        if !names.is_empty() {
            report
                .add(list, format!("a patch has to include {}", listed(&names)))
                .help("give `PATCH` a schema without `required`");
        }
    }
    let collection = endpoint.template.trim_end_matches("/{}");
    let created = context
        .find("post", collection)
        .and_then(documents::request_data);
    let read = context
        .find("get", &endpoint.template)
        .and_then(Endpoint::payload);
    let others: Vec<_> = created
        .iter()
        .chain(&read)
        .flat_map(Schema::parts)
        .map(|part| part.written())
        .collect();
    let own = data
        .parts()
        .iter()
        .filter(|part| !others.contains(&part.written()));
    for (name, member) in own.flat_map(|part| part.entries_of("properties")) {
        if let Some(default) = member
            .get("default")
            .filter(|default| default.written() == *default)
        {
            report
                .add(
                    default,
                    format!(
                        "a patch that leaves out `{name}` keeps its value, so it has no default"
                    ),
                )
                .help("remove `default` from the schema of `PATCH`");
        }
    }
}
