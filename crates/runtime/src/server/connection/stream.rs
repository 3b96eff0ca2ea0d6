//! The socket as hyper sees it: watched, lenient in the request line, and silent in refusals.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::StatusCode;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::activity::{Activity, Phase};
use super::request_line::RequestLines;

/// A plain or an encrypted socket.
pub(super) trait Socket: AsyncRead + AsyncWrite + Send {}

impl<S: AsyncRead + AsyncWrite + Send> Socket for S {}

pub(super) struct Stream {
    pub socket: Pin<Box<dyn Socket>>,
    /// The status with which hyper refused a request that it could not parse. Its own answer has
    /// no body, so that is held back for an error document to take its place.
    pub refusal: Option<StatusCode>,
    activity: Arc<Activity>,
    lines: RequestLines,
    /// Escaped bytes that hyper has yet to take.
    pending: Bytes,
}

impl Stream {
    pub fn new(socket: Pin<Box<dyn Socket>>, activity: Arc<Activity>) -> Self {
        Self {
            socket,
            refusal: None,
            activity,
            lines: RequestLines::default(),
            pending: Bytes::new(),
        }
    }

    fn escape(&mut self, fresh: &[u8]) -> Option<Vec<u8>> {
        if self.activity.phase() == Phase::Idle && !self.activity.has_unread_body() {
            self.activity.enter(Phase::Head);
            self.activity.moved();
        }
        self.lines.escape(fresh)
    }

    fn refusal_in(&self, buffers: &[IoSlice<'_>]) -> Option<StatusCode> {
        let ([only], Phase::Head) = (buffers, self.activity.phase()) else {
            return None;
        };
        let head = str::from_utf8(only).ok()?.strip_prefix("HTTP/1.1 ")?;
        // Every response of the service's own has a request id.
        let status = head.get(..3).filter(|_| !head.contains("x-request-id"))?;
        status.parse().ok().filter(StatusCode::is_client_error)
    }
}

impl AsyncRead for Stream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if self.pending.is_empty() {
            let start = buffer.filled().len();
            ready!(self.socket.as_mut().poll_read(cx, buffer))?;
            let fresh = Some(&buffer.filled()[start..]).filter(|fresh| !fresh.is_empty());
            let Some(escaped) = fresh.and_then(|fresh| self.escape(fresh)) else {
                return Poll::Ready(Ok(()));
            };
            self.pending = escaped.into();
            buffer.set_filled(start);
        }
        let fitting = self.pending.len().min(buffer.remaining());
        buffer.put_slice(&self.pending.split_to(fitting));
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Stream {
    fn poll_write(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(cx, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffers: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        if let Some(status) = self.refusal_in(buffers) {
            self.refusal = Some(status);
            return Poll::Ready(Ok(buffers[0].len()));
        }
        let written = ready!(match buffers {
            [only] => self.socket.as_mut().poll_write(cx, only),
            _ => self.socket.as_mut().poll_write_vectored(cx, buffers),
        });
        self.activity.moved();
        Poll::Ready(written)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.socket.as_mut().poll_flush(cx)
    }

    /// The connection's task shuts the socket down, once it has had the last word.
    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.poll_flush(cx)
    }
}
