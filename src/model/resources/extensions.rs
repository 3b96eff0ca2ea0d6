//! Reads the `x-eads-*` extensions that shape storage.

use std::collections::HashSet;

use serde_json::Value;

use super::attributes::listed_values;
use super::{EXTENSION_VALUE, NOT_STORED, OnDelete, Resource, ValueType};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::document::{Document, FALLBACK, Node, Role, Schema};

pub const INDEX: &str = "x-eads-index";
pub const INTERVAL: &str = "x-eads-interval";
pub const INVERSE: &str = "x-eads-inverse";
pub const ON_DELETE: &str = "x-eads-on-delete";
pub const PRECISION: &str = "x-eads-precision";
pub const RENAMED_FROM: &str = "x-eads-renamed-from";
pub const TARGET: &str = "x-eads-target";
pub const UNIQUE: &str = "x-eads-unique";

pub fn text(schema: &Schema<'_>, name: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<String> {
    as_name(schema.keyword(name)?, diagnostics)
}

/// A property's earlier name. That of a schema which the property refers to is another matter.
pub fn property_renamed_from(
    schema: &Schema<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<String> {
    let inline_parts = schema.node().get("allOf").into_iter().flat_map(Node::items);
    let mut written_here = [schema.node()].into_iter().chain(inline_parts);
    as_name(
        written_here.find_map(|node| node.get(RENAMED_FROM))?,
        diagnostics,
    )
}

/// Reports the renames that no migration will act on, such as one inside an object.
pub fn idle_renames(document: &Document, resources: &[Resource<'_>]) -> Vec<Diagnostic> {
    let of_fields = (resources.iter().flat_map(|it| &it.fields)).map(|it| &it.renamed_from);
    let all = resources.iter().map(|it| &it.renamed_from).chain(of_fields);
    let known: HashSet<&str> = all.filter_map(Option::as_deref).collect();
    let declared = (document.objects_of(Role::Schema)).filter_map(|it| it.get(RENAMED_FROM));
    let idle = declared.filter(|node| node.as_str().is_some_and(|name| !known.contains(name)));
    let report = |node| {
        let message = format!("`{RENAMED_FROM}` moves no stored values here");
        let help = "it works on a resource's detailed schema and on its members; \
                    what is inside a member needs a migration of your own";
        Diagnostic::warning(NOT_STORED, node, message).help(help)
    };
    idle.map(report).collect()
}

/// The values of an enum, or of that of its items.
pub(crate) fn enum_values(schema: &Schema<'_>) -> Option<Vec<Value>> {
    listed_values(schema).or_else(|| listed_values(&schema.items()?))
}

/// An enum's value as `x-eads-fallback` names it.
pub(crate) fn fallback_key(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

/// Each `x-eads-fallback` stands on an enum, and gives some of its values others of their type.
pub fn check_fallbacks(document: &Document) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for holder in document.objects_of(Role::Schema) {
        let Some(node) = holder.get(FALLBACK) else {
            continue;
        };
        let Some(values) = enum_values(&Schema::new(holder)) else {
            found.push(misplaced(node, "an `enum`, or an array of one"));
            continue;
        };
        let names = Vec::from_iter(values.iter().map(fallback_key));
        for (name, entry) in node
            .entries()
            .filter(|(name, _)| !names.iter().any(|it| it == name))
        {
            let help = did_you_mean(name, names.iter().map(String::as_str)).unwrap_or_else(|| {
                "write the new value first, and then the one that earlier versions show".to_owned()
            });
            let message = format!("`{name}` is no value of this enum");
            found.push(Diagnostic::error(EXTENSION_VALUE, entry, message).help(help));
        }
        let shown = node
            .entries()
            .map(|it| it.1)
            .chain((!node.is_map()).then_some(node));
        let fits = |it: &Value| {
            (it.is_string() && values.iter().any(Value::is_string))
                || (it.is_i64() && values.iter().any(Value::is_i64))
        };
        for wrong in shown.filter(|it| !fits(&it.to_json())) {
            let message = format!("a fallback cannot be {}", wrong.to_json());
            let help =
                format!("name a value that the earlier enum has, as in `{FALLBACK}: {{new: old}}`");
            found.push(Diagnostic::error(EXTENSION_VALUE, wrong, message).help(help));
        }
    }
    found
}

pub fn as_name(node: Node<'_>, diagnostics: &mut Vec<Diagnostic>) -> Option<String> {
    let name = node.as_str().map(str::to_owned);
    name.or_else(|| refuse(node, "a name", diagnostics))
}

pub fn as_flag(node: Node<'_>, diagnostics: &mut Vec<Diagnostic>) -> bool {
    let flag = node
        .as_bool()
        .or_else(|| refuse(node, "`true` or `false`", diagnostics));
    flag == Some(true)
}

pub fn as_precision(node: Node<'_>, diagnostics: &mut Vec<Diagnostic>) -> Option<ValueType> {
    match node.as_str() {
        Some("seconds") => Some(ValueType::Timestamp),
        Some("milliseconds") => Some(ValueType::TimestampMillis),
        Some("microseconds") => Some(ValueType::TimestampMicros),
        _ => refuse(
            node,
            "`seconds`, `milliseconds` or `microseconds`",
            diagnostics,
        ),
    }
}

pub fn as_on_delete(
    node: Node<'_>,
    required: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<OnDelete> {
    match node.as_str() {
        Some("restrict") => Some(OnDelete::Restrict),
        Some("cascade") => Some(OnDelete::Cascade),
        Some("clear") if !required => Some(OnDelete::Clear),
        _ if required => {
            let expected = "`restrict` or `cascade` on a required relationship";
            refuse(node, expected, diagnostics)
        }
        _ => refuse(node, "`restrict`, `clear` or `cascade`", diagnostics),
    }
}

/// Reports an extension on a kind of member that it does not apply to.
pub fn misplaced(node: Node<'_>, belongs_on: &str) -> Diagnostic {
    let name = node.key().unwrap_or_default();
    let message = format!("`{name}` applies only to {belongs_on}");
    Diagnostic::error(EXTENSION_VALUE, node, message).help("remove it from this member")
}

pub fn without_target(node: Node<'_>) -> Diagnostic {
    let message = format!("`{ON_DELETE}` has no effect, as this member is no stored resource");
    Diagnostic::error(super::RELATIONSHIP_TARGET, node, message)
        .help("refer to the summary of a resource that has paths of its own")
}

fn refuse<T>(node: Node<'_>, expected: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<T> {
    let name = node.key().unwrap_or_default();
    let message = format!("`{name}` cannot be {}", node.to_json());
    diagnostics
        .push(Diagnostic::error(EXTENSION_VALUE, node, message).help(format!("write {expected}")));
    None
}
