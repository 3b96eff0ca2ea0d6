//! What is noted of a request as it comes in: when, from where, and under which id.

use std::hash::{BuildHasher, RandomState};
use std::net::IpAddr;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, OnceLock};
use std::time::Instant;

use http::request::Parts;
use http::{HeaderMap, HeaderName, HeaderValue};
use jiff::Timestamp;

use super::TraceParent;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const FLOW_ID: HeaderName = HeaderName::from_static("x-flow-id");
const LONGEST_ID: usize = 128;

/// A request without its body. It outlives its handler, whose failure must still be answered.
#[derive(Debug)]
pub(crate) struct Visit {
    pub head: Parts,
    pub arrival: Arrival,
    /// The index of its operation, once it is routed.
    pub operation: OnceLock<usize>,
}

impl Visit {
    pub fn new(head: Parts, arrival: Arrival) -> Self {
        Self {
            head,
            arrival,
            operation: OnceLock::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Arrival {
    pub started: Instant,
    pub received_at: Timestamp,
    pub id: RequestId,
    pub trace: Option<TraceParent>,
    /// The other end of the connection.
    pub peer: Option<IpAddr>,
}

impl Arrival {
    pub fn now(headers: &HeaderMap, peer: Option<IpAddr>) -> Self {
        Self {
            started: Instant::now(),
            received_at: Timestamp::now(),
            id: RequestId::of(headers),
            trace: TraceParent::of(headers),
            peer,
        }
    }
}

/// The name of a request in the log.
#[derive(Clone, Debug)]
pub(crate) enum RequestId {
    Request(HeaderValue),
    Flow(HeaderValue),
    Made([u8; 16]),
}

impl RequestId {
    fn of(headers: &HeaderMap) -> Self {
        let given = |name| {
            headers
                .get(name)
                .filter(|value| is_plain(value.as_bytes()))
                .cloned()
        };
        given(REQUEST_ID)
            .map(Self::Request)
            .or_else(|| given(FLOW_ID).map(Self::Flow))
            .unwrap_or_else(Self::make)
    }

    /// Counts up from a random start, which keeps replicas and restarts apart.
    fn make() -> Self {
        static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| RandomState::new().hash_one(0).into());
        // An odd multiplier repeats no number, and makes neighbours easy to tell apart.
        let number = NEXT
            .fetch_add(1, Ordering::Relaxed)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self::Made(hexadecimal(number))
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).unwrap_or_default()
    }

    fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Request(value) | Self::Flow(value) => value.as_bytes(),
            Self::Made(digits) => digits,
        }
    }

    /// Tells the client the id, also under the name by which it came.
    pub fn echo(&self, headers: &mut HeaderMap) {
        if let Self::Flow(value) = self {
            headers.insert(FLOW_ID, value.clone());
        }
        if let Ok(value) = HeaderValue::from_bytes(self.as_bytes()) {
            headers.insert(REQUEST_ID, value);
        }
    }
}

/// Whether a client's id can go into a log line as it is.
fn is_plain(id: &[u8]) -> bool {
    let plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.:/+=@".contains(byte);
    (1..=LONGEST_ID).contains(&id.len()) && id.iter().all(plain)
}

pub(crate) fn hexadecimal(number: u64) -> [u8; 16] {
    std::array::from_fn(|place| b"0123456789abcdef"[(number >> (60 - 4 * place)) as usize & 15])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn id_for(name: HeaderName, value: &'static str) -> RequestId {
        RequestId::of(&HeaderMap::from_iter([(
            name,
            HeaderValue::from_static(value),
        )]))
    }

    #[test]
    fn a_plain_id_is_kept_and_any_other_is_replaced() {
        assert_eq!(id_for(REQUEST_ID, "a-1").as_str(), "a-1");
        assert_eq!(id_for(FLOW_ID, "b/2=").as_str(), "b/2=");
        assert!(matches!(id_for(REQUEST_ID, "a \"b\""), RequestId::Made(_)));
        assert!(matches!(id_for(REQUEST_ID, ""), RequestId::Made(_)));
    }

    #[test]
    fn made_ids_differ() {
        assert_ne!(RequestId::make().as_str(), RequestId::make().as_str());
        assert_eq!(&hexadecimal(0xab01), b"000000000000ab01");
    }
}
