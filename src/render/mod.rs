//! Turns the model into the files of a project, in memory.

pub mod dto;
mod file;
pub mod rust;
mod templates;

pub use file::{File, Owner};
pub use templates::{Templates, copied_crate};
