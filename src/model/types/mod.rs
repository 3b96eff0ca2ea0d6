//! The `model/types` module.
