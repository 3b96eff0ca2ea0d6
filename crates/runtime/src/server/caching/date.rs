//! HTTP dates, as seconds of Unix time.

use std::cell::RefCell;
use std::time::{Duration, UNIX_EPOCH};

use http::{HeaderMap, HeaderName, HeaderValue};

/// The date in that header. What is no date counts as absent, as RFC 9110 asks.
pub(super) fn of(headers: &HeaderMap, name: &HeaderName) -> Option<i64> {
    let date = httpdate::parse_http_date(headers.get(name)?.to_str().ok()?).ok()?;
    date.duration_since(UNIX_EPOCH)
        .ok()?
        .as_secs()
        .try_into()
        .ok()
}

/// `None` before 1970.
pub(in crate::server) fn header(second: i64) -> Option<HeaderValue> {
    thread_local! {
        // Most responses in a row carry the same date.
        static LATEST: RefCell<(i64, Option<HeaderValue>)> = const { RefCell::new((-1, None)) };
    }
    LATEST.with_borrow_mut(|latest| {
        if latest.0 != second {
            let time = UNIX_EPOCH + Duration::from_secs(second.try_into().ok()?);
            *latest = (second, httpdate::fmt_http_date(time).try_into().ok());
        }
        latest.1.clone()
    })
}
