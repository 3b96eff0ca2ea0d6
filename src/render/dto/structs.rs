//! What the template of a struct is given.

use serde::Serialize;

use super::values;
use crate::model::types::{Member, Presence, Rest, Scalar, Spelling, Struct, Type, Types};
use crate::names::string_literal;

#[derive(Serialize)]
pub(super) struct StructView<'a> {
    fields: Vec<Field<'a>>,
    camel_case: bool,
    has_default_values: bool,
    default: DefaultImpl,
}

/// How the struct implements `Default`.
#[derive(Serialize)]
enum DefaultImpl {
    /// It does not: a required member has no value to start from.
    None,
    Derived,
    /// By hand, with the schema's defaults.
    Written,
}

#[derive(Serialize)]
struct Field<'a> {
    name: &'a str,
    description: &'a str,
    type_name: String,
    /// The arguments of its `#[serde]` attribute.
    serde: Vec<String>,
    default: Option<DefaultValue>,
}

#[derive(Serialize)]
struct DefaultValue {
    function: String,
    value: String,
}

pub(super) fn view<'a, 't>(
    name: &str,
    body: &'a Struct<'a>,
    types: &'t Types<'t>,
    spelling: &mut Spelling<'t>,
) -> StructView<'a> {
    let count = |rename: fn(&str) -> String| {
        body.members
            .iter()
            .filter(|member| rename(&member.name) == member.wire_name)
            .count()
    };
    let is_camel_case = count(camel_case) > count(str::to_owned);
    let mut fields = Vec::new();
    for member in &body.members {
        let mut field = field(name, member, types, spelling);
        let implied = if is_camel_case {
            camel_case(&member.name)
        } else {
            member.name.clone()
        };
        if implied != member.wire_name {
            field
                .serde
                .insert(0, format!("rename = {}", string_literal(member.wire_name)));
        }
        fields.push(field);
    }
    fields.extend(body.rest.iter().map(|rest| rest_field(rest, spelling)));
    let has_default_values = fields.iter().any(|field| field.default.is_some());
    let default = match body
        .members
        .iter()
        .all(|member| has_starting_value(member, types))
    {
        true if has_default_values => DefaultImpl::Written,
        true => DefaultImpl::Derived,
        false => DefaultImpl::None,
    };
    StructView {
        fields,
        camel_case: is_camel_case,
        has_default_values,
        default,
    }
}

fn field<'a, 't>(
    owner: &str,
    member: &'a Member<'a>,
    types: &'t Types<'t>,
    spelling: &mut Spelling<'t>,
) -> Field<'a> {
    let mut default = None;
    let (type_name, serde) = match &member.presence {
        Presence::Required => (spelling.link(member.link), Vec::new()),
        Presence::Optional if types.admits_null(member.link.id) => (
            format!(
                "{}<{}>",
                spelling.name("Patch"),
                spelling.link_without_null(member.link)
            ),
            vec![
                "default".to_owned(),
                r#"skip_serializing_if = "Patch::is_absent""#.to_owned(),
            ],
        ),
        Presence::Optional => (
            format!("Option<{}>", spelling.link(member.link)),
            vec![r#"skip_serializing_if = "Option::is_none""#.to_owned()],
        ),
        Presence::Defaulted(value) if values::is_rust_default(types, member.link.id, value) => {
            (spelling.link(member.link), vec!["default".to_owned()])
        }
        Presence::Defaulted(value) => {
            let function = format!("default_{}", member.name);
            let argument = format!(r#"default = "{owner}::{function}""#);
            default = Some(DefaultValue {
                function,
                value: values::expression(types, member.link, value),
            });
            (spelling.link(member.link), vec![argument])
        }
    };
    Field {
        name: &member.name,
        description: &member.description,
        type_name,
        serde,
        default,
    }
}

fn rest_field<'a>(rest: &'a Rest, spelling: &mut Spelling<'_>) -> Field<'a> {
    Field {
        name: &rest.name,
        description: "The members that have no field of their own.",
        type_name: spelling.map(rest.values),
        serde: vec!["flatten".to_owned()],
        default: None,
    }
}

fn has_starting_value(member: &Member<'_>, types: &Types<'_>) -> bool {
    member.presence != Presence::Required
        || !matches!(
            types[member.link.id],
            Type::Named(_) | Type::Alias(_) | Type::Scalar(Scalar::Timestamp | Scalar::WideInteger)
        )
}

/// A field's name as serde's `rename_all = "camelCase"` changes it.
fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let mut camel = words.next().unwrap_or_default().to_owned();
    for mut letters in words.map(str::chars) {
        camel.extend(letters.next().map(|first| first.to_ascii_uppercase()));
        camel.extend(letters);
    }
    camel
}
