//! A value outside an enum matches nothing, and is more likely a slip than a question.

use serde_json::Value;

use super::parse::invalid;
use super::path::Path;
use super::{Condition, Filter, Scalar};
use crate::error::Result;
use crate::resource::{FieldKind, Resource};

/// How many values a message lists.
const VALUES_OFFERED: usize = 50;

/// Refuses the filters of the parameter `name` if one tests for a value that its enum lacks.
pub(crate) fn require_choices(
    resource: &Resource,
    name: &str,
    filters: &[Filter<&str>],
) -> Result<()> {
    for Filter { field, condition } in filters {
        let values = match condition {
            Condition::Equal(value) | Condition::NotEqual(value) => std::slice::from_ref(value),
            Condition::OneOf(values) => values,
            _ => continue,
        };
        let path = Path::resolve(resource.detail, field);
        let attribute = match path.map(|path| &path.member.field.kind) {
            // A decimal has several spellings.
            Ok(FieldKind::Attribute(it)) if !it.choices.is_empty() && !it.value.is_decimal() => it,
            _ => continue,
        };
        let written = attribute.choices.iter().map(|json| match json.parse() {
            Ok(Value::String(text)) => text,
            _ => (*json).to_owned(),
        });
        let written = Vec::from_iter(written);
        let is_listed = |value: &Scalar| {
            let is_it = |it: &String| Scalar::from(it).fit(attribute.value).as_ref() == Ok(value);
            *value == Scalar::UNSET || written.iter().any(is_it)
        };
        if let Some(stray) = values.iter().find(|value| !is_listed(value)) {
            let (offered, rest) = written.split_at(written.len().min(VALUES_OFFERED));
            let more = if rest.is_empty() { "" } else { " and others" };
            let offered = offered.join("`, `");
            let why = format!("compares `{field}` with `{stray}`; choose from `{offered}`{more}");
            return Err(invalid(name, why));
        }
    }
    Ok(())
}
