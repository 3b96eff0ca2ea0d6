//! What a connection is doing, so that a watchdog can end one that does nothing.
//!
//! A timer for each request would cost more than the rest of this module: here a request only
//! stores to a counter, and the watchdog looks at it a few times in each timeout.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use hyper::body::{Body, Bytes, Frame, Incoming, SizeHint};
use tokio::sync::Notify;

use crate::server::Limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// Sending a response, or waiting for the next request.
    Idle,
    /// Part of the head of a request is in.
    Head,
    /// The service has a request, and its own timeout for it.
    Busy,
}

/// Only the task of its connection changes it, so no ordering is needed.
pub(super) struct Activity {
    /// The phase in the two lowest bits, and above them a count of steps forward.
    state: AtomicU64,
    body_unread: AtomicBool,
    opened: Instant,
    /// When bytes last moved, in milliseconds since it opened.
    progressed: AtomicU64,
    eviction: Notify,
}

/// A client that was heard more recently than this is never taken for idle.
pub(super) const LEAST_SILENCE: Duration = Duration::from_millis(100);

impl Activity {
    pub fn new() -> Self {
        Self {
            state: AtomicU64::new(0),
            body_unread: AtomicBool::new(false),
            opened: Instant::now(),
            progressed: AtomicU64::new(0),
            eviction: Notify::new(),
        }
    }

    pub fn phase(&self) -> Phase {
        match self.state.load(Relaxed) & 3 {
            0 => Phase::Idle,
            1 => Phase::Head,
            _ => Phase::Busy,
        }
    }

    /// Counts as a step forward, even where the phase stays.
    pub fn enter(&self, phase: Phase) {
        self.state
            .store((self.state.load(Relaxed) | 3) + 1 + phase as u64, Relaxed);
    }

    /// Notes that bytes have come from the client, or gone to it.
    pub fn moved(&self) {
        self.enter(self.phase());
        let age = self.opened.elapsed().as_millis();
        self.progressed.store(age as u64, Relaxed);
    }

    /// For how long it has been waiting for its client, if it is.
    pub fn silence(&self) -> Option<Duration> {
        let progressed = Duration::from_millis(self.progressed.load(Relaxed));
        let silence = self.opened.elapsed().saturating_sub(progressed);
        let waits = self.phase() != Phase::Busy || self.has_unread_body();
        (waits && silence >= LEAST_SILENCE).then_some(silence)
    }

    pub fn evict(&self) {
        self.eviction.notify_one();
    }

    /// Ends when the connection must make room, unless its client has spoken since.
    pub async fn evicted(&self) {
        loop {
            self.eviction.notified().await;
            if self.silence().is_some() {
                return;
            }
        }
    }

    /// Whether the client may still be sending the body of its last request.
    pub fn has_unread_body(&self) -> bool {
        self.body_unread.load(Relaxed)
    }

    /// Ends when the connection has stayed in one phase for too long.
    pub async fn stalled(&self, limits: &Limits) -> Phase {
        let tick = limits.header_timeout.min(limits.idle_timeout) / 4;
        let (mut seen, mut still) = (self.state.load(Relaxed), Duration::ZERO);
        loop {
            tokio::time::sleep(tick).await;
            let state = self.state.load(Relaxed);
            still = if state == seen {
                still + tick
            } else {
                Duration::ZERO
            };
            seen = state;
            let patience = match self.phase() {
                Phase::Busy => continue,
                // A connection that has sent nothing yet has the time of a head.
                Phase::Idle if state != 0 => limits.idle_timeout,
                Phase::Idle | Phase::Head => limits.header_timeout,
            };
            if still >= patience {
                return self.phase();
            }
        }
    }

    /// The body of a request, which reports here when it has been read to its end.
    pub fn follow(self: &Arc<Self>, body: Incoming) -> axum::body::Body {
        self.body_unread.store(!body.is_end_stream(), Relaxed);
        if body.is_end_stream() {
            return axum::body::Body::empty();
        }
        axum::body::Body::new(FollowedBody {
            body,
            activity: Arc::clone(self),
        })
    }
}

struct FollowedBody {
    body: Incoming,
    activity: Arc<Activity>,
}

impl Body for FollowedBody {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(cx));
        self.activity.moved();
        if frame.is_none() || self.body.is_end_stream() {
            self.activity.body_unread.store(false, Relaxed);
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
