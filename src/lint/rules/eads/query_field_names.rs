//! The choices and defaults of `fields` and `sort` name members of the detailed representation.

use super::documents;
use crate::diagnostic::did_you_mean;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "query-field-names",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Partial Resources",
    summary: "The choices and defaults of `fields` and `sort` name members of the detailed representation.",
    explanation: "
A nested member is written with a dot, and a descending order with a leading minus.",
    bad: "
components:
  parameters:
    sort:
      name: sort
      in: query
      schema: {type: string, default: name_desc}",
    good: "
components:
  parameters:
    sort:
      name: sort
      in: query
      schema: {type: string, default: -name}",
    check: Check::Endpoint(check),
};

fn check<'d>(context: &Context<'_, 'd>, endpoint: &Endpoint<'d>, report: &mut Report<'d>) {
    for (name, parameter) in endpoint
        .query()
        .filter(|(name, _)| matches!(*name, "fields" | "sort"))
    {
        let values = parameter
            .get("schema")
            .map(|schema| offered_values(&Schema::new(schema)))
            .unwrap_or_default();
        if values.is_empty() {
            continue;
        }
        let Some(detail) =
            documents::detail_of(context, endpoint).filter(|detail| !detail.is_broken())
        else {
            return;
        };
        for value in values {
            let paths = value.as_str().into_iter().flat_map(|list| list.split(','));
            let paths = paths.map(|path| {
                if name == "sort" {
                    path.strip_prefix('-').unwrap_or(path)
                } else {
                    path
                }
            });
            for path in paths.filter(|path| !path.is_empty() && !has_path(&detail, path)) {
                let help = did_you_mean(path, detail.properties().into_keys());
                report
                    .add(
                        value,
                        format!(
                            "`{name}` offers `{path}`, which is not in the detailed representation"
                        ),
                    )
                    .help(help.unwrap_or_else(|| {
                        "name a member, such as `id`, or `-id` to sort downwards".into()
                    }));
            }
        }
    }
}

fn offered_values<'d>(schema: &Schema<'d>) -> Vec<Node<'d>> {
    let stated = [Some(schema.clone()), schema.items()]
        .into_iter()
        .flatten()
        .flat_map(|it| [it.keyword("enum"), it.keyword("default")]);
    stated
        .flatten()
        .flat_map(|value| value.items().chain([value]))
        .filter(|value| value.as_str().is_some())
        .collect()
}

fn has_path(schema: &Schema<'_>, path: &str) -> bool {
    variants(schema).iter().any(|shape| {
        let nested = path
            .split_once('.')
            .and_then(|(first, rest)| Some(has_path(&shape.property(first)?, rest)));
        nested == Some(true)
            || shape
                .property(path)
                .is_some_and(|member| !member.write_only())
    })
}
