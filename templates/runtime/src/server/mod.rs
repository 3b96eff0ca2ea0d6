//! The service: its command line, its connections, and the path of a request through it.

mod arrival;
mod limits;
mod origin;

pub(crate) use arrival::Arrival;
pub use limits::Limits;
pub use origin::{Origins, Transport};
