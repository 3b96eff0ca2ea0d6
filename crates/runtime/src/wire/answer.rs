//! Turns what a handler returns into a reply: the status, the headers, and the style's document.

use http::header::{LINK, LOCATION};
use http::{HeaderValue, StatusCode};
use jiff::Timestamp;
use percent_encoding::utf8_percent_encode;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::page::{Contents, Listing, Portion};
use super::raw_query::RawQuery;
use super::stored;
use super::style::json_reply;
use super::{SEGMENT, Unset};
use crate::api::{Action, Stored};
use crate::context::Context;
use crate::context::handover::Outcome;
use crate::error::{Error, Result};
use crate::reply::Reply;
use crate::resource::Resource;
use crate::store::{Item, Page};

/// Enough for an envelope without links, so that the body is allocated once.
const ENVELOPE_BYTES: usize = 224;

/// The answer with one resource. A 201 has its URL in `Location`.
pub fn item<T>(cx: &Context, mut item: Item<T>) -> Result<Reply> {
    if let Some(handover) = &cx.handover {
        return Ok(handover.settle(Outcome::Item(item.untyped())));
    }
    let stored = stored(cx)?;
    if let Some(fields) = RawQuery::of(cx).get("fields") {
        item.narrow(stored.subject(), &fields)?;
    }
    let mut reply = one(cx, stored, item.json(), item.modified());
    let created = matches!(stored.action, Action::Create | Action::CreateInToMany);
    if created && let Some(url) = location(cx, stored.subject(), &item) {
        reply.headers.insert(LOCATION, HeaderValue::try_from(url)?);
    }
    Ok(reply)
}

/// The answer of a to-one's URL.
pub fn optional_item<T>(cx: &Context, found: Option<Item<T>>) -> Result<Reply> {
    match (found, &cx.handover) {
        (Some(found), _) => item(cx, found),
        (None, Some(handover)) => Ok(handover.settle(Outcome::Unset)),
        (None, None) => unset(cx),
    }
}

/// The answer with a page of a collection, and the links to its other pages.
pub fn page<T>(cx: &Context, mut page: Page<T>) -> Result<Reply> {
    if let Some(handover) = &cx.handover {
        return Ok(handover.settle(Outcome::Page(page.untyped().into())));
    }
    let stored = stored(cx)?;
    if let Some(fields) = RawQuery::of(cx).get("fields") {
        page.narrow(stored.subject(), &fields)?;
    }
    many(cx, stored, Contents::of(&page))
}

/// The answer without data.
pub fn done(cx: &Context) -> Result<Reply> {
    Ok(without_data(cx, stored(cx)?))
}

/// The hash behind the `ETag` of a resource's JSON. No envelope is part of it, so it holds still
/// while the data does.
pub fn etag(data: &[u8]) -> u64 {
    xxh3_64(data)
}

/// The absolute URL of an item. One that a handler made may not tell it.
fn location<T>(cx: &Context, resource: &Resource, item: &Item<T>) -> Option<String> {
    let path = match resource.address.is_id() {
        true => &format!(
            "{}/{}",
            resource.path,
            utf8_percent_encode(item.id()?, SEGMENT)
        ),
        false => item.path()?,
    };
    Some(format!("{}{path}", cx.origin()))
}

fn one(cx: &Context, stored: &Stored, data: &[u8], modified: Option<Timestamp>) -> Reply {
    if stored.view.is_none() {
        return without_data(cx, stored);
    }
    let mut body = Vec::with_capacity(data.len() + ENVELOPE_BYTES);
    cx.wire().item(&mut body, cx, stored, data);
    let reply = json_reply(stored.status, body);
    reply.etag(etag(data)).last_modified(modified)
}

fn without_data(cx: &Context, stored: &Stored) -> Reply {
    if stored.envelope.is_empty() {
        return Reply::new(stored.status);
    }
    let mut body = Vec::with_capacity(ENVELOPE_BYTES);
    cx.wire().envelope(&mut body, cx, stored);
    json_reply(stored.status, body)
}

fn unset(cx: &Context) -> Result<Reply> {
    let stored = stored(cx)?;
    match (cx.wire().conventions().unset_to_one, stored.action) {
        (Unset::Null, _) => Ok(one(cx, stored, b"null", None)),
        (Unset::Missing, Action::GetToOne) => {
            let member = stored.relationship.map_or("", |field| field.name);
            let owner = stored.resource.name;
            Err(Error::not_found(format!("This {owner} has no `{member}`.")))
        }
        (Unset::Missing, _) => Ok(Reply::new(StatusCode::NO_CONTENT)),
    }
}

fn many(cx: &Context, stored: &Stored, contents: Contents<'_>) -> Result<Reply> {
    if stored.view.is_none() {
        return Ok(without_data(cx, stored));
    }
    let listing = Listing::new(cx, stored, contents)?;
    let mut body = Vec::with_capacity(listing.json.len() + ENVELOPE_BYTES);
    let mut reply = if let Some(portion) = Portion::of(cx) {
        (portion.delivered).get_or_init(|| contents.delivered(&portion.paging));
        body.extend_from_slice(listing.json);
        json_reply(stored.status, body)
    } else {
        cx.wire().page(&mut body, cx, stored, &listing);
        json_reply(stored.status, body).etag(page_etag(&listing))
    };
    if let Some(links) = listing.link_header() {
        reply.headers.insert(LINK, HeaderValue::try_from(links)?);
    }
    if Portion::of(cx).is_none() {
        cx.wire().page_headers(&mut reply.headers, &listing);
    }
    Ok(reply)
}

/// Covers what the envelope and the links tell of the rest of the collection.
fn page_etag(listing: &Listing<'_>) -> u64 {
    let neighbours = listing.relations().count() as u64;
    let mut seed = listing.total.unwrap_or(u64::MAX).rotate_left(3) ^ neighbours;
    if let Some(latest) = listing.latest {
        seed = xxh3_64_with_seed(latest.to_string().as_bytes(), seed);
    }
    xxh3_64_with_seed(listing.json, seed)
}
