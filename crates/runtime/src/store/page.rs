//! One page of a collection, held as the JSON that goes on the wire.

use std::fmt;
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::json::Json;
use crate::error::Result;
use crate::query::{Cursor, Paging};
use crate::resource::Resource;

/// A page of resources, each in the representation `T`.
///
/// The store writes its JSON straight from rows; a `T` is made only if a handler asks for one.
pub struct Page<T> {
    listed: Listed,
    representation: PhantomData<fn() -> T>,
}

/// A [`Page`] without its type.
#[derive(Clone, Debug, Default)]
pub(super) struct Listed {
    pub json: Json,
    pub len: usize,
    pub total: Option<u64>,
    pub has_more: bool,
    pub is_sorted: bool,
    pub paging: Option<Paging>,
    pub previous: Option<Cursor>,
    pub next: Option<Cursor>,
    pub latest: Option<Value>,
}

impl<T: Serialize> Page<T> {
    /// A page from anywhere else: the resources that the query's limit and offset pick, and how
    /// many pass its filters in all. The request's `fields` still applies to it.
    pub fn new(resources: impl IntoIterator<Item = T>, total: u64) -> Result<Self> {
        let mut page = Self::uncounted(resources, false)?;
        page.listed.total = Some(total);
        Ok(page)
    }

    /// Like [`new`](Self::new), for a source that only knows whether more resources follow.
    pub fn uncounted(resources: impl IntoIterator<Item = T>, has_more: bool) -> Result<Self> {
        let resources: Vec<T> = resources.into_iter().collect();
        Ok(Self::from_listed(Listed {
            json: Json::new(crate::types::to_vec(&resources)?),
            len: resources.len(),
            has_more,
            ..Listed::default()
        }))
    }
}

impl<T> Page<T> {
    pub(super) fn from_listed(listed: Listed) -> Self {
        Self {
            listed,
            representation: PhantomData,
        }
    }

    pub(crate) fn untyped(self) -> Page<Value> {
        Page::from_listed(self.listed)
    }

    /// What the client is to get.
    pub(crate) fn shown(&self) -> Result<Value> {
        self.listed.json.shown()
    }

    /// The same resources in another representation.
    pub(crate) fn show_as(&mut self, resources: &Value) {
        self.listed.json = Json::from_value(resources);
    }

    /// Sets where the neighbouring pages start, in an API that pages by cursor.
    #[must_use]
    pub fn with_cursors(mut self, previous: Option<Cursor>, next: Option<Cursor>) -> Self {
        self.listed.has_more = next.is_some();
        (self.listed.previous, self.listed.next) = (previous, next);
        self
    }

    /// A copy of the resources to read. They are whole, whatever `fields` the client asked for.
    pub fn decode(&self) -> Result<Vec<T>>
    where
        T: DeserializeOwned,
    {
        Ok(crate::types::from_slice(self.json())?)
    }

    /// Changes each resource as [`Item::edit`](super::Item::edit) does.
    pub fn edit_each(mut self, change: impl FnMut(&mut T)) -> Result<Self>
    where
        T: Serialize + DeserializeOwned,
    {
        self.listed.json.edit(true, change)?;
        Ok(self)
    }

    /// The resources as a JSON array.
    pub fn json(&self) -> &[u8] {
        self.listed.json.bytes()
    }

    /// How many resources are on this page.
    pub fn len(&self) -> usize {
        self.listed.len
    }

    pub fn is_empty(&self) -> bool {
        self.listed.len == 0
    }

    /// How many resources pass the filters, if they were counted.
    pub fn total(&self) -> Option<u64> {
        self.listed.total
    }

    /// Whether resources follow this page. For one from [`new`](Self::new), the total tells.
    pub fn has_more(&self) -> bool {
        self.listed.has_more
    }

    /// Whether the store read it in any but the default order.
    pub(crate) fn is_sorted(&self) -> bool {
        self.listed.is_sorted
    }

    /// The paging that the store used. `None` for a page that a handler built.
    pub fn paging(&self) -> Option<&Paging> {
        self.listed.paging.as_ref()
    }

    /// Where the page before this one is, when paging by cursor.
    pub fn previous_cursor(&self) -> Option<&Cursor> {
        self.listed.previous.as_ref()
    }

    /// Where the page after this one is, when paging by cursor.
    pub fn next_cursor(&self) -> Option<&Cursor> {
        self.listed.next.as_ref()
    }

    /// The greatest value of the query's `latest` field, under its filters on other fields.
    pub fn latest(&self) -> Option<&Value> {
        self.listed.latest.as_ref()
    }

    /// Applies a request's `fields`, unless the store has done so and nothing changed since.
    pub fn narrow(&mut self, resource: &'static Resource, fields: &str) -> Result<()> {
        self.listed.json.narrow(resource, fields)
    }
}

// Derived, these would ask the same of `T`.
impl<T> Clone for Page<T> {
    fn clone(&self) -> Self {
        Self::from_listed(self.listed.clone())
    }
}

impl<T> fmt::Debug for Page<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.listed.fmt(formatter)
    }
}
