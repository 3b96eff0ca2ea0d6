//! Your code. Each file beside this one implements the `Handlers` trait of one resource or tag.
//!
//! Those files need no `mod` line: `src/generated/handlers.rs` declares them.

/// What all handlers share, such as settings or a client of another system.
#[derive(Default)]
pub struct App {}
