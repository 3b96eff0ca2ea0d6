//! The bounds on what one request may ask of the service.

use std::time::Duration;

/// Each has a flag, whose default is the one here.
#[derive(Clone, Debug)]
pub struct Limits {
    pub body_bytes: usize,
    pub url_bytes: usize,
    pub header_bytes: usize,
    /// How deeply the arrays and objects of a body may nest.
    pub json_depth: usize,
    /// For the head of a request to arrive, and so also for a connection to lie idle.
    pub header_timeout: Duration,
    /// From the head of a request to its answer.
    pub request_timeout: Duration,
    /// For one SQL statement.
    pub query_timeout: Duration,
    /// Requests in progress at once.
    pub concurrent_requests: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body_bytes: 1 << 20,
            url_bytes: 8 << 10,
            header_bytes: 32 << 10,
            json_depth: 64,
            header_timeout: Duration::from_secs(10),
            request_timeout: Duration::from_secs(30),
            query_timeout: Duration::from_secs(10),
            concurrent_requests: 1024,
        }
    }
}
