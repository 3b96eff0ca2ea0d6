//! Finds the variant of a `oneOf` or `anyOf` whose branches are of one JSON type.
//!
//! serde would take the first variant that it can read, though the value may only fit the schema of
//! a later one. So the schemas decide.

use std::cmp::Reverse;
use std::sync::OnceLock;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::api::Api;
use crate::schema::{Direction, Schemas};

/// Reads the unions of one API.
pub struct Unions {
    api: &'static Api,
    schemas: OnceLock<Schemas>,
}

/// One branch of a union.
pub struct Branch<T> {
    /// The JSON pointer of its schema.
    pub schema: &'static str,
    /// The values of the discriminator that stand for it.
    pub tags: &'static [&'static str],
    pub read: fn(&Value) -> Result<T, serde_json::Error>,
}

impl Unions {
    pub const fn new(api: &'static Api) -> Self {
        Self {
            api,
            schemas: OnceLock::new(),
        }
    }

    /// Reads the variant that the value fits best.
    pub fn read<'de, T, D: Deserializer<'de>>(
        &self,
        deserializer: D,
        discriminator: Option<&str>,
        branches: &[Branch<T>],
    ) -> Result<T, D::Error> {
        let value = Value::deserialize(deserializer)?;
        let tests: Vec<_> = branches
            .iter()
            .map(|branch| (branch.schema, branch.tags))
            .collect();
        let read = match self.best(&value, discriminator, &tests) {
            Some(index) => (branches[index].read)(&value),
            // Not from a request, then. Data from elsewhere may be of use though it breaks a rule.
            None => (branches
                .iter()
                .find_map(|branch| (branch.read)(&value).ok()))
            .ok_or_else(|| serde_json::Error::custom("the value fits none of the alternatives")),
        };
        read.map_err(D::Error::custom)
    }

    /// Of the branches that accept the value: the one that its tag names, else the one that declares
    /// most of its members, else the first.
    fn best(
        &self,
        value: &Value,
        discriminator: Option<&str>,
        branches: &[(&str, &[&str])],
    ) -> Option<usize> {
        let tag = discriminator.and_then(|name| value.get(name));
        let tag = tag.map(|tag| tag.as_str().map_or_else(|| tag.to_string(), str::to_owned));
        let tagged =
            tag.and_then(|tag| branches.iter().position(|(_, tags)| tags.contains(&&*tag)));
        let schemas = self.schemas.get_or_init(|| {
            Schemas::new(serde_json::from_str(self.api.document).unwrap_or_default())
        });
        let fit = |index: usize| {
            let validator = schemas.validator(branches[index].0);
            validator.is_valid(value, Direction::Either).then(|| {
                let outline = validator.outline();
                let names = value
                    .as_object()
                    .into_iter()
                    .flat_map(|members| members.keys());
                (
                    names.filter(|name| outline.declares(name)).count(),
                    Reverse(index),
                )
            })
        };
        let best = tagged
            .and_then(fit)
            .or_else(|| (0..branches.len()).filter_map(fit).max());
        best.map(|(_, Reverse(index))| index).or(tagged)
    }
}
