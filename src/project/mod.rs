//! A generated project on disk: its settings, its state, and the one writer of its files.
//!
//! `new` and `regenerate` are one pipeline. [`generate`] makes the files in memory from the model
//! and the project's [`Past`], [`plan`] compares them with the disk, and [`writer`] applies the edits.

mod disk;
mod generation;
pub mod handlers;
pub(crate) mod manifest;
mod migrations;
pub mod package;
pub mod plan;
pub mod settings;
pub mod spec;
mod state;
pub(crate) mod support;
pub(crate) mod versions;
pub mod writer;

pub use generation::{Generation, NewMigration, Past, generate, generate_with};
