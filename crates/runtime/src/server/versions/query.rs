//! An earlier version's query, as the newest would have it.

use std::cmp::Ordering;

use serde_json::Value;

use super::{Bridge, shown, words};
use crate::error::{Error, Result};
use crate::query::path::{Domain, HREF, Part, Path, TOTAL_COUNT, lasting};
use crate::query::{Condition, Filter, ListQuery, Scalar};
use crate::resource::{Attribute, FieldKind, Resource, View};
use crate::store::Selection;

impl Bridge {
    /// Without its `fields`.
    pub(super) fn query(
        &self,
        resource: &'static Resource,
        mut query: ListQuery<&str>,
    ) -> Result<ListQuery<&'static str>> {
        query.fields = None;
        for Filter { field, condition } in std::mem::take(&mut query.filters) {
            let conditions = match Path::comparable(resource.detail, field) {
                Ok((path, domain)) => self.conditions(&path, domain, condition),
                // A search.
                Err(_) => vec![condition],
            };
            let filters = conditions
                .into_iter()
                .map(|condition| Filter { field, condition });
            query.filters.extend(filters);
        }
        query.try_map(|text| self.path(resource, text))
    }

    /// The newest names of the selected members of a view that one of the newest version has too.
    pub(super) fn members(
        &self,
        view: &View,
        selection: &Selection<'_>,
        newest: &View,
    ) -> Vec<&'static str> {
        let selected = view
            .members
            .iter()
            .filter(|it| selection.within(it).is_some());
        let found = selected.filter_map(|it| shown::counterpart(self.lens, view, it, newest));
        Vec::from_iter(found.map(|it| it.field.name))
    }

    fn path(&self, resource: &'static Resource, text: &str) -> Result<&'static str> {
        if let Some(position) = resource.searches.iter().position(|it| it.path == text) {
            return Ok(self.lens.resource(resource).searches[position].path);
        }
        let path = Path::resolve(resource.detail, text).map_err(Error::internal)?;
        let members = path.through.iter().copied().chain([path.member]);
        let names = self.lens.path(resource.detail, members);
        Ok(lasting(&match path.part {
            Some(Part::Href) => format!("{names}.{HREF}"),
            Some(Part::TotalCount) => format!("{names}.{TOTAL_COUNT}"),
            None => names,
        }))
    }

    /// What must hold of the stored value, for a condition to hold of the one that is shown.
    fn conditions(&self, path: &Path, domain: Domain, mut condition: Condition) -> Vec<Condition> {
        let fallbacks = self.fallbacks(path.member.field);
        match (&path.member.field.kind, domain) {
            (FieldKind::Attribute(attribute), _) if !fallbacks.is_empty() => {
                return on_stored_values(attribute, fallbacks, condition);
            }
            (_, Domain::Url { .. }) => {
                let urls = match &mut condition {
                    Condition::Equal(url) | Condition::NotEqual(url) => std::slice::from_mut(url),
                    Condition::OneOf(urls) => urls,
                    _ => &mut [],
                };
                for url in urls {
                    if let Some(moved) = url.as_str().and_then(|it| words::moved(self.lens, it)) {
                        *url = moved.into();
                    }
                }
            }
            _ => {}
        }
        vec![condition]
    }
}

/// An enum has only so many values, so a condition on it comes down to a list.
fn on_stored_values(
    attribute: &Attribute,
    fallbacks: &[(Value, Value)],
    condition: Condition,
) -> Vec<Condition> {
    let scalar = |value: &Value| match value.as_i64() {
        Some(integer) => Scalar::Integer(integer),
        None => value.as_str().unwrap_or_default().into(),
    };
    let own = attribute
        .choices
        .iter()
        .filter_map(|json| json.parse().ok());
    let own = own.map(|value: Value| (scalar(&value), scalar(&value)));
    let values = own.chain(
        fallbacks
            .iter()
            .map(|(stored, shown)| (scalar(stored), scalar(shown))),
    );
    let (met, unmet): (Vec<_>, Vec<_>) = values.partition(|(_, shown)| holds(&condition, shown));
    let mut met = Vec::from_iter(met.into_iter().map(|(stored, _)| stored));
    match condition {
        Condition::Set | Condition::Unset => return vec![condition],
        // These hold of an unset value too, and past a to-many they deny that any member has one.
        Condition::NotEqual(_) | Condition::NotContains(_) => {
            return Vec::from_iter(unmet.into_iter().map(|(it, _)| Condition::NotEqual(it)));
        }
        Condition::OneOf(values) if values.contains(&Scalar::UNSET) => met.push(Scalar::UNSET),
        _ => {}
    }
    match <[Scalar; 1]>::try_from(met) {
        Ok([only]) => vec![Condition::Equal(only)],
        Err(several) => vec![Condition::OneOf(several)],
    }
}

fn holds(condition: &Condition, value: &Scalar) -> bool {
    let is = |bound: &Scalar, wanted: fn(Ordering) -> bool| match (value, bound) {
        (Scalar::Text(value), Scalar::Text(bound)) => wanted(value.cmp(bound)),
        (Scalar::Integer(value), Scalar::Integer(bound)) => wanted(value.cmp(bound)),
        _ => false,
    };
    let contains = |part: &str| value.as_str().is_some_and(|it| it.contains(part));
    match condition {
        Condition::Equal(other) => value == other,
        Condition::NotEqual(other) => value != other,
        Condition::Greater(low) => is(low, Ordering::is_gt),
        Condition::Less(high) => is(high, Ordering::is_lt),
        Condition::AtLeast(low) => is(low, Ordering::is_ge),
        Condition::AtMost(high) => is(high, Ordering::is_le),
        Condition::Between(low, high) => is(low, Ordering::is_ge) && is(high, Ordering::is_le),
        Condition::StrictlyBetween(low, high) => {
            is(low, Ordering::is_gt) && is(high, Ordering::is_lt)
        }
        Condition::Contains(part) => contains(part),
        Condition::NotContains(part) => !contains(part),
        Condition::OneOf(values) => values.contains(value),
        Condition::Set => true,
        Condition::Unset => false,
    }
}
