//! The log: a line for each request, and the `tracing` events and spans of the service and its
//! handlers.

use std::cell::Cell;
use std::net::IpAddr;
use std::sync::OnceLock;
use std::time::Duration;

use http::StatusCode;
use tracing::Level;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::layer::SubscriberExt;

pub(in crate::server) use super::layer::REQUEST;
use super::layer::{Lines, name_request};
use super::line::Format;
use super::output;
pub(in crate::server) use super::output::flush;
use crate::error::Error;
use crate::visit::{TraceParent, Visit};

/// Set unless the program has a subscriber of its own.
static LINES: OnceLock<Lines> = OnceLock::new();

/// Starts the log, unless the program has a `tracing` subscriber of its own.
pub(in crate::server) fn start(level: LevelFilter, format: Format) {
    let lines: Lines = Lines {
        format,
        output: output::append,
    };
    let subscriber = tracing_subscriber::registry().with(lines).with(level);
    if tracing::subscriber::set_global_default(subscriber).is_err() {
        return;
    }
    LINES.get_or_init(|| lines);
    std::panic::set_hook(Box::new(|panic| {
        let backtrace = std::backtrace::Backtrace::capture();
        tracing::error!(%panic, %backtrace, "a panic");
        // The process may be about to end.
        if REQUEST.try_with(|_| ()).is_err() {
            flush();
        }
    }));
}

/// Logs an answered request. The query is left out, as it may hold a key.
///
/// It writes its line itself, in 2,000 instructions, where an event takes 5,000.
pub(in crate::server) fn request(
    visit: &Visit,
    version: &str,
    client: Option<IpAddr>,
    status: StatusCode,
    took: Duration,
) {
    if !tracing::enabled!(Level::INFO) {
        return;
    }
    let (method, path, status) = (
        visit.head.method.as_str(),
        visit.head.uri.path(),
        status.as_u16(),
    );
    let (request_id, duration_us) = (visit.arrival.id.as_str(), took.as_micros() as u64);
    let version = Some(version).filter(|name| !name.is_empty());
    let Some(lines) = LINES.get() else {
        let traceparent = visit.arrival.trace.as_ref().map(TraceParent::as_str);
        let client = client.map(tracing::field::display);
        return tracing::info!(
            request_id,
            traceparent,
            method,
            path,
            version,
            status,
            duration_us,
            client,
            "request"
        );
    };
    lines.write(visit.arrival.received_at, Level::INFO, "request", |line| {
        name_request(line, &visit.arrival);
        line.text("method", method);
        line.text("path", path);
        if let Some(version) = version {
            line.text("version", version);
        }
        line.number("status", status);
        line.number("duration_us", duration_us);
        if let Some(client) = client {
            with_text_of(client, |client| line.text("client", client));
        }
    });
}

/// Logs why a request failed on the service's side, with what the client is not told.
pub(in crate::server) fn failure(visit: &Visit, error: &Error) {
    let cause = error.causes();
    let (code, path) = (error.code(), visit.head.uri.path());
    REQUEST.sync_scope(visit.arrival.clone(), || match error.status() {
        StatusCode::INTERNAL_SERVER_ERROR => tracing::error!(code, path, cause, "a request failed"),
        _ => tracing::warn!(code, path, cause, "{error}"),
    });
}

/// Requests in a row often come from one address, which is slow to format.
fn with_text_of(address: IpAddr, use_text: impl FnOnce(&str)) {
    thread_local! {
        static LATEST: Cell<Option<(IpAddr, String)>> = const { Cell::new(None) };
    }
    let known = LATEST.take().filter(|(latest, _)| *latest == address);
    let latest = known.unwrap_or_else(|| (address, address.to_string()));
    use_text(&latest.1);
    LATEST.set(Some(latest));
}
