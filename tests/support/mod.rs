//! What the end-to-end tests share: generate a project, build it, start it and talk to it.
//!
//! ```ignore
//! #[path = "../support/mod.rs"]
//! mod support;
//!
//! let service = support::books().instance().start();
//! let created = service.post("/v1/tags", json!({"data": {"name": "sea"}})).expect(201);
//! assert_eq!(created.json()["data"]["name"], "sea");
//! ```

// Each test binary compiles this module, and uses its own part of it.
#![allow(dead_code, unused_imports)]

pub mod api;
mod build;
mod client;
mod files;
pub mod postgres;
mod process;
mod project;
mod service;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub use client::{Client, Request, Response};
pub use files::{Files, files_under, replace_once, write};
pub use process::{Run, eads_gen, eads_gen_command, eads_gen_in, skip_without};
pub use project::Project;
pub use service::{Binary, Instance, Service, wait_until};

/// A file of this repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The unedited service for `specs/books.yaml`, built once for all test binaries.
pub fn books() -> &'static Binary {
    static BOOKS: LazyLock<Binary> = LazyLock::new(|| Project::books().build());
    &BOOKS
}
