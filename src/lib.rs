//! Lints an OpenAPI document against a REST guideline, and generates a Rust service from it.
//!
//! Start with [`Spec`], which lints, compares, bundles and generates. The modules are its stages.
//!
//! Data flows one way: a file becomes a [`document`], and that a [`model`]; [`lint`], [`diff`],
//! [`storage`] and [`render`] are pure functions of those; only [`project`] writes files.

pub mod cli;
pub mod diagnostic;
pub mod diff;
pub mod document;
pub mod inflection;
pub mod init;
mod library;
pub mod lint;
mod lower;
pub mod model;
pub mod names;
mod policy;
pub mod profile;
pub mod project;
pub mod render;
#[doc(hidden)]
pub mod serve;
mod spelling;
mod stack;
pub mod storage;
mod versions;

pub use library::{ProjectOptions, Spec};
pub use openapiv3;
pub use profile::Profile;

// Lint judges a default by the very code with which the service judges a request.
pub use eads_schema as validation;
