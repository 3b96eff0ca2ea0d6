//! Reads and writes of stored resources, inside a [`Transaction`], and as its caller's access rules allow.
//!
//! A read goes from its typed query to a cached plan, to SQL, to rows, and straight to JSON. The
//! number of queries depends on the request, never on the rows.
//!
//! The data of a write is anything that serialises to the resource's members. A to-one is an object
//! with an id, an id, a URL, or null, and a to-many is an array of those. Members that are not
//! stored, or that the service sets itself, are ignored.
//!
//! The generic functions here only hand over to ones that are not, and are compiled once.

mod cursor;
mod data;
mod delete;
mod existing;
mod gate;
mod guarded;
mod inherited;
mod item;
mod json;
mod list;
mod members;
mod page;
mod plan;
mod read;
mod refusal;
mod relations;
mod rules;
mod search;
mod selection;
pub(crate) mod source;
pub(crate) mod statement;
mod stencil;
#[cfg(test)]
pub(crate) mod tests;
mod transaction;
pub(crate) mod url;
mod write;
mod writer;

use serde::Serialize;
use serde_json::Value;

pub use data::referenced_id;
pub(crate) use data::{check_address, check_new_id, id_text};
pub use delete::delete;
#[doc(hidden)]
pub use gate::{Event, Moment};
#[doc(hidden)]
pub use inherited::Inherited;
pub use item::Item;
pub use members::Change;
pub use page::Page;
pub(crate) use rules::Extent;
pub(crate) use selection::Selection;
#[doc(hidden)]
pub use stencil::{SEGMENT, Stencil};
pub use transaction::Transaction;
#[doc(hidden)]
pub use transaction::{Setting, Withhold};
pub use url::{locate, url};
pub use write::{change_to_many, lock};

use self::data::Purpose;
use self::relations::Owner;
use self::write::members_of;
use crate::error::Result;
use crate::query::{Filter, ItemQuery, ListQuery, QueryField};
use crate::resource::{Field, IdKind, Resource, View};

/// One page of a collection.
pub async fn list<T, F: QueryField>(
    cx: &mut dyn Transaction,
    view: &'static View,
    query: ListQuery<F>,
) -> Result<Page<T>> {
    list::list(cx, view, None, query.into_paths())
        .await
        .map(Page::from_listed)
}

/// One page of the resources that also meet any of some filters, which is how to say "or".
pub async fn list_any<T, F: QueryField>(
    cx: &mut dyn Transaction,
    view: &'static View,
    query: ListQuery<F>,
    alternatives: Vec<Filter<F>>,
) -> Result<Page<T>> {
    let any = ListQuery {
        filters: alternatives,
        ..ListQuery::default()
    };
    let any = any.into_paths().filters;
    list::list_any(cx, view, None, query.into_paths(), Some(&any))
        .await
        .map(Page::from_listed)
}

/// One resource.
///
/// # Errors
/// 404 if there is none with that id.
pub async fn get<T, F: QueryField>(
    cx: &mut dyn Transaction,
    view: &'static View,
    id: &str,
    query: ItemQuery<F>,
) -> Result<Item<T>> {
    read::get(cx, view, id, query.into_paths())
        .await
        .map(Item::from_found)
}

/// One resource, if there is one with that id.
pub async fn find<T>(
    cx: &mut dyn Transaction,
    view: &'static View,
    id: &str,
) -> Result<Option<Item<T>>> {
    Ok(read::find(cx, view, id, None).await?.map(Item::from_found))
}

/// Stores a new resource. An absent member takes its default, and an `id` is kept.
///
/// # Errors
/// 404 if a related resource does not exist, and 409 if the id or a unique value is taken.
pub async fn create<T>(
    cx: &mut dyn Transaction,
    view: &'static View,
    data: &impl Serialize,
) -> Result<Item<T>> {
    let mut members = members_of(crate::types::to_value(data)?)?;
    Inherited::merge(cx, view.resource, None, &mut members);
    let id = write::create(cx, view.resource, &members).await?;
    shown(cx, view, &id).await
}

/// Changes the members that the data has. A to-many among them is replaced whole.
///
/// # Errors
/// 404 if the resource or a related one does not exist, 409 if a unique value is taken, and 403 if
/// a member that leaves a to-many cannot be without it.
pub async fn update<T>(
    cx: &mut dyn Transaction,
    view: &'static View,
    id: &str,
    data: &impl Serialize,
) -> Result<Item<T>> {
    let mut members = members_of(crate::types::to_value(data)?)?;
    let untouched = Inherited::merge(cx, view.resource, Some(id), &mut members);
    let id = &*read::spelled(cx, view.resource, id).await?;
    let purpose = Purpose::Update(id);
    write::update(cx, view.resource, id, (&members, &untouched), purpose).await?;
    shown(cx, view, id).await
}

/// Like [`update`], but an absent member that the request could have carried is reset.
pub async fn replace<T>(
    cx: &mut dyn Transaction,
    view: &'static View,
    id: &str,
    data: &impl Serialize,
) -> Result<Item<T>> {
    let mut members = members_of(crate::types::to_value(data)?)?;
    let untouched = Inherited::merge(cx, view.resource, Some(id), &mut members);
    let id = &*read::spelled(cx, view.resource, id).await?;
    let purpose = Purpose::Replace(id);
    write::update(cx, view.resource, id, (&members, &untouched), purpose).await?;
    shown(cx, view, id).await
}

/// The target of the to-one `field` of a resource, if it has one.
pub async fn get_to_one<T, F: QueryField>(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
    view: &'static View,
    query: ItemQuery<F>,
) -> Result<Option<Item<T>>> {
    get_to_one_by_paths(cx, (resource, id, field), view, query.into_paths()).await
}

/// Points the to-one `field` of a resource at a target, or clears it. Returns the target.
///
/// # Errors
/// 404 if the resource or the target does not exist, and 403 if a required to-one is cleared.
pub async fn set_to_one<T>(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
    view: &'static View,
    target: Option<&str>,
) -> Result<Option<Item<T>>> {
    write::set_to_one(cx, resource, id, field, target).await?;
    match target {
        Some(target) => find(cx, view, target).await,
        None => Ok(None),
    }
}

/// One page of the members of the to-many `field` of a resource.
pub async fn list_to_many<T, F: QueryField>(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
    view: &'static View,
    query: ListQuery<F>,
) -> Result<Page<T>> {
    list_by_paths(cx, view, Some((resource, id, field)), query.into_paths()).await
}

/// Stores a new resource as a member of the to-many `field` of a resource.
pub async fn create_in_to_many<T>(
    cx: &mut dyn Transaction,
    resource: &'static Resource,
    id: &str,
    field: &'static Field,
    view: &'static View,
    data: &impl Serialize,
) -> Result<Item<T>> {
    let mut members = members_of(crate::types::to_value(data)?)?;
    Inherited::merge(cx, view.resource, None, &mut members);
    let created = write::create_member(cx, resource, id, field, members).await?;
    shown(cx, view, &created).await
}

/// As [`list`], or with an owner as [`list_to_many`], for a query without a type.
pub(crate) async fn list_by_paths<T>(
    cx: &mut dyn Transaction,
    view: &'static View,
    owner: Option<(&'static Resource, &str, &'static Field)>,
    query: ListQuery<&'static str>,
) -> Result<Page<T>> {
    let listed = match owner {
        Some((resource, id, field)) => {
            let id = read::spelled(cx, resource, id).await?;
            list::list(cx, view, Some(Owner::new(resource, &id, field)?), query).await
        }
        None => list::list(cx, view, None, query).await,
    };
    listed.map(Page::from_listed)
}

/// As [`get`], for `fields` without a type.
pub(crate) async fn get_by_paths(
    cx: &mut dyn Transaction,
    view: &'static View,
    id: &str,
    fields: Option<Vec<&'static str>>,
) -> Result<Item<Value>> {
    read::get(cx, view, id, fields).await.map(Item::from_found)
}

/// As [`get_to_one`], likewise.
pub(crate) async fn get_to_one_by_paths<T>(
    cx: &mut dyn Transaction,
    (resource, id, field): (&'static Resource, &str, &'static Field),
    view: &'static View,
    fields: Option<Vec<&'static str>>,
) -> Result<Option<Item<T>>> {
    let id = read::spelled(cx, resource, id).await?;
    let Some(target) = read::target_id(cx, resource, &id, field).await? else {
        return Ok(None);
    };
    let found = read::find(cx, view, &target, fields).await?;
    Ok(found.map(Item::from_found))
}

/// Whether some row could have this id.
pub(crate) fn may_be_id(resource: &Resource, id: &str) -> bool {
    !id.contains('\0')
        && crate::database::key::parse(resource, id).is_some()
        && (resource.ids != IdKind::Integer || id.parse::<i64>().is_ok())
}

async fn shown<T>(cx: &mut dyn Transaction, view: &'static View, id: &str) -> Result<Item<T>> {
    read::get(cx, view, id, None).await.map(Item::from_found)
}
