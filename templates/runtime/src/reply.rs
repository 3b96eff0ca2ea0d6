//! The `reply` module.
