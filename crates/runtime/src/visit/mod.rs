//! What holds of a request before it is routed: its arrival, its origin, and the limits on it.

pub(crate) mod amounts;
mod arrival;
mod limits;
mod origin;
mod second;
mod trace;

pub(crate) use arrival::{Arrival, Visit, hexadecimal};
pub use limits::Limits;
pub use origin::{Origins, Transport};
pub(crate) use second::with_second_text;
pub use trace::TraceParent;
