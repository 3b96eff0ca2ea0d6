//! The members that the handbook demands are listed under `required`, and are never null.

use serde_json::json;

use super::documents::{self, ERROR, META, RESOURCE, TO_MANY};
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "required-members",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Schema",
    summary: "The members that the handbook demands are listed under `required`, and are never null.",
    explanation: "
Clients that are generated from the document otherwise treat `id`, `href`, `resourceType`, `responseTime`,
`totalCount`, `developerMessage` and `errorCode` as optional. `--fix` lists them, unless a request uses the schema too.",
    bad: "
components:
  schemas:
    Meta:
      type: object
      properties:
        resourceType: {type: string}
        responseTime: {type: integer}",
    good: "
components:
  schemas:
    Meta:
      type: object
      required: [resourceType, responseTime]
      properties:
        resourceType: {type: string}
        responseTime: {type: integer}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    let resources: Vec<_> = documents::resources(endpoint).collect();
    let to_many = resources
        .iter()
        .flat_map(|resource| resource.properties().into_values());
    let objects = (to_many.map(|schema| (&TO_MANY, schema)))
        .chain(resources.iter().map(|schema| (&RESOURCE, schema.clone())))
        .chain(documents::members(endpoint.responses(), "meta").map(|schema| (&META, schema)))
        .chain(documents::members(endpoint.responses(), "error").map(|schema| (&ERROR, schema)));
    for (members, schema) in objects {
        let declared: Option<Vec<_>> = members
            .mandatory
            .iter()
            .map(|&(name, _)| Some((name, schema.property(name)?)))
            .collect();
        let declared = declared.unwrap_or_default();
        for (name, member) in declared.iter().filter(|(_, member)| member.nullable()) {
            report
                .add(
                    member.node(),
                    format!("`{name}` of the {} can be null", members.noun),
                )
                .help("do not allow null");
        }
        let optional: Vec<_> = declared
            .into_iter()
            .filter(|(name, _)| !schema.is_required(name))
            .collect();
        let names: Vec<_> = optional.iter().map(|&(name, _)| name).collect();
        if names.is_empty() {
            continue;
        }
        let part = home(&schema, &names);
        let finding = report.add(
            part,
            format!("the {} does not require {}", members.noun, listed(&names)),
        );
        finding.help(format!("add `required: [{}]`", names.join(", ")));
        let declares_all = names.iter().all(|name| {
            part.get("properties")
                .is_some_and(|all| all.get(name).is_some())
        });
        let binds_clients = context.sent_schemas().contains(&part)
            && !optional.iter().all(|(_, member)| member.read_only());
        match part.get("required") {
            _ if binds_clients || !declares_all => {}
            Some(list) => names
                .iter()
                .for_each(|name| _ = finding.fix(Edit::append(list, json!(name)))),
            None => {
                _ = finding
                    .fix(Edit::insert(part, "required", json!(names)).after(part.get("type")))
            }
        }
    }
}
