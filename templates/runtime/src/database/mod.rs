//! The `database` module.
