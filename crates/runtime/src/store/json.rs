//! The JSON inside an item or a page, and the changes that are made to it after it was written.

use std::fmt;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::selection::Selection;
use super::writer::Written;
use crate::error::Result;
use crate::query::parse;
use crate::resource::{Form, Resource, View};
use crate::schema::exact;
use crate::types;

#[derive(Clone, Default)]
pub(super) struct Json {
    /// What the client is to get, once it is narrowed.
    bytes: Vec<u8>,
    /// The `fields` with which the store wrote the bytes.
    selected: Option<Vec<&'static str>>,
    /// The same resources without the client's `fields`, so that those change nothing for a handler.
    whole: Option<Vec<u8>>,
}

impl Json {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self::written((bytes, None), None)
    }

    pub fn written((bytes, whole): Written, selected: Option<Vec<&'static str>>) -> Self {
        Self {
            bytes,
            selected,
            whole,
        }
    }

    pub fn from_value(value: &Value) -> Self {
        Self::new(exact::to_string(value).into_bytes())
    }

    pub fn bytes(&self) -> &[u8] {
        self.whole.as_ref().unwrap_or(&self.bytes)
    }

    /// What the client is to get.
    pub fn shown(&self) -> Result<Value> {
        Ok(exact::parse(&self.bytes)?)
    }

    /// Lets `change` work on each resource as a `T`, and keeps the members that a `T` does not hold:
    /// `fields` can bring any member of the detailed representation into a summary.
    pub fn edit<T>(&mut self, is_page: bool, mut change: impl FnMut(&mut T)) -> Result<()>
    where
        T: Serialize + DeserializeOwned,
    {
        let mut copies = Vec::new();
        for bytes in self.whole.iter().chain([&self.bytes]) {
            copies.push(match exact::parse(bytes)? {
                Value::Array(resources) if is_page => resources,
                resource => vec![resource],
            });
        }
        for index in 0..copies[0].len() {
            let mut typed = T::deserialize(&copies[0][index])?;
            let before = types::to_value(&typed)?;
            change(&mut typed);
            let after = types::to_value(&typed)?;
            for resources in &mut copies {
                apply_difference(&mut resources[index], &before, after.clone());
            }
        }
        let mut copies = copies.into_iter().rev().map(|resources| match is_page {
            true => types::to_vec(&resources),
            false => types::to_vec(&resources[0]),
        });
        let bytes = copies.next().transpose()?.unwrap_or_default();
        *self = Self::written((bytes, copies.next().transpose()?), None);
        Ok(())
    }

    pub fn narrow(&mut self, resource: &'static Resource, fields: &str) -> Result<()> {
        self.whole = None;
        let is_asked = |path: &&str| fields.split(',').any(|asked| asked == *path);
        if matches!(&self.selected, Some(selected) if selected.iter().all(is_asked)) {
            return Ok(());
        }
        let selection = Selection::Only(parse::fields(resource, fields)?);
        let mut value = exact::parse(&self.bytes)?;
        prune(&mut value, resource.detail, &selection);
        *self = Self::from_value(&value);
        Ok(())
    }
}

impl fmt::Debug for Json {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&String::from_utf8_lossy(self.bytes()))
    }
}

fn prune(value: &mut Value, view: &View, selection: &Selection<'_>) {
    match (value, selection) {
        (Value::Array(resources), _) => {
            for resource in resources {
                prune(resource, view, selection);
            }
        }
        (Value::Object(members), Selection::Only(_)) => members.retain(|name, value| {
            let member = view.members.iter().find(|member| member.field.name == name);
            let kept = member.and_then(|member| Some((&member.form, selection.within(member)?)));
            if let Some((Form::Nested(nested), inner)) = &kept {
                prune(value, nested, inner);
            }
            kept.is_some()
        }),
        _ => {}
    }
}

fn apply_difference(resource: &mut Value, before: &Value, after: Value) {
    match (resource, after) {
        (Value::Object(members), Value::Object(after)) => {
            members.retain(|name, _| after.contains_key(name) || before.get(name).is_none());
            let changed = |(name, value): &(String, Value)| before.get(name) != Some(value);
            members.extend(after.into_iter().filter(changed));
        }
        (resource, after) => *resource = after,
    }
}

/// Text as it stands between the quotes of a JSON string.
pub(super) fn escaped(text: &str) -> String {
    let quoted = Value::from(text).to_string();
    quoted[1..quoted.len() - 1].to_owned()
}
