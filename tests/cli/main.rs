//! The command line as a whole, and `new`.

#[path = "../support/mod.rs"]
mod support;

mod frame;
mod new;
