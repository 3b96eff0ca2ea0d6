//! A list as CSV or NDJSON: the operation's own handler runs page after page, and its pages are sent
//! as one body.
//!
//! In the default order no row ever moves, so each page has a short transaction of its own, and is
//! read only as the client takes the earlier ones. In any other order a write could carry a row across the
//! cursor. Then all pages share one snapshot, and go to a [`Spool`] as fast as the database gives them.

mod columns;
mod format;
mod pages;
mod reader;
mod spool;

use std::sync::Arc;

use axum::body::Body;
use futures_util::{Stream, StreamExt};
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH, LINK};
use http::{Method, Response, Version};
use tokio::sync::{Semaphore, SemaphorePermit};

use self::format::Encoder;
pub(super) use self::format::Format;
use self::pages::Pages;
use self::spool::Spool;
use super::compression::GZIP;
use super::endpoint::Endpoint;
use super::observe::log;
use super::pipeline::{Pipeline, into_response};
use super::{Visit, negotiation};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::request::Payload;
use crate::router::PathParameters;
use crate::wire::Portion;

/// Each download of several pages holds two in memory, and may hold a file.
static SEATS: Semaphore = Semaphore::const_new(64);
/// Those that keep a snapshot take this many of the database's connections at most.
static SNAPSHOTS: Semaphore = Semaphore::const_new(4);

pub(super) async fn answer(
    pipeline: &'static Pipeline,
    endpoint: &'static Endpoint,
    visit: &Arc<Visit>,
    cx: Context,
    path: PathParameters,
    format: Format,
) -> Result<Response<Body>> {
    let head = &visit.head;
    let stored = endpoint.operation.stored.as_ref();
    let stored = stored.ok_or_else(|| Error::internal("only a stored list has a download"))?;
    let input = endpoint.decode(&cx, path.clone(), Payload::Bytes(Default::default()))?;
    let mut encoder = Encoder::new(format, stored, input.query_text("fields"))?;
    let (paging, is_alone) = Portion::first(&cx, stored)?;
    let mut pages = Pages::new(pipeline, endpoint, Arc::clone(visit), cx, path, paging);

    // This page is asked for as a client would, and shows how the handler can be paged.
    let (mut reply, first) = pages.read().await?;
    pages.end_transaction().await;
    format.describe(stored, &mut reply.headers)?;
    pages.finish(&mut reply);
    if is_alone || first.next.is_none() {
        reply.body = encoder.encode(&reply.body, true)?;
        if !is_alone {
            reply.headers.remove(LINK);
        }
        let reply = pipeline
            .shared
            .caching
            .present(head, &endpoint.audience, reply);
        return reply.map(into_response);
    }

    reply.headers.remove(LINK);
    pipeline
        .shared
        .caching
        .instruct_caches(head, &endpoint.audience, &mut reply);
    if negotiation::accepts_gzip(&head.headers) {
        encoder.compress();
        reply.headers.insert(CONTENT_ENCODING, GZIP);
    }
    let seat = SEATS.try_acquire().map_err(|_| {
        Error::unavailable("The service has too many downloads in progress. Try again shortly.")
    })?;
    let is_steady = pages.adapt_to(&first);
    // Without chunks, as nginx asks by default, only a length shows that a body was cut short.
    let needs_length = head.version < Version::HTTP_11;
    let body = if head.method == Method::HEAD || (is_steady && !needs_length) {
        body(pages.into_stream(encoder, None), visit, seat)
    } else {
        let snapshot = SNAPSHOTS.acquire().await?;
        let mut spool = Spool::fill(pages.into_stream(encoder, Some(snapshot)))?;
        if needs_length {
            reply
                .headers
                .insert(CONTENT_LENGTH, spool.length().await?.into());
        }
        body(spool.into_stream(), visit, seat)
    };
    Ok(into_response(reply).map(|_| body))
}

/// After a failure the connection closes without the last chunk, which every client reports.
fn body(
    chunks: impl Stream<Item = Result<bytes::Bytes>> + Send + 'static,
    visit: &Arc<Visit>,
    seat: SemaphorePermit<'static>,
) -> Body {
    let visit = Arc::clone(visit);
    Body::from_stream(chunks.map(move |chunk| {
        let _held = &seat;
        chunk.map_err(|error| {
            log::failure(&visit, &error);
            std::io::Error::other("the download failed")
        })
    }))
}
