//! What the generator and the service both mean by an API and its resources.

#[doc(hidden)]
pub mod abridged;
pub mod access;
pub mod address;
pub mod api;
mod edition;
pub mod mapping;
pub mod paging;
pub mod resource;
pub mod search;
pub mod version;
