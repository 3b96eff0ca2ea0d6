//! How requests and answers look on the wire, for each profile.

mod paging;
mod stencil;

pub use paging::{Interval, Paging};
pub use stencil::{SEGMENT, Stencil};
