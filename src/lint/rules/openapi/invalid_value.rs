//! Every field has a value of the kind that OpenAPI gives it.

use crate::diagnostic::did_you_mean;
use crate::document::Shape;
use crate::lint::rules::prelude::*;

pub const RULE: Rule = Rule {
    name: "invalid-value",
    severity: Severity::Error,
    gate: Gate::Waivable,
    section: "Schema",
    summary: "Every field has a value of the kind that OpenAPI gives it.",
    explanation: "
This covers the type of each value, the names under `type`, `in` and `style`, the status codes under `responses`, and
references that lead to another kind of object. With `--allow-violations`, such a value is ignored.",
    bad: "
components:
  schemas:
    Code: {type: text, required: true}",
    good: "
components:
  schemas:
    Code: {type: string}",
    check: Check::Object(check),
};

const TYPES: &[&str] = &[
    "string", "number", "integer", "boolean", "array", "object", "null",
];
const PLACES: &[&str] = &["query", "header", "path", "cookie", "querystring"];
const STYLES: &[&str] = &[
    "form",
    "simple",
    "label",
    "matrix",
    "spaceDelimited",
    "pipeDelimited",
    "deepObject",
    "cookie",
];
const SCHEMES: &[&str] = &["apiKey", "http", "oauth2", "openIdConnect", "mutualTLS"];

fn check<'d>(role: Role, object: Node<'d>, report: &mut Report<'d>) {
    for (key, value) in object.entries() {
        match (role, key) {
            (_, "$ref") => check_reference(role, object, value, report),
            (Role::Schema, "type") if value.is_list() => value
                .items()
                .for_each(|name| check_choice(key, name, TYPES, report)),
            (Role::Schema, "type") => check_choice(key, value, TYPES, report),
            (Role::Parameter, "in") => check_choice(key, value, PLACES, report),
            (Role::Parameter | Role::Header | Role::Encoding, "style") => {
                check_choice(key, value, STYLES, report)
            }
            (Role::SecurityScheme, "type") => check_choice(key, value, SCHEMES, report),
            (Role::SecurityScheme, "in") => {
                check_choice(key, value, &["query", "header", "cookie"], report)
            }
            (Role::Responses, _) if !is_status(key) => {
                report
                    .add(value, format!("`{key}` is not a status code"))
                    .help("write a code such as `'200'`, a range such as `4XX`, or `default`");
            }
            _ => check_shape(key, value, role.shape_of(key).unwrap_or(Shape::Any), report),
        }
    }
}

fn check_reference<'d>(role: Role, object: Node<'d>, text: Node<'d>, report: &mut Report<'d>) {
    if text.as_str().is_none() {
        report
            .add(text, "`$ref` must be a string")
            .help("in YAML, quote a reference that starts with `#`");
    } else if let Some(found) = object
        .reference()
        .and_then(Node::role)
        .filter(|&found| found != role)
    {
        let is_alike = matches!((role, found), (Role::Header, Role::Parameter));
        report
            .add(
                text,
                format!(
                    "the reference leads to {}, where {} belongs",
                    found.noun(),
                    role.noun()
                ),
            )
            .help(format!(
                "refer to an entry of `components/{}`",
                role.section().unwrap_or("pathItems")
            ))
            .soften_if(is_alike);
    }
}

fn check_choice<'d>(key: &str, value: Node<'d>, choices: &[&str], report: &mut Report<'d>) {
    if value.as_str().is_none_or(|text| !choices.contains(&text)) {
        let help = value
            .as_str()
            .and_then(|text| did_you_mean(text, choices.iter().copied()));
        let shown = value
            .as_str()
            .map_or_else(|| "this value".to_owned(), |text| format!("`{text}`"));
        report
            .add(value, format!("`{key}` cannot be {shown}"))
            .help(help.unwrap_or_else(|| format!("use one of {}", choices.join(", "))));
    }
}

fn check_shape<'d>(key: &str, value: Node<'d>, shape: Shape, report: &mut Report<'d>) {
    let is_object = |role: Role, node: Node<'d>| {
        node.is_map() || (role == Role::Schema && node.as_bool().is_some())
    };
    let (fits, wanted) = match shape {
        Shape::Any | Shape::NotUnderstood => return,
        Shape::Text => (value.as_str().is_some(), "a string"),
        Shape::Flag => (value.as_bool().is_some(), "`true` or `false`"),
        Shape::Number => (value.as_f64().is_some(), "a number"),
        Shape::Count => (
            value
                .as_f64()
                .is_some_and(|count| count >= 0.0 && count.fract() == 0.0),
            "a whole number that is not negative",
        ),
        Shape::Texts => (
            value.is_list() && value.items().all(|item| item.as_str().is_some()),
            "a list of strings",
        ),
        Shape::Values | Shape::List(_) => (value.is_list(), "a list"),
        Shape::One(Role::Schema) => (is_object(Role::Schema, value), "a schema"),
        Shape::One(_) | Shape::Map(_) => (value.is_map(), "a mapping"),
    };
    if !fits {
        let help = match (key, value.as_str()) {
            ("required", _) if shape == Shape::Texts => {
                "list the names of the required members on the object that has them".into()
            }
            _ if value.is_null() => "it is empty: fill it in, or remove it".into(),
            (_, Some("yes" | "no" | "on" | "off")) if shape == Shape::Flag => {
                "in YAML 1.2 that word is a string".into()
            }
            (_, Some(text)) if is_quoted_literal(text, shape) => "write it without quotes".into(),
            _ => format!("write {wanted}"),
        };
        report
            .add(value, format!("`{key}` must be {wanted}"))
            .help(help)
            .soften_if(value.is_null() && shape == Shape::Text);
    } else if let Shape::List(role) | Shape::Map(role) = shape {
        for member in value
            .items()
            .chain(value.entries().map(|(_, member)| member))
            .filter(|&member| !is_object(role, member))
        {
            report
                .add(
                    member,
                    format!("each member of `{key}` must be {}", role.noun()),
                )
                .help("write a mapping, or a `$ref` to one");
        }
    }
}

fn is_quoted_literal(text: &str, shape: Shape) -> bool {
    match shape {
        Shape::Flag => text.parse::<bool>().is_ok(),
        Shape::Number | Shape::Count => text.parse().is_ok_and(f64::is_finite),
        _ => false,
    }
}

fn is_status(key: &str) -> bool {
    let is_code = matches!(
        key.as_bytes(),
        [b'1'..=b'5', b'0'..=b'9', b'0'..=b'9'] | [b'1'..=b'5', b'X' | b'x', b'X' | b'x']
    );
    is_code || key == "default" || key.starts_with("x-")
}
