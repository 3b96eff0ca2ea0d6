//! The support code of a generated service: everything that is the same for every spec.
//!
//! A request flows one way: [`server`] → [`router`] → [`auth`] → [`request`] → [`query`] → the
//! handler → [`store`] → [`database`] → [`wire`]. The generated code supplies the tables in [`api`]
//! and [`resource`] that drive them.

pub mod auth;
mod caller;
#[doc(hidden)]
pub mod client;
pub mod context;
pub mod contract;
mod crypto;
pub mod database;
pub mod error;
pub mod query;
pub mod reply;
pub mod request;
pub mod router;
pub mod server;
pub mod store;
#[cfg(test)]
mod testing;
pub mod transfer;
pub mod types;
mod visit;
pub mod wire;

pub use context::{Context, Hooks, Store};
#[doc(hidden)]
pub use eads_model::version;
pub use eads_model::{access, address, api, mapping, resource};
pub use eads_schema as schema;
pub use error::{Error, Fault, Result};
pub use {axum, clap, http, prometheus_client, serde, serde_json, tokio, tracing};
