//! What the rules of several guidelines share.

mod answers;
mod members;
mod statuses;

pub use answers::*;
pub use members::*;
pub use statuses::*;
