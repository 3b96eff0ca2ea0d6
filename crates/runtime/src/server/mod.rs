//! The service: its command line, its connections, and the path of a request through it.
//!
//! [`Service`] is where a project's `main` begins. To follow a request, read `pipeline.rs`.

mod batch;
mod body;
mod caching;
mod command;
mod compression;
mod connection;
mod cors;
mod current;
mod docs;
mod download;
mod endpoint;
mod harness;
mod jobs;
mod layers;
mod mount;
mod negotiation;
mod observe;
mod patch;
mod pipeline;
mod rate_limit;
mod routes;
mod service;
#[cfg(test)]
mod tests;
mod unrouted;
mod versions;

pub use command::CommandLine;
#[doc(hidden)]
pub use command::host;
#[cfg(feature = "fuzzing")]
pub use connection::request_line::agreement;
pub use harness::{TestClient, TestResponse, TestService};
pub use mount::Mounted;
pub use routes::{Answer, Route, Routes};
#[doc(hidden)]
pub use routes::{HooksOf, NoHooks};
pub use service::Service;

pub use crate::context::SetupError;
use crate::visit::{Arrival, Visit};
pub use crate::visit::{Limits, Origins, Transport};

#[doc(hidden)]
pub use docs::to_yaml;
