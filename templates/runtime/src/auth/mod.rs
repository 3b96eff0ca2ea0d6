//! Who is calling, and whether the document's `security` lets them.

mod caller;

pub use caller::Caller;
