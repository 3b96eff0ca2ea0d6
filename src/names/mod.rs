//! The `names` module.
