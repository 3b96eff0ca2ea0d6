//! Validators, conditional requests, and what caches are told.

mod audience;
pub(super) mod date;
mod etag;
mod history;
pub(super) mod preconditions;

use bytes::Bytes;
use http::header::{CACHE_CONTROL, CONTENT_LENGTH, CONTENT_TYPE, LAST_MODIFIED, VARY};
use http::request::Parts;
use http::{HeaderValue, Method, StatusCode};
use jiff::Timestamp;
use xxhash_rust::xxh3::xxh3_64;

pub(super) use self::audience::Audience;
use self::history::{Age, History};
use super::compression;
use crate::error::Result;
use crate::reply::Reply;

pub(super) struct Caching {
    history: History,
    for_anyone: HeaderValue,
    for_caller: HeaderValue,
}

impl Caching {
    /// `max_age` is for how many seconds a client may reuse an answer without asking.
    pub fn new(max_age: u32, has_replicas: bool) -> Self {
        let freshness = if max_age == 0 {
            "no-cache".to_owned()
        } else {
            format!("max-age={max_age}")
        };
        // A static value is copied without touching a reference count that all threads share.
        let constant = |text: String| HeaderValue::from_static(text.leak());
        Self {
            history: History::new(has_replicas),
            for_caller: constant(format!("private, {freshness}")),
            for_anyone: constant(freshness),
        }
    }

    /// Gives a reply its validators and its coding, and answers the conditions of a read.
    pub fn present(&self, head: &Parts, audience: &Audience, mut reply: Reply) -> Result<Reply> {
        let gzipped = compression::is_due(&head.headers, &reply);
        if matches!(head.method, Method::GET | Method::HEAD) {
            self.instruct_caches(head, audience, &mut reply);
            if reply.status == StatusCode::OK {
                let now = Timestamp::now().as_second();
                let age = self.add_validators(head, &mut reply, gzipped, now);
                if preconditions::is_not_modified(&head.headers, &reply, age, now)? {
                    return Ok(without_body(reply, StatusCode::NOT_MODIFIED));
                }
            }
        } else if reply.etag.is_some() {
            self.describe_written(head, &mut reply, gzipped);
        }
        if gzipped {
            compression::gzip(&mut reply);
        }
        Ok(reply)
    }

    /// Gives its validators to the reply of a GET that is run only to check a write against.
    pub fn describe(&self, head: &Parts, reply: &mut Reply) {
        self.add_validators(head, reply, false, Timestamp::now().as_second());
    }

    fn describe_written(&self, head: &Parts, reply: &mut Reply, gzipped: bool) {
        if head.method != Method::POST {
            self.add_validators(head, reply, gzipped, Timestamp::now().as_second());
            return;
        }
        // What a POST answers with lives at another URL, and is as new as its timestamp.
        etag::assign(reply, gzipped);
        if let Some(date) = reply
            .modified
            .and_then(|modified| date::header(modified.as_second()))
        {
            reply.headers.entry(LAST_MODIFIED).or_insert(date);
        }
    }

    fn add_validators(
        &self,
        head: &Parts,
        reply: &mut Reply,
        gzipped: bool,
        now: i64,
    ) -> Option<Age> {
        let content = etag::assign(reply, gzipped);
        let http::header::Entry::Vacant(entry) = reply.headers.entry(LAST_MODIFIED) else {
            return None;
        };
        let url = head.uri.path_and_query().map_or("", |url| url.as_str());
        let age = self.history.observe(xxh3_64(url.as_bytes()), content, now);
        entry.insert(date::header(age.since)?);
        Some(age)
    }

    pub fn instruct_caches(&self, head: &Parts, audience: &Audience, reply: &mut Reply) {
        let control = if audience.is_private(&head.headers) {
            &self.for_caller
        } else {
            &self.for_anyone
        };
        reply
            .headers
            .entry(CACHE_CONTROL)
            .or_insert_with(|| control.clone());
        add_vary(&mut reply.headers, audience.vary(&head.headers));
    }
}

/// Adds to `Vary` within one line, which is all that some caches read.
pub(super) fn add_vary(headers: &mut http::HeaderMap, names: HeaderValue) {
    let joined = |earlier: &HeaderValue| {
        HeaderValue::try_from([earlier.as_bytes(), b", ", names.as_bytes()].concat()).ok()
    };
    let vary = headers.get(VARY).and_then(joined).unwrap_or(names);
    headers.insert(VARY, vary);
}

pub(super) fn without_body(mut reply: Reply, status: StatusCode) -> Reply {
    reply.status = status;
    reply.body = Bytes::new();
    reply.headers.remove(CONTENT_TYPE);
    reply.headers.remove(CONTENT_LENGTH);
    reply
}
