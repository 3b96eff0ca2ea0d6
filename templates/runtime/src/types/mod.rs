//! The `types` module.
