//! Every schema allows some value.

use crate::diagnostic::did_you_mean;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "impossible-schema",
    severity: Severity::Warning,
    gate: Gate::Waivable,
    section: "Schema Object",
    summary: "Every schema allows some value.",
    explanation: "
Reported are a lower bound above its upper bound, an empty `enum`, members of `enum` that are not of the schema's
type, parts of `allOf` with no type in common, and a required member that `additionalProperties: false` forbids.",
    bad: "
components:
  schemas:
    Year: {type: string, enum: [2024, 2025]}",
    good: "
components:
  schemas:
    Year: {type: string, enum: ['2024', '2025']}",
    check: Check::Object(check),
};

const BOUNDS: [(&str, &str); 4] = [
    ("minimum", "maximum"),
    ("minLength", "maxLength"),
    ("minItems", "maxItems"),
    ("minProperties", "maxProperties"),
];

fn check<'d>(role: Role, schema: Node<'d>, report: &mut Report<'d>) {
    if role != Role::Schema {
        return;
    }
    for (key, value) in schema.entries() {
        match key {
            "enum" if value.is_list() => check_enum(schema, value, report),
            "allOf" => check_types(&Schema::new(schema), value, report),
            "required" => check_required(schema, value, report),
            _ => {
                let Some((_, upper)) = BOUNDS.iter().find(|(lower, _)| *lower == key) else {
                    continue;
                };
                if value
                    .as_f64()
                    .zip(schema.get(upper).and_then(Node::as_f64))
                    .is_some_and(|(least, most)| least > most)
                {
                    report
                        .add(value, format!("`{key}` is above `{upper}`"))
                        .help("swap them, or correct one");
                }
            }
        }
    }
}

fn check_enum<'d>(schema: Node<'d>, values: Node<'d>, report: &mut Report<'d>) {
    if values.items().len() == 0 {
        report
            .add(values, "`enum` is empty")
            .help("list the values, or remove it");
    }
    let Some(kind) = schema.text("type").and_then(Kind::from_name) else {
        return;
    };
    let is_foreign = |found: Kind| found != kind && (kind, found) != (Kind::Number, Kind::Integer);
    if let Some(value) = values
        .items()
        .find(|&value| Kind::of_value(value).is_some_and(is_foreign))
    {
        let help = if kind == Kind::String {
            "put it in quotes"
        } else {
            "correct the value or the type"
        };
        report
            .add(value, format!("this member of `enum` is not {}", a(kind)))
            .help(help);
    }
}

fn check_types<'d>(schema: &Schema<'d>, parts: Node<'d>, report: &mut Report<'d>) {
    let mut names = schema.keywords("type").map(Node::as_str);
    let all_known = names.all(|name| name.and_then(Kind::from_name).is_some());
    if all_known && schema.keyword("type").is_some() && schema.types().is_empty() {
        report
            .add(parts, "the parts of this schema have no type in common")
            .help("use `oneOf` for a choice between types");
    }
}

fn check_required<'d>(schema: Node<'d>, required: Node<'d>, report: &mut Report<'d>) {
    let is_closed = schema.get("additionalProperties").and_then(Node::as_bool) == Some(false);
    if !is_closed
        || ["patternProperties", "allOf", "$ref"]
            .iter()
            .any(|keyword| schema.get(keyword).is_some())
    {
        return;
    }
    for (name, node) in required
        .items()
        .filter_map(|node| Some((node.as_str()?, node)))
    {
        if schema
            .get("properties")
            .is_none_or(|properties| properties.get(name).is_none())
        {
            let help = did_you_mean(name, schema.entries_of("properties").map(|(name, _)| name));
            report
                .add(node, format!("`{name}` is required, but not allowed"))
                .help(help.unwrap_or_else(|| "add it to `properties`".into()));
        }
    }
}
