//! The `router` module.
