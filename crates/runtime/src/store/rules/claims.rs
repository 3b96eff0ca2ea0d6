//! What a rule asks of the caller. An answer of `None` is neither true nor false, and never grants.

use std::ptr;

use serde_json::Value;

use crate::access::{Comparison, Kind, Rule};
use crate::caller::Caller;
use crate::database::{SqlValue, key};
use crate::resource::{Field, FieldKind, IdKind, Resource, ValueType};
use crate::store::plan::Identity;

/// What a member holds, and so what it can be compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Value(ValueType),
    Id(Identity<Resource>),
}

impl Type {
    /// That of an attribute, a timestamp, or the id in a to-one.
    pub fn of(field: &Field) -> Option<Self> {
        match &field.kind {
            FieldKind::Attribute(attribute) => Some(Self::Value(attribute.value)),
            FieldKind::CreatedAt | FieldKind::UpdatedAt => Some(Self::Value(ValueType::Timestamp)),
            FieldKind::ToOne(to_one) => Some(Self::Id(Identity(to_one.target))),
            _ => None,
        }
    }

    pub fn of_column(self) -> ValueType {
        match self {
            Self::Value(value_type) => value_type,
            Self::Id(resource) => resource.mapping.key[0].value,
        }
    }

    /// A value as the column holds it, if it has the JSON type that the API shows for the member.
    pub fn fit(self, json: &Value) -> Option<SqlValue<'static>> {
        let resource = match self {
            _ if json.is_null() => return None,
            // PostgreSQL would refuse to compare it with a column of that type.
            Self::Value(ValueType::Uuid)
                if json.as_str()?.parse::<uuid::fmt::Hyphenated>().is_err() =>
            {
                return None;
            }
            Self::Value(kind) => return Some(SqlValue::from_json(kind, json).ok()?.into_owned()),
            Self::Id(resource) => resource.0,
        };
        let id = match resource.ids {
            IdKind::Integer => json.as_i64()?.to_string(),
            _ => key::folded(resource, json.as_str()?).into_owned(),
        };
        let [only] = <[_; 1]>::try_from(key::parse(resource, &id)?).ok()?;
        Some(only.into_owned())
    }
}

/// A claim that is compared with a column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Claim {
    pub(super) path: &'static [String],
    pub(super) value_type: Type,
    pub(super) is_list: bool,
}

impl Claim {
    /// Of a list, the items that fit.
    pub fn value(&self, caller: &Caller) -> SqlValue<'static> {
        let fit = |json| self.value_type.fit(json);
        match caller.claim(self.path) {
            Some(Value::Array(items)) if self.is_list => {
                SqlValue::list(items.iter().filter_map(fit))
            }
            claim => claim.and_then(fit).unwrap_or(SqlValue::Null),
        }
    }
}

pub(super) enum Question {
    /// The truth of a condition that names no row.
    Holds(&'static Rule),
    /// Whether a claim has its column's type. A list of which only some items do gives `false`.
    Fits(Claim),
}

impl Question {
    pub fn answer(&self, caller: &Caller) -> Option<bool> {
        match self {
            Self::Holds(rule) => truth(rule, caller),
            Self::Fits(claim) => {
                let fits = |json| claim.value_type.fit(json).is_some();
                let json = caller.claim(claim.path)?;
                match claim.is_list {
                    true => Some(json.as_array()?.iter().all(fits)),
                    false => fits(json).then_some(true),
                }
            }
        }
    }

    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Holds(one), Self::Holds(other)) => ptr::eq(*one, *other),
            (Self::Fits(one), Self::Fits(other)) => one == other,
            _ => false,
        }
    }
}

fn truth(rule: &Rule, caller: &Caller) -> Option<bool> {
    let value = |rule| value(rule, caller);
    match &rule.kind {
        Kind::Authenticated => Some(caller.is_authenticated()),
        Kind::Scope(scope) => Some(caller.has_scope(scope)),
        Kind::Compare(left, comparison, right) => compare(value(left)?, *comparison, value(right)?),
        Kind::In(item, list) => {
            let items: Vec<Option<&Value>> = match &list.kind {
                Kind::List(items) => items.iter().map(value).collect(),
                _ => value(list)?.as_array()?.iter().map(Some).collect(),
            };
            let item = value(item)?;
            let equal = |other: Option<_>| compare(item, Comparison::Equal, other?);
            let verdicts = Vec::from_iter(items.into_iter().map(equal));
            match verdicts.contains(&Some(true)) {
                true => Some(true),
                false => (!verdicts.contains(&None)).then_some(false),
            }
        }
        _ => value(rule)?.as_bool(),
    }
}

/// A claim that is `null` counts as missing.
fn value<'v>(rule: &'v Rule, caller: &'v Caller) -> Option<&'v Value> {
    match &rule.kind {
        Kind::Literal(value) => Some(value),
        Kind::Claim(path) => caller.claim(path).filter(|claim| !claim.is_null()),
        _ => None,
    }
}

fn compare(left: &Value, comparison: Comparison, right: &Value) -> Option<bool> {
    let order = match (left, right) {
        (Value::String(left), Value::String(right)) => left.cmp(right),
        (Value::Number(left), Value::Number(right)) => match (left.as_i128(), right.as_i128()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => left.as_f64()?.partial_cmp(&right.as_f64()?)?,
        },
        (Value::Bool(_), Value::Bool(_)) | (Value::Null, _) | (_, Value::Null) => {
            let is_true = (left == right) == (comparison == Comparison::Equal);
            return comparison.is_equality().then_some(is_true);
        }
        _ => return None,
    };
    Some(comparison.holds(order))
}
