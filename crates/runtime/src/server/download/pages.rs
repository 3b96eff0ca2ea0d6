//! Runs a list's handler for one page after the other.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use bytes::Bytes;
use futures_util::{Stream, stream};
use tokio::sync::SemaphorePermit;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use super::format::Encoder;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::query::{Cursor, Paging, Start, Total};
use crate::reply::Reply;
use crate::request::Payload;
use crate::router::PathParameters;
use crate::server::Visit;
use crate::server::endpoint::Endpoint;
use crate::server::observe::log;
use crate::server::pipeline::Pipeline;
use crate::wire::{Delivered, Portion};

/// The JSON of a page of the store's grows to about this, or to this many rows. A sort without an
/// index reads the whole table for each.
const PAGE_BYTES: u64 = 2 << 20;
const PAGE_ROWS: u64 = 10_000;
/// Where a first page is this quick, to begin one costs little. Then they stay small enough for the
/// processor's cache, and for memory that the allocator already has.
const QUICK: Duration = Duration::from_millis(2);
const QUICK_PAGE_BYTES: u64 = 256 << 10;

pub(super) struct Pages {
    pipeline: &'static Pipeline,
    endpoint: &'static Endpoint,
    visit: Arc<Visit>,
    cx: Context,
    path: PathParameters,
    /// That of the next page.
    paging: Paging,
    /// Whether the handler hands on the store's pages, and so takes any limit.
    is_stored: bool,
    /// Decided by the first page of the stream.
    page_bytes: Option<u64>,
}

impl Pages {
    pub fn new(
        pipeline: &'static Pipeline,
        endpoint: &'static Endpoint,
        visit: Arc<Visit>,
        cx: Context,
        path: PathParameters,
        paging: Paging,
    ) -> Self {
        Self {
            pipeline,
            endpoint,
            visit,
            cx,
            path,
            paging,
            is_stored: false,
            page_bytes: None,
        }
    }

    /// The body of the reply is a JSON array.
    pub async fn read(&mut self) -> Result<(Reply, Delivered)> {
        let Self { cx, endpoint, .. } = self;
        cx.reset();
        cx.extensions_mut().insert(Portion {
            paging: self.paging.clone(),
            delivered: OnceLock::new(),
        });
        let input = endpoint.decode(cx, self.path.clone(), Payload::Bytes(Bytes::new()))?;
        let index = self.visit.operation.get();
        let index = *index.ok_or_else(|| Error::internal("a download must be routed"))?;
        let mut reply = self.pipeline.app.call(index, cx, input).await?;
        reply.headers.extend(std::mem::take(cx.response_headers()));
        let portion = cx.extensions_mut().remove::<Portion>();
        let delivered = portion.and_then(|it| it.delivered.into_inner());
        let lost = || Error::internal("the handler dropped the request's extensions");
        Ok((reply, delivered.ok_or_else(lost)?))
    }

    /// Adds the headers that the wire style gives every answer.
    pub fn finish(&self, reply: &mut Reply) {
        self.cx.wire().finish(&self.cx.exchange(), reply);
    }

    pub async fn end_transaction(&mut self) {
        self.cx.session().rollback().await;
    }

    /// Takes the quickest way that the first page allows. Tells whether no write can move a row.
    pub fn adapt_to(&mut self, first: &Delivered) -> bool {
        let Paging { start, total, .. } = &mut self.paging;
        self.is_stored = first.start.as_ref() == Some(start);
        if self.is_stored {
            *total = Total::Skip;
            if *start == Start::Offset(0) {
                *start = Start::Cursor(Cursor::FIRST);
            }
        }
        self.is_stored && !first.is_sorted && matches!(start, Start::Cursor(_))
    }

    /// With a `snapshot`, all pages are read in one transaction.
    pub fn into_stream(
        self,
        encoder: Encoder,
        snapshot: Option<SemaphorePermit<'static>>,
    ) -> impl Stream<Item = Result<Bytes>> + Send + 'static {
        let is_apart = snapshot.is_none();
        // As a task, a page ends its transaction whether or not the body is polled meanwhile.
        let begin = move |pages: Self| {
            let arrival = pages.visit.arrival.clone();
            tokio::spawn(log::REQUEST.scope(arrival, pages.advance(is_apart)))
        };
        stream::try_unfold(
            Some((begin(self), encoder, snapshot)),
            move |state| async move {
                let Some((page, mut encoder, snapshot)) = state else {
                    return Ok(None);
                };
                let (json, rest) = page.await??;
                // One page is read while the last is encoded.
                let next = rest.map(begin);
                let is_last = next.is_none();
                let encode = move || (encoder.encode(&json, is_last), encoder);
                let (chunk, encoder) = spawn_blocking(encode).await?;
                Ok(Some((chunk?, next.map(|page| (page, encoder, snapshot)))))
            },
        )
    }

    /// The next page, and what reads those after it.
    async fn advance(mut self, is_apart: bool) -> Result<(Bytes, Option<Self>)> {
        let started = Instant::now();
        let read = timeout(self.cx.limits().request_timeout, self.read()).await;
        let too_slow = |_| Error::unavailable("A page took longer than the service allows.");
        let (reply, page) = read.map_err(too_slow)??;
        let asked = Some(&self.paging.start);
        if page.next.as_ref() == asked || page.start.is_some_and(|it| Some(&it) != asked) {
            return Err(Error::internal(
                "the handler does not answer with the page that it is asked for",
            ));
        }
        let Some(next) = page.next else {
            return Ok((reply.body, None));
        };
        if is_apart {
            self.end_transaction().await;
        }
        self.paging.start = next;
        if self.is_stored {
            let bytes = match started.elapsed() < QUICK {
                true => QUICK_PAGE_BYTES,
                false => PAGE_BYTES,
            };
            let bytes = *self.page_bytes.get_or_insert(bytes);
            let fitting = bytes * page.len / reply.body.len().max(1) as u64;
            self.paging.limit = fitting.clamp(1, PAGE_ROWS) as u32;
        }
        Ok((reply.body, Some(self)))
    }
}
