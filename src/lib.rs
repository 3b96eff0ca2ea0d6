//! Lints OpenAPI documents and generates Rust services from them.
//!
//! Data flows one way: file → document → model → findings, changes or files in memory → writer.
