//! Sets of JSON types. Null is not among them: documents have too many ways to allow it.

use std::fmt;

use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Types(u8);

impl Types {
    pub const NONE: Self = Self(0);
    pub const BOOLEAN: Self = Self(1);
    pub const INTEGER: Self = Self(2);
    /// Every integer is a number.
    pub const NUMBER: Self = Self(2 | 4);
    pub const STRING: Self = Self(8);
    pub const ARRAY: Self = Self(16);
    pub const OBJECT: Self = Self(32);
    pub const ALL: Self = Self(63);

    const NAMES: [(&str, Self); 6] = [
        ("boolean", Self::BOOLEAN),
        ("integer", Self::INTEGER),
        ("number", Self::NUMBER),
        ("string", Self::STRING),
        ("array", Self::ARRAY),
        ("object", Self::OBJECT),
    ];

    /// The types that the value of a `type` keyword names.
    pub fn named(keyword: &Value) -> Self {
        let names = keyword
            .as_array()
            .map_or(std::slice::from_ref(keyword), Vec::as_slice);
        let named = Self::NAMES
            .into_iter()
            .filter(|(name, _)| names.iter().any(|value| value == name));
        named.fold(Self::NONE, |all, (_, types)| all.or(types))
    }

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::NONE,
            Value::Bool(_) => Self::BOOLEAN,
            Value::Number(number) if number.is_f64() => Self::NUMBER,
            Value::Number(_) => Self::INTEGER,
            Value::String(_) => Self::STRING,
            Value::Array(_) => Self::ARRAY,
            Value::Object(_) => Self::OBJECT,
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.and(other) != Self::NONE
    }

    pub fn includes(self, other: Self) -> bool {
        self.and(other) == other
    }

    /// Each type of the set by itself.
    pub fn split(self) -> impl Iterator<Item = Self> {
        let kinds = [
            Self::BOOLEAN,
            Self::NUMBER,
            Self::STRING,
            Self::ARRAY,
            Self::OBJECT,
        ];
        kinds
            .into_iter()
            .map(move |kind| self.and(kind))
            .filter(|part| *part != Self::NONE)
    }
}

impl fmt::Display for Types {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |part| {
            Self::NAMES
                .into_iter()
                .find(|(_, types)| *types == part)
                .map(|(name, _)| name)
        };
        match *self {
            Self::ALL => f.write_str("any"),
            Self::NONE => f.write_str("none"),
            _ => f.write_str(
                &self
                    .split()
                    .filter_map(name)
                    .collect::<Vec<_>>()
                    .join(" or "),
            ),
        }
    }
}
