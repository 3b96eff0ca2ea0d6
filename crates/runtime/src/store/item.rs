//! One resource of an answer, held as the JSON that goes on the wire.

use std::fmt;
use std::marker::PhantomData;

use jiff::Timestamp;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::json::Json;
use crate::error::Result;
use crate::resource::Resource;

/// One resource, in the representation `T`.
///
/// The store writes its JSON straight from a row; a `T` is made only if a handler asks for one.
pub struct Item<T> {
    found: Found,
    representation: PhantomData<fn() -> T>,
}

/// An [`Item`] without its type.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub json: Json,
    pub id: Option<String>,
    pub path: Option<String>,
    pub modified: Option<Timestamp>,
}

impl<T> Item<T> {
    /// An item from anywhere else. The request's `fields` still applies to it.
    pub fn new(resource: &T) -> Result<Self>
    where
        T: Serialize,
    {
        let value = crate::types::to_value(resource)?;
        let id = match value.get("id") {
            Some(Value::String(id)) => Some(id.clone()),
            Some(Value::Number(id)) => Some(id.to_string()),
            _ => None,
        };
        Ok(Self::from_found(Found {
            json: Json::from_value(&value),
            id,
            path: None,
            modified: None,
        }))
    }

    pub(super) fn from_found(found: Found) -> Self {
        Self {
            found,
            representation: PhantomData,
        }
    }

    pub(crate) fn untyped(self) -> Item<Value> {
        Item::from_found(self.found)
    }

    /// What the client is to get.
    pub(crate) fn shown(&self) -> Result<Value> {
        self.found.json.shown()
    }

    /// The same resource in another representation, and at another path.
    pub(crate) fn show_as(&mut self, resource: &Value, path: Option<String>) {
        (self.found.json, self.found.path) = (Json::from_value(resource), path);
    }

    /// A copy of the resource to read. It is whole, whatever `fields` the client asked for.
    pub fn decode(&self) -> Result<T>
    where
        T: DeserializeOwned,
    {
        Ok(crate::types::from_slice(self.json())?)
    }

    /// Changes what the client is shown, not what is stored. Members that `T` lacks stay as they
    /// are, and the request's `fields` applies to the result.
    pub fn edit(mut self, change: impl FnOnce(&mut T)) -> Result<Self>
    where
        T: Serialize + DeserializeOwned,
    {
        let mut change = Some(change);
        let once = |resource: &mut T| change.take().map_or((), |change| change(resource));
        self.found.json.edit(false, once)?;
        Ok(self)
    }

    /// Sets the time that `Last-Modified` reports.
    #[must_use]
    pub fn with_modified(mut self, modified: crate::types::Timestamp) -> Self {
        self.found.modified = Some(modified.to_jiff());
        self
    }

    /// The resource as a JSON object.
    pub fn json(&self) -> &[u8] {
        self.found.json.bytes()
    }

    /// `None` only for an item that was built from something without an `id`.
    pub fn id(&self) -> Option<&str> {
        self.found.id.as_deref()
    }

    /// The path of a stored item that is under another, or that an attribute addresses.
    pub fn path(&self) -> Option<&str> {
        self.found.path.as_deref()
    }

    /// When the resource itself last changed.
    pub fn modified(&self) -> Option<Timestamp> {
        self.found.modified
    }

    /// Applies a request's `fields`, unless the store has done so and nothing changed since.
    pub fn narrow(&mut self, resource: &'static Resource, fields: &str) -> Result<()> {
        self.found.json.narrow(resource, fields)
    }
}

// Derived, these would ask the same of `T`.
impl<T> Clone for Item<T> {
    fn clone(&self) -> Self {
        Self::from_found(self.found.clone())
    }
}

impl<T> fmt::Debug for Item<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.found.fmt(formatter)
    }
}
